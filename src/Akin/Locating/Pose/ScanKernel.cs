using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating;

/// <summary>The constants that turn the sums over some taps into a resemblance. Scene values are measured from an origin.</summary>
internal readonly record struct TapTerms(int Count, float TapMean, float Energy, float Mean, float MeanWeight, float Floor, float Limit);

/// <summary>
/// The resemblance of one pattern at a row of positions, with a position in each lane. Where a glance at the first taps falls below
/// a cut, its result stands, and if that holds for four whole vectors the other taps are never read.
/// </summary>
internal readonly unsafe struct ScanKernel(
    Resemblance resemblance, int* offsets, float* values, TapTerms glance, TapTerms all, float cut, float* row, float* scores, int count) : IKernel
{
    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        int n = L.Count<float>();
        V* sums = stackalloc V[12];
        V least = L.Create(cut);
        for (int x = 0; x < count; x += 4 * n)
        {
            Add<L, V>(row + x, 0, glance.Count, sums);
            ulong alive = 0;
            for (int i = 0; i < 4; i++)
            {
                V score = Score<L, V>(sums + i, glance);
                alive |= L.MaskBits<float>(L.LessOrEqual<float>(least, score));
                L.Store(score, scores + x + (i * n));
            }

            if (alive == 0 || glance.Count == all.Count)
            {
                continue;
            }

            Add<L, V>(row + x, glance.Count, all.Count, sums);
            for (int i = 0; i < 4; i++)
            {
                V first = L.Load(scores + x + (i * n));
                L.Store(L.Select<float>(L.LessOrEqual<float>(least, first), Score<L, V>(sums + i, all), first), scores + x + (i * n));
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void AddMoments<L, V>(float* at, int* offsets, float* values, nint from, nint to, V* sums)
        where L : struct, ILanes<V> where V : unmanaged
    {
        int n = L.Count<float>();
        V p0 = default, p1 = default, p2 = default, p3 = default, s0 = default, s1 = default, s2 = default, s3 = default;
        V q0 = default, q1 = default, q2 = default, q3 = default;
        if (from > 0)
        {
            (p0, p1, p2, p3, s0, s1) = (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
            (s2, s3, q0, q1, q2, q3) = (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]);
        }

        for (nint tap = from; tap < to; tap++)
        {
            float* pixels = at + offsets[tap];
            V u = L.Create(values[tap]), v = L.Load(pixels);
            (p0, s0, q0) = (L.AddProduct(u, v, p0), L.Add<float>(v, s0), L.AddProduct(v, v, q0));
            v = L.Load(pixels + n);
            (p1, s1, q1) = (L.AddProduct(u, v, p1), L.Add<float>(v, s1), L.AddProduct(v, v, q1));
            v = L.Load(pixels + (2 * n));
            (p2, s2, q2) = (L.AddProduct(u, v, p2), L.Add<float>(v, s2), L.AddProduct(v, v, q2));
            v = L.Load(pixels + (3 * n));
            (p3, s3, q3) = (L.AddProduct(u, v, p3), L.Add<float>(v, s3), L.AddProduct(v, v, q3));
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (p0, p1, p2, p3, s0, s1);
        (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]) = (s2, s3, q0, q1, q2, q3);
    }

    [MethodImpl(Jit.Kernel)]
    private void AddClipped<L, V>(float* at, int from, int to, V* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        int n = L.Count<float>();
        V limit = L.Create(all.Limit), s0 = default, s1 = default, s2 = default, s3 = default;
        if (from > 0)
        {
            (s0, s1, s2, s3) = (sums[0], sums[1], sums[2], sums[3]);
        }

        for (int tap = from; tap < to; tap++)
        {
            float* pixels = at + offsets[tap];
            V u = L.Create(values[tap] + all.Mean);
            s0 = L.Add<float>(s0, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(pixels))), limit));
            s1 = L.Add<float>(s1, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(pixels + n))), limit));
            s2 = L.Add<float>(s2, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(pixels + (2 * n)))), limit));
            s3 = L.Add<float>(s3, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(pixels + (3 * n)))), limit));
        }

        (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
    }

    [MethodImpl(Jit.Inline)]
    private void Add<L, V>(float* at, int from, int to, V* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        if (resemblance == Resemblance.Agreement)
        {
            AddClipped<L, V>(at, from, to, sums);
        }
        else
        {
            AddMoments<L, V>(at, offsets, values, from, to, sums);
        }
    }

    [MethodImpl(Jit.Inline)]
    private V Score<L, V>(V* sums, in TapTerms terms) where L : struct, ILanes<V> where V : unmanaged
    {
        if (resemblance == Resemblance.Agreement)
        {
            return L.AddProduct(sums[0], L.Create(-1 / (terms.Count * terms.Limit)), L.Create(1f));
        }

        // The sum of squares is raised by its own rounding, so that the energy of a flat window is small but not negative.
        V sum = sums[4], mean = L.Multiply<float>(sum, L.Create(1f / terms.Count));
        V product = L.AddProduct(sum, L.Create(-terms.TapMean), sums[0]);
        V energy = L.Subtract<float>(L.AddProduct(sums[8], L.Create(1.00002f), L.Create(1e-30f)), L.Multiply<float>(sum, mean));
        if (resemblance == Resemblance.Correlation)
        {
            return L.Divide<float>(L.Multiply<float>(product, L.Create(1 / MathF.Sqrt(terms.Energy + 1e-30f))), L.Sqrt<float>(energy));
        }

        V apart = L.Subtract<float>(mean, L.Create(terms.Mean + terms.TapMean));
        V both = L.AddProduct(L.Multiply<float>(apart, apart), L.Create(terms.MeanWeight), L.Add<float>(energy, L.Create(terms.Energy + terms.Floor)));
        return L.Divide<float>(L.AddProduct(product, L.Create(2f), L.Create(terms.Floor)), both);
    }
}
