using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating;

/// <summary>
/// For each tile, the sums over its inner blocks of d, d², d c and the details, where d is the scene's mean less an origin and c is
/// the template's centre. If the cost ignores brightness, the origin is the tile's first block, so that flat areas sum to exactly 0.
/// </summary>
internal sealed unsafe class BlockSums : IDisposable
{
    private readonly TemplateBlocks blocks;
    private readonly BlockPyramid pyramid;
    private readonly int level;
    private readonly bool localOrigin;

    /// <summary>The used blocks, channel by channel.</summary>
    private readonly Scratch<(nint Offset, float Center)> elements;

    public BlockSums(TemplateBlocks blocks, BlockPyramid pyramid, int level, bool localOrigin)
    {
        (this.blocks, this.pyramid, this.level, this.localOrigin) = (blocks, pyramid, level, localOrigin);
        elements = new Scratch<(nint, float)>(blocks.Count);
        for (int line = 0, count = 0; line < blocks.Center.Height; line++)
        {
            nint start = (line / blocks.Rows * pyramid.ChannelStride(level)) + (line % blocks.Rows * pyramid.Stride(level));
            int* used = blocks.Used.Row(line % blocks.Rows);
            for (int column = 0; column < blocks.Columns; column++)
            {
                if (used[column] != 0)
                {
                    elements[count++] = (start + column, blocks.Center[column, line]);
                }
            }
        }
    }

    /// <summary>Enough independent sums to hide the latency of a multiply-add, within the registers.</summary>
    public static int VectorsPerGroup => Lanes.Bytes == 64 ? 4 : 2;

    /// <summary>Sums a group of neighbouring tiles, one in each lane. It suits runs in which many live.</summary>
    public void OfGroup(TileRun run, int first, OfRun* totals) =>
        Lanes.Run(new TilesInLanes(this, pyramid.Row(level, 0, run.Y + 1) + run.X + 1 + first, totals->Values + first));

    /// <summary>Sums the living tiles two at a time, with a row of blocks in the lanes.</summary>
    public void OfTiles(TileRun run, OfRun* totals) =>
        Lanes.Run(new BlocksInLanes(this, pyramid.Row(level, 0, run.Y + 1) + run.X + 1, run.Alive, totals->Values));

    public void Dispose() => elements.Dispose();

    /// <summary>Four rows of one value for each tile: the sums of d, of d², of d c and of the details.</summary>
    public struct OfRun
    {
        public fixed float Values[4 * TileRun.Length];
    }

    private struct Sums<L, V>(V origin) where L : struct, ILanes<V> where V : unmanaged
    {
        private V plain, squares, products;

        [MethodImpl(Jit.Inline)]
        public void Add(float* means, V center) => AddCentered(L.Subtract<float>(L.Load(means), origin), center);

        [MethodImpl(Jit.Inline)]
        public void Add(float* means, V center, V used) => AddCentered(L.And(L.Subtract<float>(L.Load(means), origin), used), center);

        [MethodImpl(Jit.Inline)]
        public readonly void StoreLanes(float* totals)
        {
            L.Store(plain, totals);
            L.Store(squares, totals + TileRun.Length);
            L.Store(products, totals + (2 * TileRun.Length));
        }

        [MethodImpl(Jit.Inline)]
        public readonly void StoreTotals(float* totals) =>
            (totals[0], totals[TileRun.Length], totals[2 * TileRun.Length]) = (L.Sum<float>(plain), L.Sum<float>(squares), L.Sum<float>(products));

        [MethodImpl(Jit.Inline)]
        private void AddCentered(V d, V center)
        {
            plain = L.Add<float>(plain, d);
            squares = L.MultiplyAdd<float>(d, d, squares);
            products = L.MultiplyAdd<float>(d, center, products);
        }
    }

    private readonly struct TilesInLanes(BlockSums owner, float* corner, float* totals) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>();
            bool four = n == 16, local = owner.localOrigin;
            (nint Offset, float Center)* start = owner.elements.Pointer, end = start + owner.elements.Length;
            float* scene = corner, first = scene + start->Offset;
            V origin = L.Create(owner.blocks.Origin);
            Sums<L, V> a = new(local ? L.Load(first) : origin), b = new(local ? L.Load(first + n) : origin);
            Sums<L, V> c = new(local && four ? L.Load(first + (2 * n)) : origin), d = new(local && four ? L.Load(first + (3 * n)) : origin);
            for (var element = start; element < end; element++)
            {
                float* means = scene + element->Offset;
                V center = L.Create(element->Center);
                a.Add(means, center);
                b.Add(means + n, center);
                if (four)
                {
                    c.Add(means + (2 * n), center);
                    d.Add(means + (3 * n), center);
                }
            }

            a.StoreLanes(totals);
            b.StoreLanes(totals + n);
            if (four)
            {
                c.StoreLanes(totals + (2 * n));
                d.StoreLanes(totals + (3 * n));
            }

            int channels = owner.pyramid.Samples.Channels;
            scene += channels * owner.pyramid.ChannelStride(owner.level);
            end = start + (owner.elements.Length / channels);
            V e = default, f = default, g = default, h = default;
            for (var element = start; element < end; element++)
            {
                float* details = scene + element->Offset;
                (e, f) = (L.Add<float>(e, L.Load(details)), L.Add<float>(f, L.Load(details + n)));
                if (four)
                {
                    (g, h) = (L.Add<float>(g, L.Load(details + (2 * n))), L.Add<float>(h, L.Load(details + (3 * n))));
                }
            }

            float* detailTotals = totals + (3 * TileRun.Length);
            L.Store(e, detailTotals);
            L.Store(f, detailTotals + n);
            if (four)
            {
                L.Store(g, detailTotals + (2 * n));
                L.Store(h, detailTotals + (3 * n));
            }
        }
    }

    private readonly struct BlocksInLanes(BlockSums owner, float* corner, ulong alive, float* totals) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            TemplateBlocks blocks = owner.blocks;
            int channels = owner.pyramid.Samples.Channels, rows = blocks.Rows;
            nint stride = owner.pyramid.Stride(owner.level), channelStride = owner.pyramid.ChannelStride(owner.level);
            nint columns = blocks.Columns, blockStride = blocks.Center.Stride, first = owner.elements.Pointer->Offset;
            for (ulong rest = alive; rest != 0;)
            {
                int i = BitOperations.TrailingZeroCount(rest);
                rest &= rest - 1;
                int j = rest == 0 ? i : BitOperations.TrailingZeroCount(rest);
                rest &= rest - 1;
                nint apart = j - i;
                Sums<L, V> a = new(L.Create(owner.localOrigin ? corner[i + first] : blocks.Origin));
                Sums<L, V> b = new(L.Create(owner.localOrigin ? corner[j + first] : blocks.Origin));
                float* centers = blocks.Center.Origin;
                for (int c = 0; c < channels; c++)
                {
                    float* means = corner + i + (c * channelStride);
                    int* useds = blocks.Used.Origin;
                    for (int row = rows; row > 0; row--, means += stride, centers += blockStride, useds += blockStride)
                    {
                        for (nint x = 0; x < columns; x += L.Count<float>())
                        {
                            V center = L.Load(centers + x), used = L.Load(useds + x);
                            a.Add(means + x, center, used);
                            b.Add(means + apart + x, center, used);
                        }
                    }
                }

                a.StoreTotals(totals + i);
                b.StoreTotals(totals + j);
                V e = default, f = default;
                float* details = corner + i + (channels * channelStride);
                int* inUse = blocks.Used.Origin;
                for (int row = rows; row > 0; row--, details += stride, inUse += blockStride)
                {
                    for (nint x = 0; x < columns; x += L.Count<float>())
                    {
                        V used = L.Load(inUse + x);
                        (e, f) = (L.Add<float>(e, L.And(L.Load(details + x), used)), L.Add<float>(f, L.And(L.Load(details + apart + x), used)));
                    }
                }

                totals[(3 * TileRun.Length) + i] = L.Sum<float>(e);
                totals[(3 * TileRun.Length) + j] = L.Sum<float>(f);
            }
        }
    }
}
