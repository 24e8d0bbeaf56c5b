using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Sensing;

/// <summary>
/// What takes the place of the paper's back-projection: the least-squares estimate of a picture under a Gaussian prior on the
/// differences of neighbours. A pilot estimate with one variance everywhere says where the picture is busy, and the second uses that.
/// </summary>
/// <remarks>
/// With one variance, the error of a row's edges is spread over its flat parts, which are the ones that are hard to match.
/// Each estimate is a fixed polynomial in "diffuse, then project": a few passes with momentum, and no test of convergence.
/// </remarks>
internal static unsafe class LinearEstimate
{
    /// <summary>
    /// The most that flows along an edge. A pass has eigenvalues down to 1 - 8 x this, and momentum needs them above -1/3.
    /// </summary>
    private const float FullConductance = 0.165f;

    /// <summary>About the variance of a photograph's error before a projection, against which quantised measurements are weighed.</summary>
    private const float PriorVariance = 250;

    public static void Compute(Observation observation, Plane<float> estimate, Work work)
    {
        using var planes = new FloatPlanes(estimate.Width, estimate.Height);
        Plane<float> right = planes.New(), down = planes.New(), earlier = planes.New(), ahead = planes.New();

        // The gaps between measurements, and with them the passes that fill them, grow as 1 / sqrt(rate).
        int passes = (int)Math.Min(60, Math.Ceiling(5 / Math.Sqrt(observation.Rate)));
        float momentum = (float)(1 - (0.6f * Math.Sqrt(observation.Rate)));
        void Solve(Work stage)
        {
            FloatPlanes.Combine(earlier, 1, estimate, 0, estimate, stage);
            for (int pass = 0; pass < passes; pass++)
            {
                FloatPlanes.EachRow(estimate, new Extrapolation(estimate, earlier, ahead, momentum), stage);
                ahead.ExtendEdges();
                FloatPlanes.EachRow(estimate, new Diffusion(ahead, right, down, estimate), stage);
                observation.Project(estimate, PriorVariance, estimate, stage);
                stage.Report((pass + 1.0) / passes);
            }
        }

        FloatPlanes.Fill(right, FullConductance);
        FloatPlanes.Fill(down, FullConductance);
        FloatPlanes.Fill(estimate, observation.Mean);
        observation.Project(estimate, PriorVariance, estimate, work);
        Solve(work.Stage(0, 0.5));

        estimate.ExtendEdges();
        FloatPlanes.EachRow(estimate, new SquaredDifferences(estimate, earlier, ahead), work);
        earlier.ExtendEdges();
        ahead.ExtendEdges();
        float typical = TypicalOf(earlier, ahead) * 1.5f;
        FloatPlanes.EachRow(estimate, new Conductances(earlier, typical, right), work);
        FloatPlanes.EachRow(estimate, new Conductances(ahead, typical, down), work);
        Solve(work.Stage(0.5, 1));
    }

    /// <summary>The median of the mean of two planes, over a grid of about a thousand pixels.</summary>
    private static float TypicalOf(Plane<float> first, Plane<float> second)
    {
        List<float> samples = [];
        for (int y = 0; y < first.Height; y += (first.Height + 39) / 40)
        {
            for (int x = 0; x < first.Width; x += (first.Width + 39) / 40)
            {
                samples.Add((first[x, y] + second[x, y]) / 2);
            }
        }

        samples.Sort();
        return Math.Max(0.1f, samples[samples.Count / 2]);
    }

    private readonly struct Extrapolation(Plane<float> current, Plane<float> earlier, Plane<float> ahead, float momentum) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* now = current.Row(y), before = earlier.Row(y), output = ahead.Row(y);
            V share = L.Create(momentum);
            for (int x = 0, width = current.Width; x < width; x += L.Count<float>())
            {
                V value = L.Load(now + x);
                L.Store(L.MultiplyAdd<float>(L.Subtract<float>(value, L.Load(before + x)), share, value), output + x);
                L.Store(value, before + x);
            }
        }
    }

    /// <summary>One gradient step on the sum of conductance x difference^2 / 2.</summary>
    private readonly struct Diffusion(Plane<float> source, Plane<float> right, Plane<float> down, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = source.Row(y), across = right.Row(y), below = down.Row(y), output = target.Row(y);
            nint stride = source.Stride;
            for (int x = 0, width = source.Width; x < width; x += L.Count<float>())
            {
                V value = L.Load(row + x);
                V sum = L.MultiplyAdd<float>(L.Subtract<float>(L.Load(row + x + 1), value), L.Load(across + x), value);
                sum = L.MultiplyAdd<float>(L.Subtract<float>(L.Load(row + x - 1), value), L.Load(across + x - 1), sum);
                sum = L.MultiplyAdd<float>(L.Subtract<float>(L.Load(row + x + stride), value), L.Load(below + x), sum);
                L.Store(
                    L.MultiplyAdd<float>(L.Subtract<float>(L.Load(row + x - stride), value), L.Load(below + x - stride), sum), output + x);
            }
        }
    }

    /// <summary>The squared differences to the right and down, each with a fifth of the other, since edges are rarely straight.</summary>
    private readonly struct SquaredDifferences(Plane<float> source, Plane<float> right, Plane<float> down) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = source.Row(y), next = source.Row(y + 1), across = right.Row(y), below = down.Row(y);
            for (int x = 0, width = source.Width; x < width; x += L.Count<float>())
            {
                V dx = L.Subtract<float>(L.Load(row + x + 1), L.Load(row + x)), dy = L.Subtract<float>(L.Load(next + x), L.Load(row + x));
                (dx, dy) = (L.Multiply<float>(dx, dx), L.Multiply<float>(dy, dy));
                V moved = L.Multiply<float>(L.Subtract<float>(dy, dx), L.Create(0.2f));
                L.Store(L.Add<float>(dx, moved), across + x);
                L.Store(L.Subtract<float>(dy, moved), below + x);
            }
        }
    }

    /// <summary>Full for differences up to about the typical one, and falling with the square of their local variance beyond it.</summary>
    private readonly struct Conductances(Plane<float> squares, float typical, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = squares.Row(y), output = target.Row(y);
            nint stride = squares.Stride;
            V scale = L.Create(1 / (9 * typical)), full = L.Create(FullConductance), peak = L.Create(3 * FullConductance);
            for (int x = 0, width = squares.Width; x < width; x += L.Count<float>())
            {
                V sum = WindowSums.Square<L, V, float>(row + x - stride - 1, stride, 3);
                V spread = L.MultiplyAdd<float>(sum, scale, L.Create(1f));
                L.Store(L.Min<float>(L.Divide<float>(peak, L.Multiply<float>(spread, spread)), full), output + x);
            }
        }
    }
}
