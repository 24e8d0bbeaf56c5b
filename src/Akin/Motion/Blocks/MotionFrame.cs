using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>A frame with all that is worked out from it alone, which a video needs twice: as the second frame, then as the first.</summary>
internal sealed class MotionFrame : IDisposable
{
    private readonly (float Low, float High) range;
    private readonly SearchFrame? luma;
    private CoarseFrame? coarse;
    private (double Black, double White) coarseScale;

    public MotionFrame(Picture picture, CommonFormat format, Work work)
    {
        Samples = SearchFrame.From(picture, format, work);
        luma = format.Channels > 1 ? SearchFrame.From(picture, format with { Channels = 1 }, work) : null;
        range = Samples.IsBytes ? default : Extremes.Of([Luma.Bytes.As<float>()], work);
    }

    public SearchFrame Samples { get; }

    private SearchFrame Luma => luma ?? Samples;

    /// <summary>The coarse forms of two frames, on one scale.</summary>
    public static (CoarseFrame First, CoarseFrame Second) CoarseFrames(MotionFrame first, MotionFrame second, Work work)
    {
        // Deep samples often fill only part of their range. Rounding the part outward lets a video keep its scale from pair to pair.
        double low = Math.Min(first.range.Low, second.range.Low), high = Math.Max(first.range.High, second.range.High);
        double step = high > low ? Math.ScaleB(1, Math.ILogB(high - low) - 2) : 1;
        (double, double) scale = (Math.Floor(low / step) * step, (Math.Floor(high / step) + 1) * step);
        work.For(2, i => (i == 0 ? first : second).Prepare(scale, work with { Threads = (work.Threads + 1) / 2 }));
        return (first.coarse!, second.coarse!);
    }

    public void Dispose()
    {
        coarse?.Dispose();
        luma?.Dispose();
        Samples.Dispose();
    }

    private void Prepare((double Black, double White) scale, Work work)
    {
        if (coarse is not null && scale == coarseScale)
        {
            return;
        }

        coarse?.Dispose();
        coarse = null;
        Plane<byte> gray = Samples.IsBytes
            ? Luma.Bytes.Rows(0, Luma.Height, Luma.Bytes.Border)
            : new Plane<byte>(Samples.Width, Samples.Height, Luma.Bytes.Border);
        if (!Samples.IsBytes)
        {
            new Stretch((float)scale.Black, (float)(255 / (scale.White - scale.Black))).ToBytes(Luma.Bytes.As<float>(), gray, work);
        }

        (coarse, coarseScale) = (new CoarseFrame(gray, work), scale);
    }
}
