using Akin.Imaging;

namespace Akin.IO;

/// <summary>A video has proved cut off or damaged.</summary>
/// <param name="fault">What follows "It", such as "is cut off".</param>
/// <param name="goodFrames">How many frames from the start are good, if that may be fewer than have been read.</param>
internal sealed class BrokenVideoException(string fault, long? goodFrames = null) : Exception(fault)
{
    public long? GoodFrames => goodFrames;
}

/// <summary>The frames behind a <see cref="VideoReader"/>. Each <see cref="Start"/> is followed by one read or skip.</summary>
internal abstract class FrameSource : IDisposable
{
    public static readonly (int Frames, int Seconds) UsualRate = (25, 1);

    public abstract int Width { get; }

    public abstract int Height { get; }

    /// <summary>Frames in so many seconds, on average.</summary>
    public abstract (int Frames, int Seconds) Rate { get; }

    /// <summary>About how many frames there are.</summary>
    public abstract double? Length { get; }

    /// <summary>Comes to the next frame, and returns its seconds from the first, or null after the last.</summary>
    public abstract double? Start(long position);

    /// <summary>Reads the frame as grey or as RGB, into a spent picture of that kind if there is one.</summary>
    public abstract Picture Read(Picture? spent, bool color);

    public abstract void Skip();

    public abstract void Dispose();

    protected double SecondsOf(long frames) => (double)frames * Rate.Seconds / Rate.Frames;
}
