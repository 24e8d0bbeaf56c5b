using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Takes a video one frame at a time. It keeps the last frame with its pyramid and feature points, and nothing older, so memory does
/// not grow. Each field is exactly what <see cref="BlockMotion.Estimate"/> gives for that pair, so a video can be split anywhere.
/// </summary>
/// <remarks>It needs no disposing. Use it from one thread at a time.</remarks>
public sealed class MotionTracker
{
    private readonly MotionOptions options;
    private MotionFrame? last;

    /// <summary>Starts a video.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public MotionTracker(MotionOptions? options = null)
    {
        this.options = options ?? new MotionOptions();
        this.options.Validate();
    }

    /// <summary>
    /// Adds the next frame, and returns how the blocks of the last frame moved into it; null for the first frame.
    /// The pixels are copied, so their buffer may be reused at once. A call that throws leaves the tracker as it was.
    /// </summary>
    /// <exception cref="ArgumentException">The frame holds NaN, or differs from the last in size, depth or having colour.</exception>
    public MotionField? Add(Picture frame, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(frame);
        var format = CommonFormat.Of(frame, frame);
        if (last?.Samples is { } held && (held.Width, held.Height, held.Format) != (frame.Width, frame.Height, format))
        {
            throw new ArgumentException(
                $"The frame is {Describe(frame.Width, frame.Height, format)}, "
                + $"but the last was {Describe(held.Width, held.Height, held.Format)}. "
                + "Convert the frames to one size and format, or start a new tracker.");
        }

        frame.RequireFinite("frame");
        Work work = Work.Of(options, cancellationToken);
        MotionFrame? spare = new(frame, format, work);
        try
        {
            MotionField? field = last is null ? null : BlockMotion.Match(last, spare, options, work).Field;
            (last, spare) = (spare, last);
            return field;
        }
        finally
        {
            spare?.Dispose();
        }
    }

    private static string Describe(int width, int height, CommonFormat format) =>
        $"{width} x {height} {(format.Channels == 1 ? "grey" : "colour")} {format.SampleType}";
}
