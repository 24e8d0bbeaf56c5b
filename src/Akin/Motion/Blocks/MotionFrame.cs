using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>A frame with all that is worked out from it alone, which a video needs twice: as the second frame, then as the first.</summary>
internal sealed unsafe class MotionFrame : IDisposable
{
    private readonly (float Low, float High) range;
    private readonly SearchFrame? luma;
    private CoarseFrame? coarse;
    private (double Black, double White) coarseScale;

    public MotionFrame(Picture picture, CommonFormat format, Work work)
    {
        Samples = SearchFrame.From(picture, format, work);
        if (!Samples.IsBytes)
        {
            range = Range(Samples);
        }
        else if (format.Channels > 1)
        {
            luma = SearchFrame.From(picture, SearchFrame.Gray8, work);
        }
    }

    public SearchFrame Samples { get; }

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

    [MethodImpl(Jit.Kernel)]
    private static (float Low, float High) Range(SearchFrame frame)
    {
        Vector128<float> low = Vector128.Create(*(float*)frame.Origin), high = low;
        int count = frame.Width * frame.Format.Channels;
        for (int y = 0; y < frame.Height; y++)
        {
            var row = (float*)frame.At(0, y);
            for (int x = 0; x < count;)
            {
                bool isWhole = x + Vector128<float>.Count <= count;
                Vector128<float> samples = isWhole ? Vector128.Load(row + x) : Vector128.Create(row[x]);
                (low, high) = (Vector128.MinNative(low, samples), Vector128.MaxNative(high, samples));
                x += isWhole ? Vector128<float>.Count : 1;
            }
        }

        return (Math.Min(Math.Min(low[0], low[1]), Math.Min(low[2], low[3])),
            Math.Max(Math.Max(high[0], high[1]), Math.Max(high[2], high[3])));
    }

    private void Prepare((double Black, double White) scale, Work work)
    {
        if (coarse is not null && scale == coarseScale)
        {
            return;
        }

        coarse?.Dispose();
        coarse = null;
        using SearchFrame? stretched = Samples.IsBytes ? null : new SearchFrame(Samples.Width, Samples.Height, SearchFrame.Gray8);
        if (stretched is not null)
        {
            work.Rows(Samples.Width, Samples.Height, (top, bottom) => Stretch(stretched, scale.Black, scale.White, top, bottom));
        }

        (coarse, coarseScale) = (new CoarseFrame(stretched ?? luma ?? Samples, work), scale);
    }

    // Green stands in for luma.
    [MethodImpl(Jit.Kernel)]
    private void Stretch(SearchFrame target, double black, double white, int top, int bottom)
    {
        double gain = 255.99 / (white - black);
        nint channels = Samples.Format.Channels, width = Samples.Width;
        for (int y = top; y < bottom; y++)
        {
            float* source = (float*)Samples.At(0, y) + (channels / 2);
            byte* row = target.At(0, y);
            for (nint x = 0; x < width; x++)
            {
                row[x] = (byte)double.ConvertToIntegerNative<int>((source[x * channels] - black) * gain);
            }
        }
    }
}
