using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The sums of <see cref="BlockSums"/> for a box of tiles of 2 x 2, straight from a scene of bytes, and exact in integers that may wrap
/// on the way. With k for a block's sum and q for its sum of squares, all but the product are window sums of k, k² and q, which roll.
/// The product takes two blocks, one above the other, in each multiplication, and two rows of tiles from each load.
/// </summary>
internal sealed unsafe class RollingBlockSums : IDisposable
{
    /// <summary>The greatest k.</summary>
    private const int White = 4 * byte.MaxValue;

    /// <summary>So many k² stay under 2³¹.</summary>
    private const int MaxBlocks = 2000;

    private readonly SamplePlanes scene;
    private readonly int columns, rows, pairRows, weightSum;
    private readonly bool localOrigin;
    private readonly float productScale;

    /// <summary>The centre in 16 bits, for each pair of blocks: as the upper of two tiles meets it, and as the lower does.</summary>
    private readonly Scratch<(int Upper, int Lower)> weights;

    public RollingBlockSums(TemplateModel model, SamplePlanes scene)
    {
        TemplateBlocks blocks = model.BlocksAt(1);
        (this.scene, columns, rows, localOrigin) = (scene, blocks.Columns, blocks.Rows, model.IgnoresBrightness);
        pairRows = (rows / 2) + 1;
        float[] center = [.. Enumerable.Range(0, blocks.Count).Select(i => blocks.Center[i % columns, i / columns])];
        double scale = Math.Min(
            short.MaxValue / (center.Max(Math.Abs) + 1e-3), ((int.MaxValue / White) - center.Length) / (center.Sum(Math.Abs) + 1.0));
        int[] whole = Array.ConvertAll(center, value => (int)Math.Round(value * scale));
        double lost = Enumerable.Range(0, whole.Length).Sum(i => Math.Pow((whole[i] / scale) - center[i], 2));
        (weightSum, productScale, Error) = (whole.Sum(), (float)(0.5 / scale), lost > 0 ? (float)Math.Sqrt(lost / blocks.Energy) : 0);
        weights = new Scratch<(int, int)>(pairRows * scene.Channels * columns);
        for (int i = 0; i < weights.Length; i++)
        {
            (int x, int channel, int y) = (i % columns, i / columns % scene.Channels, 2 * (i / columns / scene.Channels));
            int At(int row) => (uint)row < (uint)rows ? (ushort)whole[(((channel * rows) + row) * columns) + x] : 0;
            weights[i] = (At(y) | (At(y + 1) << 16), At(y - 1) | (At(y) << 16));
        }
    }

    /// <summary>Takes the sums of the run that starts at tile (x, y).</summary>
    public delegate void RunTaker(int x, int y, BlockSums.OfRun* totals);

    /// <summary>How far rounding moved the centre, as a share of its length.</summary>
    public float Error { get; }

    /// <summary>The other costs measure the scene from the template's mean, which is not whole.</summary>
    public static bool Takes(TemplateModel model) =>
        model is { Samples.Bytes: not null, Mask.IsFull: true } && (model.IgnoresBrightness || model.IgnoresGain)
        && model.Count <= 4 * MaxBlocks;

    public void Sum(Box tiles, RunTaker take) => Lanes.Run(new Kernel(this, tiles, take));

    public void Dispose() => weights.Dispose();

    private readonly struct Kernel(RollingBlockSums owner, Box tiles, RunTaker take) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Row r of blocks is the first of the tiles' row r. Row r of the running sums holds the blocks above it.
            int channels = owner.scene.Channels, pairRows = owner.pairRows, kept = (2 * pairRows) + 1;
            int pitch = Lanes.RoundUp(tiles.Width, TileRun.Length) + Lanes.RoundUp(owner.columns, 16);
            using Scratch<int> pairs = new(owner.pairRows * channels * pitch), terms = new(6 * pitch), running = new(3 * kept * pitch);
            running.Span[..(3 * pitch)].Clear();
            int* Pairs(int pair) => pairs.Pointer + (pair % pairRows * channels * pitch);
            int* Running(int row) => running.Pointer + (3 * (row % kept) * pitch);
            int** window = stackalloc int*[owner.pairRows];
            BlockSums.OfRun* totals = stackalloc BlockSums.OfRun[2];
            for (int pair = 0, y = 2 - (2 * owner.pairRows); y < tiles.Height; pair++, y += 2)
            {
                Read<L, V>(2 * pair, tiles.Width + owner.columns - 1, Pairs(pair), terms.Pointer, pitch);
                Slide<L, V>(terms.Pointer, Running(2 * pair), Running((2 * pair) + 1), pitch);
                Slide<L, V>(terms.Pointer + (3 * pitch), Running((2 * pair) + 1), Running((2 * pair) + 2), pitch);
                for (int i = 0; y >= 0 && i < owner.pairRows; i++)
                {
                    window[i] = Pairs((y / 2) + i);
                }

                for (int x = 0; y >= 0 && x < tiles.Width; x += TileRun.Length)
                {
                    Multiply<L, V>(window, x, pitch, totals);
                    for (int row = y; row < Math.Min(y + 2, tiles.Height); row++)
                    {
                        Total<L, V>(Running(row) + x, Running(row + owner.rows) + x, window[0] + x, row - y, pitch, totals + row - y);
                        take(tiles.X + x, tiles.Y + row, totals + row - y);
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Block<L, V>(byte* upper, byte* lower, int* terms, nint pitch, V keep)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V a = L.LoadBytesAs16(upper), b = L.LoadBytesAs16(lower), k = L.MultiplyAddPairs(L.Add<short>(a, b), L.Create<short>(1));
            V q = L.Add<int>(L.MultiplyAddPairs(a, a), L.MultiplyAddPairs(b, b));
            L.Store(L.Add<int>(k, L.And(keep, L.Load(terms))), terms);
            L.Store(L.Add<int>(L.MultiplyAddPairs(k, k), L.And(keep, L.Load(terms + pitch))), terms + pitch);
            L.Store(L.Add<int>(q, L.And(keep, L.Load(terms + (2 * pitch)))), terms + (2 * pitch));
            return k;
        }

        /// <summary>Two rows of blocks: their k in pairs for each channel, and k, k² and q summed over the channels.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Read<L, V>(int row, int count, int* pairs, int* terms, nint pitch) where L : struct, ILanes<V> where V : unmanaged
        {
            // The last pair may reach a block past the scene, which has no weight.
            SamplePlanes scene = owner.scene;
            int y = 2 * (tiles.Y + 1 + row), left = 2 * (tiles.X + 1), last = scene.Height - 2;
            nint down = scene.Bytes!.Stride;
            for (int channel = 0; channel < scene.Channels; channel++, pairs += pitch)
            {
                byte* first = scene.ByteRow(channel, Math.Min(y, last)) + left;
                byte* second = scene.ByteRow(channel, Math.Min(y + 2, last)) + left;
                V keep = L.Create(channel == 0 ? 0 : -1);
                for (nint x = 0; x < count; x += L.Count<int>(), first += L.Count<short>(), second += L.Count<short>())
                {
                    V upper = Block<L, V>(first, first + down, terms + x, pitch, keep);
                    V lower = Block<L, V>(second, second + down, terms + (3 * pitch) + x, pitch, keep);
                    L.Store(L.Or(upper, L.ShiftLeft<int>(lower, 16)), pairs + x);
                }
            }
        }

        /// <summary>Adds a row's three terms, summed across the template, to the sums of the rows above.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Slide<L, V>(int* terms, int* above, int* through, nint pitch) where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<int>(), columns = owner.columns, width = tiles.Width;
            for (int term = 0; term < 3; term++, terms += pitch, above += pitch, through += pitch)
            {
                for (nint x = 0; x < width; x += 4 * n)
                {
                    int* from = above + x, to = through + x;
                    V a = L.Load(from), b = L.Load(from + n), c = L.Load(from + (2 * n)), d = L.Load(from + (3 * n));
                    for (int* at = terms + x, end = at + columns; at < end; at++)
                    {
                        (a, b) = (L.Add<int>(a, L.Load(at)), L.Add<int>(b, L.Load(at + n)));
                        (c, d) = (L.Add<int>(c, L.Load(at + (2 * n))), L.Add<int>(d, L.Load(at + (3 * n))));
                    }

                    Store<L, V>(a, b, c, d, to);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Store<L, V>(V a, V b, V c, V d, int* to) where L : struct, ILanes<V> where V : unmanaged
        {
            L.Store(a, to);
            L.Store(b, to + L.Count<int>());
            L.Store(c, to + (2 * L.Count<int>()));
            L.Store(d, to + (3 * L.Count<int>()));
        }

        [MethodImpl(Jit.Inline)]
        private static void Weigh<L, V>(int* at, V upper, V lower, ref V upperSum, ref V lowerSum)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V pair = L.Load(at);
            upperSum = L.Add<int>(upperSum, L.MultiplyAddPairs(pair, upper));
            lowerSum = L.Add<int>(lowerSum, L.MultiplyAddPairs(pair, lower));
        }

        /// <summary>Leaves Σ k w of two runs, one above the other, in the place of their products.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Multiply<L, V>(int** window, nint first, nint pitch, BlockSums.OfRun* totals)
            where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<int>(), columns = owner.columns, lines = owner.scene.Channels * pitch;
            for (nint x = 0; x < TileRun.Length; x += 4 * n)
            {
                V a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                (int Upper, int Lower)* weight = owner.weights.Pointer;
                for (int** pairs = window, last = window + owner.pairRows; pairs < last; pairs++)
                {
                    for (int* line = *pairs + first + x, stop = line + lines; line < stop; line += pitch)
                    {
                        for (int* at = line, end = at + columns; at < end; at++, weight++)
                        {
                            V upper = L.Create(weight->Upper), lower = L.Create(weight->Lower);
                            Weigh<L, V>(at, upper, lower, ref a, ref e);
                            Weigh<L, V>(at + n, upper, lower, ref b, ref f);
                            Weigh<L, V>(at + (2 * n), upper, lower, ref c, ref g);
                            Weigh<L, V>(at + (3 * n), upper, lower, ref d, ref h);
                        }
                    }
                }

                Store<L, V>(a, b, c, d, (int*)totals[0].Values + (2 * TileRun.Length) + x);
                Store<L, V>(e, f, g, h, (int*)totals[1].Values + (2 * TileRun.Length) + x);
            }
        }

        /// <summary>Measures a run's sums from their origin o, the upper or the lower half of its first pair. A mean is k / 2.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Total<L, V>(int* above, int* through, int* firstPairs, int half, nint pitch, BlockSums.OfRun* totals)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V pick = L.Create(owner.localOrigin ? 1 << (16 * half) : 0), weightSum = L.Create(owner.weightSum);
            V count = L.Create(owner.columns * owner.rows * owner.scene.Channels), productScale = L.Create(owner.productScale);
            V oneHalf = L.Create(0.5f), quarter = L.Create(0.25f);
            nint n = L.Count<int>();
            for (float* to = totals->Values, end = to + TileRun.Length; to < end; to += n, above += n, through += n, firstPairs += n)
            {
                V o = L.MultiplyAddPairs(L.Load(firstPairs), pick), k = L.Subtract<int>(L.Load(through), L.Load(above));
                V kk = L.Subtract<int>(L.Load(through + pitch), L.Load(above + pitch));
                V q = L.Subtract<int>(L.Load(through + (2 * pitch)), L.Load(above + (2 * pitch)));
                V plain = L.Subtract<int>(k, L.MultiplyAddPairs(o, count));
                V squares = L.Subtract<int>(kk, L.Multiply<int>(o, L.Add<int>(k, plain)));
                V products = L.Subtract<int>(L.Load(to + (2 * TileRun.Length)), L.Multiply<int>(o, weightSum));
                V details = L.Subtract<int>(L.ShiftLeft<int>(q, 2), kk);
                L.Store(L.Multiply<float>(L.Int32ToSingle(plain), oneHalf), to);
                L.Store(L.Multiply<float>(L.Int32ToSingle(squares), quarter), to + TileRun.Length);
                L.Store(L.Multiply<float>(L.Int32ToSingle(products), productScale), to + (2 * TileRun.Length));
                L.Store(L.Multiply<float>(L.Int32ToSingle(details), quarter), to + (3 * TileRun.Length));
            }
        }
    }
}
