using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Poses;

/// <summary>The constants that turn the sums over some taps into a similarity. Scene values are measured from an origin.</summary>
internal readonly record struct TapTerms(int Count, float TapMean, float Energy, float Mean, float MeanWeight, float Floor, float Limit)
{
    public float PerCount { get; } = 1f / Count;

    public float PerLength { get; } = 1 / MathF.Sqrt(Energy + 1e-30f);
}

/// <summary>
/// The similarity of one pattern at a block of positions, with a position in each lane. Where a glance at the first taps falls below
/// a cut, its result stands. Vectors that hold a better position queue up for the other taps, which always serve four at once.
/// Pixels and values must be <see cref="ShortFloats"/>.
/// </summary>
internal readonly unsafe struct ScanKernel(
    Similarity similarity, int* offsets, float* values, TapTerms glance, TapTerms all, float cut, float* origin, nint stride,
    ScanBlock block) : IKernel
{
    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        // For each of four vectors: the sum of products, the sum, and the sum of squares.
        V* sums = stackalloc V[24], queuedSums = sums + 12;
        float** pixels = stackalloc float*[12];
        float** queuedPixels = pixels + 4, queuedScores = pixels + 8;
        int n = L.Count<float>(), queued = 0;
        V least = L.Create(glance.Count == all.Count ? float.PositiveInfinity : cut);
        for (int y = 0; y < block.Height; y++)
        {
            for (int x = 0; x < block.Width; x += 4 * n)
            {
                float* at = origin + (y * stride) + x, scores = block.Scores(y) + x;
                for (int i = 0; i < 4; i++)
                {
                    pixels[i] = at + (i * n);
                }

                Add<L, V>(pixels, 0, glance.Count, sums);
                for (int i = 0; i < 4 && x + (i * n) < block.Width; i++)
                {
                    V score = Score<L, V>(sums + i, in glance);
                    L.Store(score, scores + (i * n));
                    (queuedSums[queued], queuedSums[queued + 4], queuedSums[queued + 8]) = (sums[i], sums[i + 4], sums[i + 8]);
                    queuedPixels[queued] = pixels[i];
                    queuedScores[queued] = scores + (i * n);
                    queued += L.MaskBits<float>(L.LessOrEqual<float>(least, score)) != 0 ? 1 : 0;
                    if (queued == 4)
                    {
                        Finish<L, V>(queuedPixels, queuedScores, queuedSums, queued);
                        queued = 0;
                    }
                }
            }
        }

        for (int i = queued; i < 4; i++)
        {
            queuedPixels[i] = origin;
        }

        Finish<L, V>(queuedPixels, queuedScores, queuedSums, queued);
    }

    [MethodImpl(Jit.Kernel)]
    private static void AddMoments<L, V>(float** pixels, int* offsets, float* values, nint from, nint to, V* sums)
        where L : struct, ILanes<V> where V : unmanaged
    {
        float* a = pixels[0], b = pixels[1], c = pixels[2], d = pixels[3];
        V p0 = default, p1 = default, p2 = default, p3 = default, s0 = default, s1 = default, s2 = default, s3 = default;
        V q0 = default, q1 = default, q2 = default, q3 = default;
        if (from > 0)
        {
            (p0, p1, p2, p3, s0, s1) = (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
            (s2, s3, q0, q1, q2, q3) = (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]);
        }

        for (nint tap = from; tap < to; tap++)
        {
            nint offset = offsets[tap];
            V u = L.Create(values[tap]), v = L.Load(a + offset);
            (p0, s0, q0) = (L.MultiplyAdd<float>(u, v, p0), L.Add<float>(v, s0), L.MultiplyAdd<float>(v, v, q0));
            v = L.Load(b + offset);
            (p1, s1, q1) = (L.MultiplyAdd<float>(u, v, p1), L.Add<float>(v, s1), L.MultiplyAdd<float>(v, v, q1));
            v = L.Load(c + offset);
            (p2, s2, q2) = (L.MultiplyAdd<float>(u, v, p2), L.Add<float>(v, s2), L.MultiplyAdd<float>(v, v, q2));
            v = L.Load(d + offset);
            (p3, s3, q3) = (L.MultiplyAdd<float>(u, v, p3), L.Add<float>(v, s3), L.MultiplyAdd<float>(v, v, q3));
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (p0, p1, p2, p3, s0, s1);
        (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]) = (s2, s3, q0, q1, q2, q3);
    }

    [MethodImpl(Jit.Kernel)]
    private void Finish<L, V>(float** pixels, float** scores, V* sums, int count) where L : struct, ILanes<V> where V : unmanaged
    {
        Add<L, V>(pixels, glance.Count, all.Count, sums);
        for (int i = 0; i < count; i++)
        {
            // A lane that failed the glance keeps that result, or its score would depend on its neighbours and the vector width.
            V first = L.Load(scores[i]);
            L.Store(L.Select<float>(L.LessOrEqual<float>(L.Create(cut), first), Score<L, V>(sums + i, in all), first), scores[i]);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void AddClipped<L, V>(float** pixels, int from, int to, V* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        float* a = pixels[0], b = pixels[1], c = pixels[2], d = pixels[3];
        V limit = L.Create(all.Limit), s0 = default, s1 = default, s2 = default, s3 = default;
        if (from > 0)
        {
            (s0, s1, s2, s3) = (sums[0], sums[1], sums[2], sums[3]);
        }

        for (int tap = from; tap < to; tap++)
        {
            nint offset = offsets[tap];
            V u = L.Create(values[tap] + all.Mean);
            s0 = L.Add<float>(s0, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(a + offset))), limit));
            s1 = L.Add<float>(s1, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(b + offset))), limit));
            s2 = L.Add<float>(s2, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(c + offset))), limit));
            s3 = L.Add<float>(s3, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, L.Load(d + offset))), limit));
        }

        (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
    }

    [MethodImpl(Jit.Inline)]
    private void Add<L, V>(float** pixels, int from, int to, V* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        if (similarity == Similarity.TruncatedDifference)
        {
            AddClipped<L, V>(pixels, from, to, sums);
        }
        else
        {
            AddMoments<L, V>(pixels, offsets, values, from, to, sums);
        }
    }

    [MethodImpl(Jit.Inline)]
    private V Score<L, V>(V* sums, in TapTerms terms) where L : struct, ILanes<V> where V : unmanaged
    {
        if (similarity == Similarity.TruncatedDifference)
        {
            return L.AddProduct(sums[0], L.Create(-terms.PerCount / terms.Limit), L.Create(1f));
        }

        // The sum of squares is raised by its own rounding, so that the energy of a flat window is small but not negative.
        V sum = sums[4], mean = L.Multiply<float>(sum, L.Create(terms.PerCount));
        V product = L.AddProduct(sum, L.Create(-terms.TapMean), sums[0]);
        V energy = L.Subtract<float>(L.AddProduct(sums[8], L.Create(1.00002f), L.Create(1e-30f)), L.Multiply<float>(sum, mean));
        if (similarity == Similarity.Correlation)
        {
            return L.Divide<float>(L.Multiply<float>(product, L.Create(terms.PerLength)), L.Sqrt<float>(energy));
        }

        V apart = L.Subtract<float>(mean, L.Create(terms.Mean + terms.TapMean));
        V both = L.AddProduct(L.Multiply<float>(apart, apart), L.Create(terms.MeanWeight),
            L.Add<float>(energy, L.Create(terms.Energy + terms.Floor)));
        return L.Divide<float>(L.AddProduct(product, L.Create(2f), L.Create(terms.Floor)), both);
    }
}
