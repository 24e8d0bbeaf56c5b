using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Matching;

/// <summary>
/// What a picture should show, part by part. A part is a window of 5 x 5 pixels in soft focus, named by its top left corner.
/// Levels run from 0 to 255.
/// </summary>
internal sealed unsafe class PartPattern : IDisposable
{
    public const int Side = 5;

    /// <summary>A part may be drawn as badly as the strongest within this many pixels: a stroke's faint end goes with the stroke.</summary>
    private const int Nearby = 3;

    /// <summary>Fewer pixels than this show no shape.</summary>
    private const float LeastCount = 6;

    /// <param name="soft">The picture in soft focus, at least as large as a part. It must outlive this object.</param>
    /// <param name="weights">1 where a pixel counts and 0 elsewhere, or null if all do.</param>
    public PartPattern(Plane<float> soft, Plane<float>? weights)
    {
        (Soft, Parts) = (soft, new Box(0, 0, soft.Width - Side + 1, soft.Height - Side + 1));
        (Weights, Shares) = (new Plane<float>(soft.Width, soft.Height).Clear(), NewMap());
        (Means, Deviations, Contrasts) = (NewMap(), NewMap(), NewMap());
        for (int y = 0; y < soft.Height; y++)
        {
            Weights.RowSpan(y).Fill(1);
            weights?.RowSpan(y).CopyTo(Weights.RowSpan(y));
        }

        Lanes.Run(new Measuring(this));
        GreatestContrast = Extremes.Of([Contrasts], Work.OneThread).High;
    }

    /// <summary>The corners of all parts.</summary>
    public Box Parts { get; }

    public Plane<float> Soft { get; }

    public Plane<float> Weights { get; }

    /// <summary>1 over the number of a part's pixels that count, or 0 if they are too few.</summary>
    public Plane<float> Shares { get; }

    public Plane<float> Means { get; }

    public Plane<float> Deviations { get; }

    /// <summary>The greatest variance of the parts nearby.</summary>
    public Plane<float> Contrasts { get; }

    public float GreatestContrast { get; }

    public Plane<float> NewMap() => new(Parts.Width, Parts.Height);

    public void Dispose() => Array.ForEach([Weights, Shares, Means, Deviations, Contrasts], plane => plane.Dispose());

    private readonly struct Measuring(PartPattern pattern) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (int width, int height) = (pattern.Parts.Width, pattern.Parts.Height);
            using var columns = new Plane<float>(pattern.Soft.Width, 3);
            using Plane<float> variances = new Plane<float>(width + (2 * Nearby), height + (2 * Nearby)).Clear();
            float* counts = columns.Row(0), sums = columns.Row(1), squares = columns.Row(2);
            for (int y = 0; y < height; y++)
            {
                SumColumns<L, V>(y, counts, sums, squares);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V count = WindowSums.Along<L, V, float>(counts + x, 1, Side);
                    V share = L.And(L.Divide<float>(L.Create(1f), count), L.LessOrEqual<float>(L.Create(LeastCount), count));
                    V mean = L.Multiply<float>(WindowSums.Along<L, V, float>(sums + x, 1, Side), share);
                    V variance = L.Multiply<float>(WindowSums.Along<L, V, float>(squares + x, 1, Side), share);
                    variance = L.Max<float>(L.Subtract<float>(variance, L.Multiply<float>(mean, mean)), default);
                    L.Store(share, pattern.Shares.Row(y) + x);
                    L.Store(mean, pattern.Means.Row(y) + x);
                    L.Store(L.Sqrt<float>(variance), pattern.Deviations.Row(y) + x);
                    L.Store(L.And(variance, Floats.Before<L, V>(x, width)), variances.Row(y + Nearby) + Nearby + x);
                }
            }

            using var spread = new Plane<float>(variances.Width, 2);
            RangeRow<float> down = new(spread.Row(0), spread.Row(1));
            for (int y = 0; y < height; y++)
            {
                Extremes.Running<L, V, float>(new(variances.Row(y)), variances.Stride, (2 * Nearby) + 1, variances.Width, down);
                Extremes.Running<L, V, float>(down, 1, (2 * Nearby) + 1, width, new(down.Low, pattern.Contrasts.Row(y)));
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void SumColumns<L, V>(int top, float* counts, float* sums, float* squares) where L : struct, ILanes<V> where V : unmanaged
        {
            float* values = pattern.Soft.Row(top), weights = pattern.Weights.Row(top);
            for (nint x = 0, stride = pattern.Soft.Stride, weightStride = pattern.Weights.Stride; x < pattern.Soft.Width;
                x += L.Count<float>())
            {
                V count = default, sum = default, square = default;
                for (nint y = 0; y < Side; y++)
                {
                    V weight = L.Load(weights + (y * weightStride) + x), value = L.Load(values + (y * stride) + x);
                    V weighted = L.Multiply<float>(weight, value);
                    (count, sum, square) =
                        (L.Add<float>(count, weight), L.Add<float>(sum, weighted), L.AddProduct(weighted, value, square));
                }

                L.Store(count, counts + x);
                L.Store(sum, sums + x);
                L.Store(square, squares + x);
            }
        }
    }
}
