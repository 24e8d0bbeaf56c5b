using System.Runtime.InteropServices;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Streams the luma of a video, one frame at a time. It reads YUV4MPEG2 by itself, and anything else through an ffmpeg on PATH,
/// without dropping or doubling a frame. Samples of 9 to 16 bits are shifted up to 16.
/// </summary>
public sealed class VideoReader : IDisposable
{
    private readonly Stream stream;
    private readonly IDisposable? owned;
    private readonly Ffmpeg? ffmpeg;
    private readonly string name;
    private readonly CancellationToken cancellation;
    private readonly byte[] discarded = new byte[1 << 16];

    private VideoReader(Stream stream, IDisposable? owned, string name, CancellationToken cancellation)
    {
        (this.stream, this.owned, this.name, this.cancellation, ffmpeg) = (stream, owned, name, cancellation, owned as Ffmpeg);
        Header = Y4mHeader.Parse(stream);
    }

    /// <summary>The number of columns of each frame.</summary>
    public int Width => Header.Width;

    /// <summary>The number of rows of each frame.</summary>
    public int Height => Header.Height;

    /// <summary>How many frames have been read or skipped, which is the number of the next.</summary>
    public long Position { get; private set; }

    internal Y4mHeader Header { get; }

    /// <summary>Once the video has proved cut off, damaged or resized: how many frames from its start are good.</summary>
    internal long? GoodFrames { get; private set; }

    /// <summary>The first frame from which ffmpeg may have patched over damage, as far as it has read.</summary>
    internal long? DamagedAt => ffmpeg?.Log.DamagedAt;

    /// <summary>About how many frames there are, for a progress bar.</summary>
    internal double? Length => stream.CanSeek
        ? stream.Length / (Header.FrameBytes + 6)
        : ffmpeg?.Log.Seconds * Header.Rate.Frames / Header.Rate.Seconds;

    /// <summary>Opens a video file. Cancelling ends the ffmpeg process, as disposing does.</summary>
    /// <exception cref="InvalidDataException">The file is not a video that can be decoded.</exception>
    /// <exception cref="IOException">The file cannot be read, or it needs ffmpeg and there is none.</exception>
    public static VideoReader Open(string path, CancellationToken cancellationToken = default)
    {
        FileStream file = InputFile.Open(path);
        IDisposable owned = file;
        try
        {
            return Naming($"'{path}'", () =>
            {
                if (ReadMagic(file, mustMatch: !file.CanSeek))
                {
                    return new VideoReader(file, file, $"'{path}'", cancellationToken);
                }

                file.Dispose();
                var ffmpeg = Ffmpeg.Start(path, cancellationToken);
                owned = ffmpeg;
                return new VideoReader(ffmpeg.Output, ffmpeg, $"'{path}'", cancellationToken);
            });
        }
        catch
        {
            owned.Dispose();
            throw;
        }
    }

    /// <summary>Reads YUV4MPEG2 from a stream, which need not seek and stays the caller's to close.</summary>
    /// <exception cref="InvalidDataException">The stream holds something else.</exception>
    public static VideoReader Open(Stream stream, CancellationToken cancellationToken = default) =>
        Open(stream, "the stream", cancellationToken);

    /// <summary>The next frame as a new grey picture, or null after the last.</summary>
    /// <exception cref="InvalidDataException">
    /// The video is cut off or damaged, or changes its size. The message names the last good frame.
    /// </exception>
    public Picture? Read() => Read(null);

    /// <summary>Passes over the next frame, and says whether there was one.</summary>
    /// <inheritdoc cref="Read()" path="/exception"/>
    public bool Skip()
    {
        if (!StartFrame())
        {
            return false;
        }

        EndFrame(Header.FrameBytes);
        return true;
    }

    /// <summary>Closes the file, and ends the ffmpeg process if there is one.</summary>
    public void Dispose() => owned?.Dispose();

    internal static VideoReader Open(Stream stream, string name, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Naming(name, () =>
        {
            ReadMagic(stream, mustMatch: true);
            return new VideoReader(stream, null, name, cancellation);
        });
    }

    /// <summary>Reads into an earlier frame of this video that the caller is done with, if there is one.</summary>
    internal Picture? Read(Picture? spent)
    {
        if (!StartFrame())
        {
            return null;
        }

        Picture frame = spent ?? Picture.Allocate(Width, Height, PixelLayout.Gray, Header.SampleType);
        for (int y = 0; y < Height; y++)
        {
            Span<byte> row = frame.RowBytes(y);
            Fill(row);
            if (Header.Bits > 8)
            {
                ByteOrder.Convert(row, sizeof(ushort), bigEndian: false);
                Widen(MemoryMarshal.Cast<byte, ushort>(row), 16 - Header.Bits);
            }
        }

        EndFrame(Header.OtherBytes);
        return frame;
    }

    private static bool ReadMagic(Stream stream, bool mustMatch)
    {
        byte[] start = new byte[Y4mHeader.Magic.Length];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == 0)
        {
            throw new InvalidDataException("It is empty.");
        }

        return Y4mHeader.Magic.SequenceEqual(start) || (mustMatch
            ? throw new InvalidDataException(
                "A stream must be YUV4MPEG2. Name the file instead, or pipe it from 'ffmpeg -i FILE -f yuv4mpegpipe -'.")
            : false);
    }

    private static VideoReader Naming(string name, Func<VideoReader> open)
    {
        try
        {
            return open();
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"Cannot read {name}. {error.Message}", error);
        }
    }

    private static void Widen(Span<ushort> samples, int bits)
    {
        foreach (ref ushort sample in samples)
        {
            sample = (ushort)Math.Min(ushort.MaxValue, sample << bits);
        }
    }

    private bool StartFrame()
    {
        cancellation.ThrowIfCancellationRequested();
        int first = stream.ReadByte();
        if (first < 0)
        {
            return ffmpeg is null || (ffmpeg.Finish() && DamagedAt is null) ? false : throw Broken("is cut off or damaged");
        }

        if (first != 'F' || Y4mHeader.ReadLine(stream)?.StartsWith("RAME", StringComparison.Ordinal) != true)
        {
            throw Broken("is cut off or damaged");
        }

        if (ffmpeg?.Log.NewSizeAt(Position) is { } size)
        {
            throw Broken($"changes its size from {Width} x {Height} to {size}");
        }

        return !stream.CanSeek || stream.Remaining() >= Header.FrameBytes ? true : throw Broken("is cut off");
    }

    private void EndFrame(long bytesLeft)
    {
        if (stream.CanSeek)
        {
            stream.Seek(bytesLeft, SeekOrigin.Current);
        }

        for (; bytesLeft > 0 && !stream.CanSeek; bytesLeft -= discarded.Length)
        {
            Fill(discarded.AsSpan(0, (int)Math.Min(bytesLeft, discarded.Length)));
        }

        Position++;
    }

    private void Fill(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw Broken("is cut off");
        }
    }

    private InvalidDataException Broken(string fault)
    {
        // A cancelled ffmpeg looks like a cut.
        cancellation.ThrowIfCancellationRequested();
        GoodFrames = Math.Min(Position, DamagedAt ?? Position);
        string where = GoodFrames > 0 ? $"after frame {GoodFrames - 1}, its last good frame" : "in its first frame";
        return new InvalidDataException($"Cannot read {name}. It {fault} {where}.");
    }
}
