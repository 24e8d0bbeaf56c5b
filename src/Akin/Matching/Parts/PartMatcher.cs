using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Matching;

/// <summary>
/// Asks of each part of a pattern whether a picture shows the same there. A part's residual is the variance of the difference, once
/// brightness and a bounded change of contrast are taken out, at the best shift. One score over a whole picture cannot do that: a digit
/// is 2% of a button, while a shift of half a pixel disturbs all of it.
/// </summary>
/// <remarks>
/// Parts are taken in tiles, and a tile tries further shifts only while one of its parts does not fit. Nothing is fused, and tiles have
/// one size at every vector width, so all machines agree. It belongs to one thread.
/// </remarks>
internal sealed unsafe class PartMatcher : IDisposable
{
    // The pixels of a tile's parts fill a group of floats across.
    public const int TileWidth = Floats.Group - PartPattern.Side + 1, TileHeight = 8;

    private const int Pitch = Floats.Group, TileLength = Pitch * TileHeight, PixelRows = TileHeight + PartPattern.Side - 1;

    /// <summary>
    /// The root of the factor by which a part's contrast may rise or fall, as a hovered border's or a heavier stroke's does.
    /// </summary>
    private const float Gain = 1.4f;

    private readonly PartPattern pattern;
    private readonly Plane<float> seen;
    private readonly Scratch<float> residuals;

    /// <param name="pattern">What should be there.</param>
    /// <param name="seen">What is there, in soft focus and of the same size.</param>
    public PartMatcher(PartPattern pattern, Plane<float> seen)
    {
        (this.pattern, this.seen) = (pattern, seen);
        (Columns, Rows) = (((pattern.Parts.Width - 1) / TileWidth) + 1, ((pattern.Parts.Height - 1) / TileHeight) + 1);
        residuals = new Scratch<float>((long)Tiles * TileLength).Clear();
    }

    public int Columns { get; }

    public int Rows { get; }

    public int Tiles => Columns * Rows;

    /// <summary>The corners of a tile's parts.</summary>
    public Box PartsOf(int tile) =>
        new Box(tile % Columns * TileWidth, tile / Columns * TileHeight, TileWidth, TileHeight).Intersect(pattern.Parts);

    /// <summary>Measures a tile with no shift, and returns its worst residual over (contrast + floor).</summary>
    public float Start(int tile, float floor)
    {
        ResidualsOf(tile).Fill(float.MaxValue);
        return Try(tile, 0, 0, floor);
    }

    /// <summary>Whether all parts of a started tile fit. The shifts are about a drift, in half pixels across.</summary>
    public bool Fits(int tile, PartRule rule, int drift = 0)
    {
        // Rings of shifts, the nearest first.
        for (int ring = 0; ring <= rule.ReachX + rule.ReachY; ring++)
        {
            for (int dy = -Math.Min(ring, rule.ReachY); dy <= Math.Min(ring, rule.ReachY); dy++)
            {
                int aside = ring - Math.Abs(dy);
                for (int dx = -aside; aside <= rule.ReachX && dx <= aside; dx += Math.Max(1, 2 * aside))
                {
                    if (Try(tile, drift + dx, dy, rule.Floor) <= rule.Limit * rule.Limit)
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>
    /// From a sample of the parts, once all tiles are started. The noise is the median residual. The misfit is the lower quartile of
    /// the patterned parts, in the units of a rule's limit: near 0 if the picture is mostly a copy, and 0.2 if it was drawn afresh.
    /// </summary>
    public (float Noise, float Misfit) Usual(float floor)
    {
        const int SampleCount = 96;
        Span<float> noises = stackalloc float[SampleCount], misfits = stackalloc float[SampleCount];
        (int counted, int patterned, float strong) = (0, 0, Math.Min(50, pattern.GreatestContrast / 2));
        for (int i = 0; i < SampleCount; i++)
        {
            // A golden-ratio lattice, which lines up with no stripe.
            int x = (int)((long)pattern.Parts.Width * ((2 * i) + 1) / (2 * SampleCount));
            int y = (int)((pattern.Parts.Height * (long)(ushort)(i * 40503)) >> 16);
            if (pattern.Shares[x, y] > 0)
            {
                float residual = ResidualsOf((y / TileHeight * Columns) + (x / TileWidth))[(y % TileHeight * Pitch) + (x % TileWidth)];
                noises[counted++] = Math.Max(0, residual);
                misfits[patterned] = Math.Max(0, residual) / (pattern.Contrasts[x, y] + floor);
                patterned += pattern.Deviations[x, y] * pattern.Deviations[x, y] > strong ? 1 : 0;
            }
        }

        noises[..counted].Sort();
        misfits[..patterned].Sort();
        return (counted == 0 ? 0 : noises[(counted - 1) / 2], patterned < 4 ? 1 : MathF.Sqrt(misfits[patterned / 4]));
    }

    /// <summary>The pixels of those parts of a tile that do not fit at any shift tried.</summary>
    public IEnumerable<Box> Misfits(int tile, PartRule rule)
    {
        Box parts = PartsOf(tile);
        for (int i = 0; i < parts.Area; i++)
        {
            (int y, int x) = Math.DivRem(i, parts.Width);
            if (ResidualsOf(tile)[(y * Pitch) + x] / (pattern.Contrasts[parts.X + x, parts.Y + y] + rule.Floor) > rule.Limit * rule.Limit)
            {
                yield return new Box(parts.X + x, parts.Y + y, PartPattern.Side, PartPattern.Side);
            }
        }
    }

    /// <summary>Each part's least residual so far, in rows of one group. A caller may save it, to take shifts back.</summary>
    public Span<float> ResidualsOf(int tile) => new(residuals.Pointer + ((long)tile * TileLength), TileLength);

    public void Dispose() => residuals.Dispose();

    private float Try(int tile, int halvesX, int halvesY, float floor) =>
        Lanes.Run(new Shift(this, PartsOf(tile), residuals.Pointer + ((long)tile * TileLength), halvesX, halvesY, floor)).Worst;

    private struct Shift(PartMatcher owner, Box parts, float* least, int halvesX, int halvesY, float floor) : IKernel
    {
        private const int Plane = (PixelRows + 1) * Pitch;

        public float Worst { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* memory = stackalloc float[(3 * Plane) + Pitch];
            float* sums = (float*)(((nint)memory + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
            SumColumns<L, V>(sums);

            PartPattern pattern = owner.pattern;
            nint corner = (parts.Y * pattern.Shares.Stride) + parts.X, stride = pattern.Shares.Stride;
            float* shares = pattern.Shares.Origin, means = pattern.Means.Origin;
            float* deviations = pattern.Deviations.Origin, contrasts = pattern.Contrasts.Origin;
            V worst = default;
            for (nint x = 0; x < parts.Width; x += L.Count<float>())
            {
                V inside = Floats.Before<L, V>(x, parts.Width);
                for (nint at = x, part = corner + x, end = parts.Height * Pitch; at < end; at += Pitch, part += stride)
                {
                    V share = L.Load(shares + part), mean = Mean<L, V>(sums + at, share);
                    V variance = L.Subtract<float>(Mean<L, V>(sums + Plane + at, share), L.Multiply<float>(mean, mean));
                    V covariance =
                        L.Subtract<float>(Mean<L, V>(sums + (2 * Plane) + at, share), L.Multiply<float>(mean, L.Load(means + part)));
                    V residual = Residual<L, V>(L.Sqrt<float>(L.Max<float>(variance, default)), L.Load(deviations + part), covariance);
                    residual = L.And(L.Min<float>(residual, L.Load(least + at)), inside);
                    L.Store(residual, least + at);
                    V ratio = L.Divide<float>(residual, L.Add<float>(L.Load(contrasts + part), L.Create(floor)));
                    worst = L.Max<float>(worst, L.And(ratio, inside));
                }
            }

            // Floats from 0 up order as their bits do.
            Worst = BitConverter.Int32BitsToSingle(-L.LeastInt32(L.Subtract<int>(default, L.Abs<float>(worst))));
        }

        [MethodImpl(Jit.Inline)]
        private static V Mean<L, V>(float* columns, V share) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<float>(WindowSums.Along<L, V, float>(columns, 1, PartPattern.Side), share);

        /// <summary>
        /// The variance of s / g - g t at the best g within the gain is 2 (ab - c) + (a / g - g b)², for deviations a and b.
        /// </summary>
        [MethodImpl(Jit.Inline)]
        private static V Residual<L, V>(V a, V b, V covariance) where L : struct, ILanes<V> where V : unmanaged
        {
            V more = L.Create(Gain), less = L.Create(1 / Gain), unlike = L.Subtract<float>(L.Multiply<float>(a, b), covariance);
            V stronger = L.Subtract<float>(L.Multiply<float>(a, less), L.Multiply<float>(b, more));
            V weaker = L.Subtract<float>(L.Multiply<float>(b, less), L.Multiply<float>(a, more));
            V excess = L.Max<float>(L.Max<float>(stronger, weaker), default);
            return L.AddProduct(excess, excess, L.Add<float>(unlike, unlike));
        }

        /// <summary>Three planes of sums down each part's columns: of the shifted picture s, of s², and of s times the pattern.</summary>
        [MethodImpl(Jit.Kernel)]
        private readonly void SumColumns<L, V>(float* sums) where L : struct, ILanes<V> where V : unmanaged
        {
            (PartPattern pattern, Plane<float> seen) = (owner.pattern, owner.seen);
            nint stride = seen.Stride, weightStride = pattern.Weights.Stride, right = halvesX & 1, below = (halvesY & 1) * stride;
            nint rows = parts.Height * Pitch, pixelRows = rows + ((PartPattern.Side - 1) * Pitch);
            for (nint x = 0; x < Pitch; x += L.Count<float>())
            {
                float* s = seen.Row(parts.Y + (halvesY >> 1)) + parts.X + (halvesX >> 1) + x;
                float* t = pattern.Soft.Row(parts.Y) + parts.X + x, w = pattern.Weights.Row(parts.Y) + parts.X + x;
                for (float* to = sums + x, end = sums + pixelRows; to < end; to += Pitch, s += stride, t += stride, w += weightStride)
                {
                    V upper = L.Add<float>(L.Load(s), L.Load(s + right));
                    V lower = L.Add<float>(L.Load(s + below), L.Load(s + below + right));
                    V value = L.Multiply<float>(L.Add<float>(upper, lower), L.Create(0.25f));
                    V weighted = L.Multiply<float>(value, L.Load(w));
                    L.Store(weighted, to);
                    L.Store(L.Multiply<float>(weighted, value), to + Plane);
                    L.Store(L.Multiply<float>(weighted, L.Load(t)), to + (2 * Plane));
                }

                for (float* at = sums + x, end = sums + rows; at < end; at += Pitch)
                {
                    L.Store(WindowSums.Along<L, V, float>(at, Pitch, PartPattern.Side), at);
                    L.Store(WindowSums.Along<L, V, float>(at + Plane, Pitch, PartPattern.Side), at + Plane);
                    L.Store(WindowSums.Along<L, V, float>(at + (2 * Plane), Pitch, PartPattern.Side), at + (2 * Plane));
                }
            }
        }
    }
}
