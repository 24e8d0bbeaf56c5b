using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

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

    /// <summary>Views a plane that holds its channels one below the other.</summary>
    public static ScaleSpace Of<T>(Plane<T> stacked, int channels)
        where T : unmanaged, INumber<T>
    {
        int height = stacked.Height / channels;
        return new OfPlanes<T>([.. Enumerable.Range(0, channels).Select(c => stacked.Rows(c * height, height))]);
    }

    /// <summary>Each halving by 1 3 3 1 adds a variance of 3/4 of its source's pixels.</summary>
    public static double BlurOf(int level) => PixelBlur + ((Math.ScaleB(1, 2 * level) - 1) / 4);

    public abstract int Channels { get; }

    /// <summary>Builds the levels up to this one with all threads.</summary>
    public abstract void Prepare(int level, Work work);

    /// <summary>The pixels of a level.</summary>
    public abstract Box BoundsOf(int level);

    /// <summary>Writes each channel's samples at the posed points, one channel after the other.</summary>
    public void Sample(PointList points, Placement pose, double blur, float* output) =>
        Sample(points, pose, blur, slopes: false, output);

    /// <summary>Writes two arrays for each channel: its slopes along the x and the y of the points, for a step of 1 in those.</summary>
    public void SampleSlopes(PointList points, Placement pose, double blur, float* output) =>
        Sample(points, pose, blur, slopes: true, output);

    /// <summary>
    /// Writes an offset plus a weighted sum of the channels along a row of a level, and up to a vector more. Past the edges, the
    /// nearest pixel counts.
    /// </summary>
    public abstract void Project(int level, Box row, float[] axis, float offset, float* target);

    public abstract void Dispose();

    protected abstract void Sample(int level, PointList points, Placement pose, Mitchell cubic, bool slopes, float* output);

    private void Sample(PointList points, Placement pose, double blur, bool slopes, float* output)
    {
        // B stops at 1.5, the filter 1 2 1. That leaves a small gap below the next level, which is split between the two.
        // The slopes of a sharp cubic ripple from pixel to pixel, so for slopes B starts higher, and the gap is wider.
        (double change, double least) = slopes ? (1.15, 0.6) : (0.85, 0);
        int level = 0;
        while (blur > change * BlurOf(level + 1))
        {
            level++;
        }

        double shrink = Math.ScaleB(1, -level), b = Math.Clamp((blur - BlurOf(level)) * shrink * shrink / SplineBlur, least, 1.5);
        pose = pose with { X = (pose.X * shrink) - 0.5, Y = (pose.Y * shrink) - 0.5, Scale = pose.Scale * shrink };
        Sample(level, points, pose, new Mitchell((float)b), slopes, output);
    }

    private sealed class OfPlanes<T>(Plane<T>[] whole) : ScaleSpace
        where T : unmanaged, INumber<T>
    {
        private readonly Pyramid<T>[] channels = Array.ConvertAll(whole, plane => new Pyramid<T>(plane, HalvingFilter.Binomial));

        public override int Channels => channels.Length;

        public override Box BoundsOf(int level) => new(0, 0, channels[0][level].Width, channels[0][level].Height);

        public override void Prepare(int level, Work work) => Array.ForEach(channels, channel => channel.At(level, work));

        public override void Project(int level, Box row, float[] axis, float offset, float* target)
        {
            Plane<T> plane = channels[0][level];
            int first = Math.Clamp(row.X, 0, plane.Width - 1), last = Math.Clamp(row.Right - 1, 0, plane.Width - 1);
            int start = Math.Clamp(first - row.X, 0, row.Width - 1), end = start + last - first + 1;
            int y = Math.Clamp(row.Y, 0, plane.Height - 1);
            Floats.Store(new Floats.Affine<T>(plane.Row(y) + first, axis[0], offset), target + start, end - start);
            for (int c = 1; c < channels.Length; c++)
            {
                if (axis[c] != 0)
                {
                    var channel = new Floats.Affine<T>(channels[c][level].Row(y) + first, axis[c], 0);
                    Floats.Store(new Floats.Plus<Floats.Affine<T>>(1, target + start, channel), target + start, end - start);
                }
            }

            new Span<float>(target, start).Fill(target[start]);
            new Span<float>(target + end, row.Width - end).Fill(target[end - 1]);
        }

        public override void Dispose() => Array.ForEach(channels, channel => channel.Dispose());

        protected override void Sample(int level, PointList points, Placement pose, Mitchell cubic, bool slopes, float* output)
        {
            InlineArray3<Plane<T>> planes = default;
            for (int c = 0; c < channels.Length; c++)
            {
                planes[c] = channels[c][level];
            }

            Lanes.Run(new PointSampler<T>(planes[..channels.Length], points, pose, cubic, slopes, output));
        }
    }
}
