using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Transforms;

/// <summary>
/// The orthonormal wavelet transform of planes of one size: Daubechies' eight taps, wrapping round at the edges. An odd line passes its
/// last sample through among the details, which keeps the transform orthonormal at any size.
/// </summary>
/// <remarks>Filters only run down columns, where every lane does the same. So each level is the transpose of the one before.</remarks>
internal sealed unsafe class Wavelets : IDisposable
{
    private const int Taps = 8, Overrun = Lanes.MaxBytes / sizeof(float);

    private static readonly float[] LowPass =
        [0.2303778133f, 0.7148465706f, 0.6308807679f, -0.0279837694f, -0.1870348117f, 0.0308413818f, 0.0328830117f, -0.0105974018f];

    private static readonly float[] HighPass = [.. Enumerable.Range(0, Taps).Select(i => (i % 2 == 0 ? 1 : -1) * LowPass[Taps - 1 - i])];

    private readonly List<(Plane<float> Halfway, Plane<float> Turned, Plane<float> Result)> levels = [];

    /// <summary>Halves the picture once, and again for as long as both sides are at least as long as the filter.</summary>
    public Wavelets(int width, int height)
    {
        do
        {
            levels.Add((new(width, height, Overrun), new(height, width, Overrun), new(height, width, Overrun)));
            (width, height) = (height / 2, width / 2);
        }
        while (Math.Min(width, height) >= Taps);
    }

    public int LevelCount => levels.Count;

    /// <summary>
    /// The coefficients of a level, the finest first. The top left corner, half as wide and high, is its approximation. That counts only
    /// at the last level: at the others, the next level stands for it.
    /// </summary>
    public Plane<float> this[int level] => levels[level].Result;

    public void Analyze(Plane<float> picture, Work work)
    {
        foreach ((Plane<float> halfway, Plane<float> turned, Plane<float> result) in levels)
        {
            Filter(picture, halfway, halfway, inverse: false, work);
            Transpose(halfway, turned, work);
            Filter(turned, result, result, inverse: false, work);
            picture = result;
        }
    }

    /// <summary>The inverse, which is also the transpose.</summary>
    public void Synthesize(Plane<float> picture, Work work)
    {
        for (int level = levels.Count - 1; level >= 0; level--)
        {
            (Plane<float> halfway, Plane<float> turned, Plane<float> result) = levels[level];
            Filter(result, turned, turned, inverse: true, work);
            Transpose(turned, halfway, work);
            Filter(halfway, level == 0 ? picture : this[level - 1], halfway, inverse: true, work);
        }
    }

    public void Dispose()
    {
        foreach ((Plane<float> halfway, Plane<float> turned, Plane<float> result) in levels)
        {
            halfway.Dispose();
            turned.Dispose();
            result.Dispose();
        }
    }

    private static void Transpose(Plane<float> source, Plane<float> target, Work work) =>
        work.Bands(source.Height, Lanes.RoundUp(1 + (16384 / source.Width), Overrun), (top, bottom) =>
            Transposition.Transpose(source.Row(top), source.Stride, target.Row(0) + top, target.Stride, source.Width, bottom - top));

    private static void Filter(Plane<float> source, Plane<float> target, Plane<float> size, bool inverse, Work work) =>
        work.Bands((size.Height + 1) / 2, 1 + (8192 / size.Width), (first, end) =>
            Lanes.Run(new ColumnFilter(source, target, size.Width, size.Height, inverse, first, end)));

    /// <summary>Makes two rows from eight for each pair, in either direction. Columns beyond the width keep their values.</summary>
    private readonly struct ColumnFilter(
        Plane<float> source, Plane<float> target, int width, int height, bool inverse, int first, int end) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float** rows = stackalloc float*[Taps];
            V* upperTaps = stackalloc V[Taps], lowerTaps = stackalloc V[Taps];
            for (int i = 0; i < Taps; i++)
            {
                // Inverse: rows 2n and 2n + 1 come from the approximation (even i) and the detail (odd i) of pair n - i / 2.
                float[] filter = i % 2 == 0 ? LowPass : HighPass;
                upperTaps[i] = L.Create(inverse ? filter[i & ~1] : LowPass[i]);
                lowerTaps[i] = L.Create(inverse ? filter[i | 1] : HighPass[i]);
            }

            for (int pair = first, pairs = height / 2; pair < end; pair++)
            {
                if (pair == pairs)
                {
                    new Span<float>(source.Row(height - 1), width).CopyTo(new Span<float>(target.Row(height - 1), width));
                    break;
                }

                for (int i = 0; i < Taps; i++)
                {
                    rows[i] = source.Row(
                        inverse ? (i % 2 * pairs) + ((pair - (i / 2) + (Taps * pairs)) % pairs) : ((2 * pair) + i) % (2 * pairs));
                }

                float* upper = target.Row(inverse ? 2 * pair : pair), lower = target.Row(inverse ? (2 * pair) + 1 : pairs + pair);
                for (int x = 0; x < width; x += L.Count<float>())
                {
                    V upperSum = default, lowerSum = default, inside = L.Less<int>(L.Indices<int>(), L.Create(width - x));
                    for (int i = 0; i < Taps; i++)
                    {
                        V value = L.Load(rows[i] + x);
                        upperSum = L.MultiplyAdd<float>(value, upperTaps[i], upperSum);
                        lowerSum = L.MultiplyAdd<float>(value, lowerTaps[i], lowerSum);
                    }

                    L.Store(L.Select<float>(inside, upperSum, L.Load(upper + x)), upper + x);
                    L.Store(L.Select<float>(inside, lowerSum, L.Load(lower + x)), lower + x);
                }
            }
        }
    }
}
