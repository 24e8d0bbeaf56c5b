using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Sensing;

/// <summary>The paper's prior: the sum of the absolute wavelet coefficients, apart from the coarsest approximation.</summary>
internal sealed unsafe class WaveletPrior(int width, int height) : Prior
{
    private readonly Wavelets wavelets = new(width, height);

    public override int Iterations => 60;

    public override float VarianceAt(float strength) => 10 * strength;

    public override void Shrink(Plane<float> source, float strength, Plane<float> target, Work work)
    {
        wavelets.Analyze(source, work);
        for (int level = 0; level < wavelets.LevelCount; level++)
        {
            FloatPlanes.EachRow(wavelets[level], new SoftThreshold(wavelets[level], strength), work);
        }

        wavelets.Synthesize(target, work);
    }

    public override void Dispose()
    {
        wavelets.Dispose();
        base.Dispose();
    }

    protected override (double, double) StrengthsFor(Observation observation) => (20, 8);

    private readonly struct SoftThreshold(Plane<float> level, float threshold) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = level.Row(y);
            V above = L.Create(threshold), below = L.Create(-threshold);

            // The last sample of an odd line passed through unfiltered. It is no detail, and shrinking it would darken the picture's edge.
            int columns = y < Math.Max(1, level.Height & ~1) ? Math.Max(1, level.Width & ~1) : 0;
            int approximation = y < Math.Max(1, level.Height / 2) ? Math.Max(1, columns / 2) : 0;
            for (int x = 0; x < columns; x += L.Count<float>())
            {
                V value = L.Load(row + x), taken = L.Min<float>(L.Max<float>(value, below), above);
                V isDetail = L.AndNot(Floats.Before<L, V>(x, columns), Floats.Before<L, V>(x, approximation));
                L.Store(L.Subtract<float>(value, L.And(taken, isDetail)), row + x);
            }
        }
    }
}
