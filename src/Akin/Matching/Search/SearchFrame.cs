using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// A frame as block search reads it. The channels of a pixel lie side by side, so that a colour block is just a wider block.
/// 8-bit samples stay bytes; 16-bit and float samples become floats in their own units, which hold 16 bits exactly.
/// </summary>
internal sealed unsafe class SearchFrame : IDisposable
{
    // A vector holds up to four rows of a block, so a load may reach three rows past the last.
    private const int Border = 3;

    /// <summary>A frame of garbage.</summary>
    public SearchFrame(int width, int height, CommonFormat format)
        : this(new Plane<byte>(width * BytesPerPixel(format), height, Border), format)
    {
    }

    /// <summary>Takes over a plane of 8-bit grey, such as a level of a pyramid over another frame's <see cref="Bytes"/>.</summary>
    public SearchFrame(Plane<byte> gray)
        : this(gray, Gray8)
    {
    }

    private SearchFrame(Plane<byte> bytes, CommonFormat format)
    {
        Debug.Assert(bytes.Border >= Border);
        (Bytes, Format, PixelBytes) = (bytes, format, BytesPerPixel(format));
        (Width, Height, Stride) = (bytes.Width / PixelBytes, bytes.Height, bytes.Stride);
        Origin = bytes.Origin;
    }

    public static CommonFormat Gray8 => new(SampleType.UInt8, 1);

    public Plane<byte> Bytes { get; }

    public int Width { get; }

    public int Height { get; }

    public CommonFormat Format { get; }

    public bool IsBytes => Format.SampleType == SampleType.UInt8;

    public int PixelBytes { get; }

    /// <summary>The bytes from one row to the next.</summary>
    public nint Stride { get; }

    public byte* Origin { get; }

    public static SearchFrame From(Picture picture, CommonFormat format, Work work)
    {
        var frame = new SearchFrame(picture.Width, picture.Height, format);
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            switch (format.SampleType)
            {
                case SampleType.UInt8: frame.Fill<byte, byte>(picture, top, bottom); break;
                case SampleType.UInt16: frame.Fill<ushort, float>(picture, top, bottom); break;
                default: frame.Fill<float, float>(picture, top, bottom); break;
            }
        });
        return frame;
    }

    [MethodImpl(Jit.Inline)]
    public byte* At(int x, int y) => Origin + (y * Stride) + (x * PixelBytes);

    public void Dispose() => Bytes.Dispose();

    private static int BytesPerPixel(CommonFormat format) => format.Channels * (format.SampleType == SampleType.UInt8 ? 1 : sizeof(float));

    [MethodImpl(Jit.Kernel)]
    private void Fill<TSample, TStored>(Picture picture, int top, int bottom)
        where TSample : unmanaged, INumber<TSample>
        where TStored : unmanaged, INumber<TStored>
    {
        int channels = Format.Channels, width = Width;
        using var line = new Scratch<TSample>(width);
        TSample* samples = line.Pointer;
        for (int y = top; y < bottom; y++)
        {
            var target = (TStored*)At(0, y);
            if (typeof(TSample) == typeof(TStored) && channels == 1)
            {
                PixelRows.Read(picture, 0, y, Channel.Luma, new Span<TStored>(target, width));
            }
            else if (typeof(TSample) == typeof(TStored) && picture.Layout == PixelLayout.Rgb && picture.SampleType == Format.SampleType)
            {
                picture.Row<TStored>(y).CopyTo(new Span<TStored>(target, width * channels));
            }
            else
            {
                for (int channel = 0; channel < channels; channel++)
                {
                    PixelRows.Read(picture, 0, y, Format.ChannelAt(channel), line.Span);
                    for (nint x = 0; x < width; x++)
                    {
                        target[(x * channels) + channel] = TStored.CreateTruncating(samples[x]);
                    }
                }
            }
        }
    }
}
