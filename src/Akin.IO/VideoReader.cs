using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Streams the frames of a video, one at a time, without dropping or doubling one. It reads YUV4MPEG2 and numbered pictures by itself,
/// and anything else through an ffmpeg on PATH. Frames have the black and white of every other picture: 0 and 255, or 0 and 65535
/// where the video has 9 to 16 bits.
/// </summary>
public sealed class VideoReader : IDisposable
{
    private readonly FrameSource source;
    private readonly string name;
    private readonly CancellationToken cancellation;
    private string? failure;
    private bool hasEnded, isDisposed;

    private VideoReader(FrameSource source, string name, CancellationToken cancellation) =>
        (this.source, this.name, this.cancellation) = (source, name, cancellation);

    /// <summary>The number of columns of each frame.</summary>
    public int Width => source.Width;

    /// <summary>The number of rows of each frame.</summary>
    public int Height => source.Height;

    /// <summary>How many frames have been read or skipped, which is the number of the next.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// When the frame last read or skipped is shown, from the video's first frame. The steps vary if the rate does. Numbered pictures
    /// run at 25 a second.
    /// </summary>
    public TimeSpan Time { get; private set; }

    /// <inheritdoc cref="FrameSource.Rate"/>
    internal (int Frames, int Seconds) Rate => source.Rate;

    /// <summary>Once the video has proved cut off, damaged or resized: how many frames from its start are good.</summary>
    internal long? GoodFrames { get; private set; }

    /// <summary>About how many frames there are, for a progress bar.</summary>
    internal double? Length => source.Length;

    /// <summary>
    /// Opens a video file, at its default stream, or numbered pictures by a pattern such as <c>frame%03d.png</c>.
    /// Cancelling ends the ffmpeg process, as disposing does.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is not a video that can be decoded.</exception>
    /// <exception cref="IOException">The file cannot be read, or it needs ffmpeg and there is none.</exception>
    public static VideoReader Open(string path, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new VideoReader(
            PictureSequence.Find(path) is { Count: > 0 } files ? new PictureSequence(files) : OpenFile(path, cancellationToken),
            $"'{path}'",
            cancellationToken);
    }

    /// <summary>Reads YUV4MPEG2 from a stream, which need not seek and stays the caller's to close.</summary>
    /// <exception cref="InvalidDataException">The stream holds something else.</exception>
    public static VideoReader Open(Stream stream, CancellationToken cancellationToken = default) =>
        Open(stream, "the stream", cancellationToken);

    /// <summary>The next frame as a new grey picture, or null after the last.</summary>
    /// <exception cref="InvalidDataException">
    /// The video is cut off or damaged, or changes its size. The message names the last good frame.
    /// </exception>
    /// <exception cref="ObjectDisposedException">The reader has been disposed.</exception>
    public Picture? Read() => Read(null);

    /// <summary>The next frame as a new RGB picture, or null after the last.</summary>
    /// <inheritdoc cref="Read()" path="/exception"/>
    public Picture? ReadColor() => Read(null, color: true);

    /// <summary>Passes over the next frame, and says whether there was one.</summary>
    /// <inheritdoc cref="Read()" path="/exception"/>
    public bool Skip() => Advance(source.Skip);

    /// <summary>Closes the file, and ends the ffmpeg process if there is one.</summary>
    public void Dispose()
    {
        if (!Interlocked.Exchange(ref isDisposed, true))
        {
            source.Dispose();
        }
    }

    internal static VideoReader Open(Stream stream, string name, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Naming(name, () =>
            new VideoReader(Y4mFrames.ReadMagic(stream) ? new Y4mFrames(stream, ownsStream: false) : throw NotY4m(), name, cancellation));
    }

    /// <summary>Reads the next frame. An earlier one of the same kind that the caller is done with may be used for it.</summary>
    internal Picture? Read(Picture? spent, bool color = false)
    {
        Picture? frame = null;
        Advance(() => frame = source.Read(spent, color));
        return frame;
    }

    private static FrameSource OpenFile(string path, CancellationToken cancellation)
    {
        FileStream? file = InputFile.Open(path);
        try
        {
            FrameSource source = Naming<FrameSource>($"'{path}'", () =>
                Y4mFrames.ReadMagic(file) ? new Y4mFrames(file, ownsStream: true)
                : file.CanSeek ? FfmpegFrames.Open(path, ContainerDamage.Of(file), cancellation)
                : throw NotY4m());
            file = source is Y4mFrames ? null : file;
            return source;
        }
        finally
        {
            file?.Dispose();
        }
    }

    private static InvalidDataException NotY4m() =>
        new("A stream must be YUV4MPEG2. Name the file instead, or pipe it from 'ffmpeg -i FILE -f yuv4mpegpipe -'.");

    private static T Naming<T>(string name, Func<T> open)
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

    private bool Advance(Action take)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        cancellation.ThrowIfCancellationRequested();
        try
        {
            if (failure is null && !hasEnded && source.Start(Position) is { } seconds)
            {
                take();
                (Position, Time) = (Position + 1, TimeSpan.FromTicks(long.CreateSaturating(Math.Round(seconds * TimeSpan.TicksPerSecond))));
                return true;
            }
        }
        catch (BrokenVideoException broken)
        {
            GoodFrames = Math.Min(Position, broken.GoodFrames ?? Position);
            string where = GoodFrames > 0 ? $"after frame {GoodFrames - 1}, its last good frame" : "in its first frame";
            failure = $"Cannot read {name}. It {broken.Message} {where}.";
        }

        // A cancelled ffmpeg looks like a cut.
        cancellation.ThrowIfCancellationRequested();
        hasEnded = true;
        return failure is null ? false : throw new InvalidDataException(failure);
    }
}
