using System.Runtime.InteropServices;
using System.Text;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Writes a YUV4MPEG2 video: grey frames as they are, in 8 or 16 bits, and colour ones as 8-bit 4:4:4.</summary>
public sealed class Y4mWriter
{
    // BT.601 in studio range, in 256ths, with each plane's offset last.
    private static readonly int[][] ToYuv = [[66, 129, 25, 16], [-38, -74, 112, 128], [112, -94, -18, 128]];

    private readonly Stream stream;
    private readonly (int Frames, int Seconds) rate;
    private string? format;

    /// <summary>Starts a video, which needs no ending.</summary>
    /// <param name="stream">It need not seek, and stays the caller's to close.</param>
    /// <param name="rate">So many frames in so many seconds, such as (30000, 1001).</param>
    public Y4mWriter(Stream stream, (int Frames, int Seconds) rate)
    {
        ArgumentNullException.ThrowIfNull(stream);
        this.stream = stream.CanWrite ? stream : throw new ArgumentException("The stream is closed, or only for reading.");
        this.rate = rate is ( > 0, > 0) ? rate : throw new ArgumentException($"The rate needs two positive numbers, not {rate}.");
    }

    /// <summary>Adds a frame of the first one's size and format.</summary>
    /// <exception cref="ArgumentException">It has another.</exception>
    public void Write(Picture frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        frame = frame.IsColor
            ? StoredPicture.Convert(frame, PixelLayout.Rgb, SampleType.UInt8)
            : StoredPicture.Convert(frame, PixelLayout.Gray, frame.SampleType == SampleType.UInt8 ? SampleType.UInt8 : SampleType.UInt16);
        if (format is null)
        {
            string layout = frame.IsColor ? "444" : frame.SampleType == SampleType.UInt8 ? "mono" : "mono16";
            stream.Write(Encoding.ASCII.GetBytes($"YUV4MPEG2 W{frame.Width} H{frame.Height} F{rate.Frames}:{rate.Seconds} Ip C{layout}\n"));
            format = frame.ToString();
        }
        else if (format != frame.ToString())
        {
            throw new ArgumentException($"The video's frames are {format}, and this one is {frame}. Convert it, or start another video.");
        }

        stream.Write("FRAME\n"u8);
        byte[] row = new byte[frame.Width * frame.SampleType.Bytes()];
        for (int plane = 0; plane < frame.Channels; plane++)
        {
            for (int y = 0; y < frame.Height; y++)
            {
                if (frame.IsColor)
                {
                    Convert(MemoryMarshal.Cast<byte, Rgb>(frame.RowBytes(y)), ToYuv[plane], row);
                }
                else
                {
                    frame.RowBytes(y).CopyTo(row);
                    ByteOrder.Convert(row, frame.SampleType.Bytes(), bigEndian: false);
                }

                stream.Write(row);
            }
        }
    }

    private static void Convert(ReadOnlySpan<Rgb> pixels, int[] weights, Span<byte> plane)
    {
        for (int x = 0; x < pixels.Length; x++)
        {
            int sum = (weights[0] * pixels[x].R) + (weights[1] * pixels[x].G) + (weights[2] * pixels[x].B);
            plane[x] = (byte)(((sum + 128) >> 8) + weights[3]);
        }
    }
}
