using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Takes a video one frame at a time. It keeps the last frame with its pyramid, gradients and feature points, and nothing older, so
/// memory does not grow. Each result is exactly what <see cref="OpticalFlow.Estimate"/> gives for that pair.
/// </summary>
/// <remarks>It needs no disposing. Use it from one thread at a time.</remarks>
public sealed class FlowTracker
{
    private readonly FlowOptions options;
    private readonly FrameStore store = new();
    private (Picture Kept, int Width, int Height)? last;

    /// <summary>Starts a video.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public FlowTracker(FlowOptions? options = null)
    {
        this.options = options ?? new FlowOptions();
        this.options.Validate();
    }

    /// <summary>
    /// Adds the next frame, and returns how the pixels of the last frame moved into it; null for the first frame.
    /// The pixels are copied, so their buffer may be reused at once. After a call that throws, the last frame is still the same.
    /// </summary>
    /// <exception cref="ArgumentException">The frame holds NaN, differs from the last in size, or is too large for the method.</exception>
    public FlowResult? Add(Picture frame, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(frame);
        if (last is { } held && (held.Width, held.Height) != (frame.Width, frame.Height))
        {
            throw new ArgumentException(
                $"The frame is {frame.SizeText}, but the last was {held.Width} x {held.Height}. Start a new tracker for another size.");
        }

        OpticalFlow.RequireUsable(frame, "frame");
        Work work = Work.Of(options, cancellationToken);
        Picture kept = options.Method == FlowMethod.Fast ? FastFlow.Shrink(frame, work) : Copy(frame);
        FlowResult? result = last is null ? null : OpticalFlow.Run(new FlowJob(last.Value.Kept, kept, options, work, frame, store));
        last = (kept, frame.Width, frame.Height);
        return result;
    }

    private static Picture Copy(Picture frame)
    {
        Picture copy = Picture.Allocate(frame.Width, frame.Height, frame.Layout, frame.SampleType);
        for (int y = 0; y < frame.Height; y++)
        {
            frame.RowBytes(y).CopyTo(copy.RowBytes(y));
        }

        return copy;
    }
}
