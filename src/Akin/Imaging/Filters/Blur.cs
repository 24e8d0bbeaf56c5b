using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Rows of floats that a filter asks for one by one, so that they need never stand in a whole plane.</summary>
internal unsafe interface IRowSource
{
    /// <summary>
    /// Row y, readable as far beyond its ends as the filter reaches. It may be built in the spare row, which is that long.
    /// </summary>
    float* Row<L, V>(int y, float* spare) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>A separable, symmetric blur, first along the rows and then down. Nothing is fused, so all machines agree.</summary>
internal sealed unsafe class Blur
{
    // From the middle outward.
    private readonly float[] across, down;

    private Blur(float[] across, float[] down) => (this.across, this.down) = (across, down);

    /// <summary>1 2 1.</summary>
    public static Blur Binomial { get; } = OfThree(2);

    public int Radius => across.Length - 1;

    /// <summary>The weights 1, middle, 1.</summary>
    public static Blur OfThree(float middle)
    {
        float[] weights = [middle / (middle + 2), 1 / (middle + 2)];
        return new(weights, weights);
    }

    /// <summary>A Gaussian, cut off at 2 pixels. Its weights are whole 1024ths that sum to 1, so a flat area keeps its level.</summary>
    public static Blur Gaussian(double sigmaAcross, double sigmaDown)
    {
        static float[] Weights(double sigma)
        {
            double near = Math.Exp(-0.5 / (sigma * sigma)), far = Math.Exp(-2 / (sigma * sigma)), unit = 1024 / (1 + (2 * (near + far)));
            (float first, float second) = ((float)Math.Round(near * unit) / 1024, (float)Math.Round(far * unit) / 1024);
            return [1 - (2 * (first + second)), first, second];
        }

        return new(Weights(sigmaAcross), Weights(sigmaDown));
    }

    /// <summary>A new plane with the source's border, which must be filled and as wide as the radius.</summary>
    public Plane<float> Apply(Plane<float> source, Work work)
    {
        Debug.Assert(source.Border >= Radius);
        var target = new Plane<float>(source.Width, source.Height, source.Border);
        Apply(new PlaneRows(source), target, work);
        return target;
    }

    /// <summary>Fills a plane and its border. The source is also asked for the rows just above and below it.</summary>
    public void Apply<TSource>(TSource source, Plane<float> target, Work work)
        where TSource : struct, IRowSource
    {
        int bandHeight = Math.Max(64 * Radius, 65536 / target.Width);
        work.Bands(target.Height, bandHeight, (top, bottom) => Lanes.Run(new Band<TSource>(this, source, target, top, bottom)));
        target.ExtendEdges();
    }

    /// <summary>Weighs the samples at the given distances to either side of a row's own.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Weigh<L, V>(float[] weights, float* row, nint* before, nint* after, float* target, nint width)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V middle = L.Create(weights[0]), side = L.Create(weights[1]);
        float* first = row + before[1], second = row + after[1];
        for (nint x = 0; x < width; x += L.Count<float>())
        {
            V sides = L.Multiply<float>(L.Add<float>(L.Load(first + x), L.Load(second + x)), side);
            L.Store(L.AddProduct(L.Load(row + x), middle, sides), target + x);
        }

        for (int tap = 2; tap < weights.Length; tap++)
        {
            side = L.Create(weights[tap]);
            first = row + before[tap];
            second = row + after[tap];
            for (nint x = 0; x < width; x += L.Count<float>())
            {
                L.Store(L.AddProduct(L.Add<float>(L.Load(first + x), L.Load(second + x)), side, L.Load(target + x)), target + x);
            }
        }
    }

    private readonly struct PlaneRows(Plane<float> plane) : IRowSource
    {
        public float* Row<L, V>(int y, float* spare) where L : struct, ILanes<V> where V : unmanaged => plane.Row(y);
    }

    private struct Band<TSource>(Blur blur, TSource source, Plane<float> target, int top, int bottom) : IKernel
        where TSource : struct, IRowSource
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // A ring of rows that are blurred along their length, and the spare.
            int radius = blur.Radius, side = (2 * radius) + 1;
            using Plane<float> ring = new Plane<float>(target.Width + (2 * Floats.Group), side + 1, radius).Clear();
            nint* left = stackalloc nint[4 * (radius + 1)];
            nint* right = left + radius + 1, above = right + radius + 1, below = above + radius + 1;
            for (int i = 0; i <= radius; i++)
            {
                (left[i], right[i]) = (-i, i);
            }

            for (int y = top - radius; y < bottom + radius; y++)
            {
                Weigh<L, V>(blur.across, source.Row<L, V>(y, ring.Row(side)), left, right, ring.Row((y + side) % side), target.Width);
                if (y - radius is var done && done >= top)
                {
                    int slot = done % side;
                    for (int i = 1; i <= radius; i++)
                    {
                        (above[i], below[i]) =
                            ((((done + side - i) % side) - slot) * ring.Stride, (((done + i) % side) - slot) * ring.Stride);
                    }

                    Weigh<L, V>(blur.down, ring.Row(slot), above, below, target.Row(done), target.Width);
                }
            }
        }
    }
}
