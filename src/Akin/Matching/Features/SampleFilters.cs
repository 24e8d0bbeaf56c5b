using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The prefilters (Facciolo et al., section 3.1, item 9), the shifts of Algorithm 4 and the Birchfield-Tomasi intervals, over floats.
/// Whole samples come out in quarters of a level, far below their own rounding, so that their window sums stay whole.
/// </summary>
internal static class SampleFilters
{
    private const int BackgroundRadius = 7, RankRadius = 3;

    /// <summary>The span is the greatest difference in the pair, to which the filters' ideas of an edge and of noise are scaled.</summary>
    public static Samples Apply(Prefilter prefilter, Samples samples, double span, Work work)
    {
        double unit = prefilter == Prefilter.Rank ? 1 : prefilter == Prefilter.SoftRank ? 0.25 : FilteredUnit(samples);
        static Tap[] RankTaps() => Neighborhood.Taps(RankRadius, RankRadius, (x, y) => x == 0 && y == 0 ? 0 : 1);
        return new Samples([.. samples.Floats.Select(plane => prefilter switch
        {
            Prefilter.Mean => SubtractMean(plane, unit, work),
            Prefilter.Log =>
                Neighborhood.Apply(plane, Neighborhood.Taps(3, 3, LaplacianOfGaussian), default(Neighborhood.Linear), unit, work),
            Prefilter.Bilateral => Neighborhood.Apply(plane, BilateralTaps(), new SubtractBilateral(span), unit, work),
            Prefilter.SoftRank => Neighborhood.Apply(plane, RankTaps(), new SoftRank(span), unit, work),
            _ => Neighborhood.Apply(plane, RankTaps(), default(Rank), 0, work),
        })], unit, work);
    }

    /// <summary>The samples at (x + dx, y + dy), for shifts below one pixel, by Lanczos interpolation.</summary>
    public static Samples Shift(Samples samples, double dx, double dy, Work work)
    {
        double unit = FilteredUnit(samples);
        (float[] alongX, float[] alongY) = (Lanczos.Weights(dx), Lanczos.Weights(dy));
        Tap[] across = Neighborhood.Taps(Lanczos.Radius, 0, (x, _) => alongX[x + Lanczos.Radius]);
        Tap[] down = Neighborhood.Taps(0, Lanczos.Radius, (_, y) => alongY[y + Lanczos.Radius]);
        return new Samples([.. samples.Floats.Select(plane =>
        {
            using Plane<float> moved = Neighborhood.Apply(plane, across, default(Neighborhood.Linear), 0, work);
            return Neighborhood.Apply(moved, down, default(Neighborhood.Linear), unit, work);
        })], unit, work);
    }

    /// <summary>The least and the greatest bilinear value within half a pixel, along the row or in any direction.</summary>
    public static (Plane<float> Low, Plane<float> High) HalfPixelRange(Plane<float> plane, bool vertical, Work work)
    {
        var range = (new Plane<float>(plane.Width, plane.Height), new Plane<float>(plane.Width, plane.Height));
        int reach = vertical ? 1 : 0;
        work.Rows(plane.Width, plane.Height, (top, bottom) =>
            Lanes.Run(new HalfPixelRows(plane, range.Item1, range.Item2, reach, top, bottom)));
        return range;
    }

    private static double FilteredUnit(Samples samples) => samples.Range.Unit == 0 ? 0 : 0.25;

    private static Plane<float> SubtractMean(Plane<float> plane, double unit, Work work) =>
        Neighborhood.Apply(plane, Neighborhood.Taps(BackgroundRadius, BackgroundRadius, (_, _) => 1), default(SubtractAverage), unit, work);

    // The binomial 1 4 6 4 1 is a Gaussian of sigma 1.
    private static double LaplacianOfGaussian(int x, int y)
    {
        static double Bell(int i) => Math.Abs(i) switch { 0 => 6, 1 => 4, 2 => 1, _ => 0 } / 16.0;
        static double Curvature(int i) => Bell(i - 1) - (2 * Bell(i)) + Bell(i + 1);
        return (Curvature(x) * Bell(y)) + (Bell(x) * Curvature(y));
    }

    // A Gaussian of sigma 3. Weights are rounded, so that they do not depend on the system's exp.
    private static Tap[] BilateralTaps() =>
        Neighborhood.Taps(BackgroundRadius, BackgroundRadius, (x, y) => Math.Round(256 * Math.Exp(-((x * x) + (y * y)) / 18.0)));

    private readonly struct SubtractAverage : INeighborhoodRule
    {
        [MethodImpl(Jit.Inline)]
        public void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged
        {
            sum = L.Add<float>(sum, L.Multiply<float>(weight, L.Subtract<float>(center, neighbor)));
            total = L.Add<float>(total, weight);
        }

        [MethodImpl(Jit.Inline)]
        public V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged => L.Divide<float>(sum, total);
    }

    /// <summary>A neighbour weighs (1 - (r / c)²)² up to c, which for c = 48 of 255 levels is close to a Gaussian of sigma 20.</summary>
    private readonly struct SubtractBilateral(double span) : INeighborhoodRule
    {
        private readonly float inverseCutoff = span > 1e-30 ? (float)(255 / (48 * span)) : 1;

        [MethodImpl(Jit.Inline)]
        public void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged
        {
            V near = Biweights.Of<L, V>(L.Subtract<float>(center, neighbor), L.Create(inverseCutoff));
            default(SubtractAverage).Add<L, V>(center, neighbor, L.Multiply<float>(weight, near), ref sum, ref total);
        }

        [MethodImpl(Jit.Inline)]
        public V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged => L.Divide<float>(sum, total);
    }

    private readonly struct Rank : INeighborhoodRule
    {
        [MethodImpl(Jit.Inline)]
        public void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged =>
            sum = L.Add<float>(sum, L.And(L.Less<float>(neighbor, center), weight));

        [MethodImpl(Jit.Inline)]
        public V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged => sum;
    }

    /// <summary>A neighbour counts 1 if it is darker by 8 of 255 levels, 0 if brighter by as much, and in proportion between.</summary>
    private readonly struct SoftRank(double span) : INeighborhoodRule
    {
        private readonly float slope = span > 1e-30 ? (float)(255 / (16 * span)) : 1;

        [MethodImpl(Jit.Inline)]
        public void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged
        {
            V share = L.AddProduct(L.Subtract<float>(center, neighbor), L.Create(slope), L.Create(0.5f));
            sum = L.Add<float>(sum, L.Min<float>(L.Max<float>(share, default), weight));
        }

        [MethodImpl(Jit.Inline)]
        public V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged => sum;
    }

    /// <summary>A bilinear surface has its extremes at the corners of its cells: three places along a row, or nine.</summary>
    private readonly unsafe struct HalfPixelRows(Plane<float> source, Plane<float> lows, Plane<float> highs, int reach, int top, int bottom)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = top; y < bottom; y++)
            {
                float* row = source.Row(y);
                for (nint x = 0; x < source.Width; x += L.Count<float>())
                {
                    V low = L.Load(row + x), high = low;
                    for (int dy = -reach; dy <= reach; dy++)
                    {
                        float* other = row + x + (dy * source.Stride);
                        V middle = Mean<L, V>(L.Load(row + x), L.Load(other));
                        V left = Mean<L, V>(middle, Mean<L, V>(L.Load(row + x - 1), L.Load(other - 1)));
                        V right = Mean<L, V>(middle, Mean<L, V>(L.Load(row + x + 1), L.Load(other + 1)));
                        low = L.Min<float>(L.Min<float>(low, middle), L.Min<float>(left, right));
                        high = L.Max<float>(L.Max<float>(high, middle), L.Max<float>(left, right));
                    }

                    L.Store(low, lows.Row(y) + x);
                    L.Store(high, highs.Row(y) + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Mean<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<float>(L.Add<float>(a, b), L.Create(0.5f));
    }
}
