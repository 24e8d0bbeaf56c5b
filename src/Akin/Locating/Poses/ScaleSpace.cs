using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Poses;

/// <summary>
/// A picture that can be read at any point under any blur: a pyramid, whose levels are built when first needed, and a cubic
/// that adds what a level lacks. Blurs are variances in square pixels of the full picture, a pixel's own area included.
/// </summary>
internal abstract unsafe class ScaleSpace : IDisposable
{
    /// <summary>The variance of a box of one pixel.</summary>
    public const double PixelBlur = 1.0 / 12;

    /// <summary>What the cubic B-spline adds, which at pixel centres is the filter 1 4 1.</summary>
    public const double SplineBlur = 1.0 / 3;

    /// <summary>Views the planes, which stay the caller's.</summary>
    public static ScaleSpace Of(SamplePlanes samples) =>
        samples.Bytes is { } bytes ? Of(bytes, samples.Channels) : Of(samples.Floats!, samples.Channels);

    /// <summary>Views a plane that holds its channels one below the other.</summary>
    public static ScaleSpace Of<T>(Plane<T> stacked, int channels)
        where T : unmanaged, INumber<T>
    {
        int height = stacked.Height / channels;
        return new OfPlanes<T>([.. Enumerable.Range(0, channels).Select(c => stacked.Rows(c * height, height))]);
    }

    /// <summary>Each halving by 1 3 3 1 adds a variance of 3/4 of its source's pixels.</summary>
    public static double BlurOf(int level) => PixelBlur + ((Math.ScaleB(1, 2 * level) - 1) / 4);

    /// <summary>Builds the levels up to this one with all threads.</summary>
    public abstract void Prepare(int level, Work work);

    /// <summary>Writes each channel's samples at the posed points, one channel after the other.</summary>
    public void Sample(PointList points, Placement pose, double blur, float* output)
    {
        // B stops at 1.5, the filter 1 2 1. That leaves a small gap below the next level, which is split between the two.
        int level = 0;
        while (blur > 0.85 * BlurOf(level + 1))
        {
            level++;
        }

        double shrink = Math.ScaleB(1, -level), b = Math.Clamp((blur - BlurOf(level)) * shrink * shrink / SplineBlur, 0, 1.5);
        Sample(level, points, new Placement((pose.X * shrink) - 0.5, (pose.Y * shrink) - 0.5, pose.Scale * shrink, pose.Angle), (float)b,
            output);
    }

    /// <summary>
    /// Writes a weighted sum of the channels along a row of a level, and up to a vector more. Past the edges, the nearest pixel counts.
    /// </summary>
    public abstract void Project(int level, int x, int y, int count, float[] axis, float* target);

    public abstract void Dispose();

    protected abstract void Sample(int level, PointList points, Placement pose, float b, float* output);

    private sealed class OfPlanes<T>(Plane<T>[] whole) : ScaleSpace
        where T : unmanaged, INumber<T>
    {
        private readonly Lock building = new();
        private volatile Plane<T>[][] levels = [whole];

        public override void Prepare(int level, Work work)
        {
            lock (building)
            {
                while (levels.Length <= level)
                {
                    levels = [.. levels, [.. levels[^1].Select(plane => Halving.Halve(plane, HalvingFilter.Binomial, work))]];
                }
            }
        }

        public override void Project(int level, int x, int y, int count, float[] axis, float* target)
        {
            Plane<T>[] planes = At(level);
            int first = Math.Clamp(x, 0, planes[0].Width - 1), last = Math.Clamp(x + count - 1, 0, planes[0].Width - 1);
            int start = Math.Clamp(first - x, 0, count - 1), end = start + last - first + 1;
            Lanes.Run(new Projection<T>(planes, first, Math.Clamp(y, 0, planes[0].Height - 1), end - start, axis, target + start));
            new Span<float>(target, start).Fill(target[start]);
            new Span<float>(target + end, count - end).Fill(target[end - 1]);
        }

        public override void Dispose()
        {
            foreach (Plane<T> plane in levels.SelectMany(level => level))
            {
                plane.Dispose();
            }
        }

        protected override void Sample(int level, PointList points, Placement pose, float b, float* output) =>
            Lanes.Run(new CubicSampler<T>(At(level), points, pose, b, output));

        private Plane<T>[] At(int level)
        {
            if (levels.Length <= level)
            {
                Prepare(level, Work.OneThread);
            }

            return levels[level];
        }
    }

    private readonly struct Projection<T>(Plane<T>[] planes, int x, int y, int count, float[] axis, float* target) : IKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* sums = target;
            for (int c = 0; c < axis.Length; c++)
            {
                T* row = planes[c].Row(y) + x;
                V weight = L.Create(axis[c]);
                for (int i = 0; i < count; i += L.Count<float>())
                {
                    L.Store(L.AddProduct(weight, SamplePlanes.LoadFloats<L, V, T>(row + i), c == 0 ? default : L.Load(sums + i)), sums + i);
                }
            }
        }
    }
}
