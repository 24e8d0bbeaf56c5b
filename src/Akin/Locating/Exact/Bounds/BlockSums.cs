using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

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

    // The sums are separate locals, because the JIT keeps a struct of vectors in memory.
    [MethodImpl(Jit.Inline)]
    private static void Add<L, V>(V d, V center, ref V plain, ref V squares, ref V products) where L : struct, ILanes<V> where V : unmanaged
    {
        plain = L.Add<float>(plain, d);
        squares = L.MultiplyAdd<float>(d, d, squares);
        products = L.MultiplyAdd<float>(d, center, products);
    }

    private readonly struct TilesInLanes(BlockSums owner, float* corner, float* totals) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>(), channels = owner.pyramid.Samples.Channels;
            bool four = n == 16;
            (nint Offset, float Center)* start = owner.elements.Pointer, element = start;
            nint perChannel = (nint)(owner.elements.Length / channels);
            float* scene = corner, first = scene + start->Offset;
            V originA = L.Load(first), originB = L.Load(first + n);
            V originC = four ? L.Load(first + (2 * n)) : default, originD = four ? L.Load(first + (3 * n)) : default;
            V plainA = default, squaresA = default, productsA = default, plainB = default, squaresB = default, productsB = default;
            V plainC = default, squaresC = default, productsC = default, plainD = default, squaresD = default, productsD = default;
            V detailA = default, detailB = default, detailC = default, detailD = default;
            for (int c = 0; c < channels; c++)
            {
                // Each channel sums the details anew, which takes no time: the loop waits on its multiply-adds.
                float* sceneDetails = scene + ((channels - c) * owner.pyramid.ChannelStride(owner.level));
                detailA = detailB = detailC = detailD = default;
                if (!owner.localOrigin)
                {
                    originA = originB = originC = originD = L.Create(owner.blocks.Origins[c]);
                }

                for (var end = element + perChannel; element < end; element++)
                {
                    float* means = scene + element->Offset, details = sceneDetails + element->Offset;
                    V center = L.Create(element->Center);
                    Add<L, V>(L.Subtract<float>(L.Load(means), originA), center, ref plainA, ref squaresA, ref productsA);
                    Add<L, V>(L.Subtract<float>(L.Load(means + n), originB), center, ref plainB, ref squaresB, ref productsB);
                    detailA = L.Add<float>(detailA, L.Load(details));
                    detailB = L.Add<float>(detailB, L.Load(details + n));
                    if (four)
                    {
                        detailC = L.Add<float>(detailC, L.Load(details + (2 * n)));
                        detailD = L.Add<float>(detailD, L.Load(details + (3 * n)));
                        Add<L, V>(L.Subtract<float>(L.Load(means + (2 * n)), originC), center, ref plainC, ref squaresC, ref productsC);
                        Add<L, V>(L.Subtract<float>(L.Load(means + (3 * n)), originD), center, ref plainD, ref squaresD, ref productsD);
                    }
                }
            }

            Store<L, V>(plainA, squaresA, productsA, detailA, totals);
            Store<L, V>(plainB, squaresB, productsB, detailB, totals + n);
            if (four)
            {
                Store<L, V>(plainC, squaresC, productsC, detailC, totals + (2 * n));
                Store<L, V>(plainD, squaresD, productsD, detailD, totals + (3 * n));
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Store<L, V>(V plain, V squares, V products, V detail, float* at) where L : struct, ILanes<V> where V : unmanaged
        {
            L.Store(plain, at);
            L.Store(squares, at + TileRun.Length);
            L.Store(products, at + (2 * TileRun.Length));
            L.Store(detail, at + (3 * TileRun.Length));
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
                V plainA = default, squaresA = default, productsA = default, plainB = default, squaresB = default, productsB = default;
                float* centers = blocks.Center.Origin;
                for (int c = 0; c < channels; c++)
                {
                    V originA = L.Create(owner.localOrigin ? corner[i + first] : blocks.Origins[c]);
                    V originB = L.Create(owner.localOrigin ? corner[j + first] : blocks.Origins[c]);
                    float* means = corner + i + (c * channelStride);
                    int* useds = blocks.Used.Origin;
                    for (int row = rows; row > 0; row--, means += stride, centers += blockStride, useds += blockStride)
                    {
                        for (nint x = 0; x < columns; x += L.Count<float>())
                        {
                            V center = L.Load(centers + x), used = L.Load(useds + x);
                            V a = L.Subtract<float>(L.Load(means + x), originA), b = L.Subtract<float>(L.Load(means + apart + x), originB);
                            Add<L, V>(L.And(a, used), center, ref plainA, ref squaresA, ref productsA);
                            Add<L, V>(L.And(b, used), center, ref plainB, ref squaresB, ref productsB);
                        }
                    }
                }

                V detailA = default, detailB = default;
                float* details = corner + i + (channels * channelStride);
                int* inUse = blocks.Used.Origin;
                for (int row = rows; row > 0; row--, details += stride, inUse += blockStride)
                {
                    for (nint x = 0; x < columns; x += L.Count<float>())
                    {
                        V used = L.Load(inUse + x);
                        detailA = L.Add<float>(detailA, L.And(L.Load(details + x), used));
                        detailB = L.Add<float>(detailB, L.And(L.Load(details + apart + x), used));
                    }
                }

                Store<L, V>(plainA, squaresA, productsA, detailA, totals + i);
                Store<L, V>(plainB, squaresB, productsB, detailB, totals + j);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Store<L, V>(V plain, V squares, V products, V detail, float* at) where L : struct, ILanes<V> where V : unmanaged
        {
            at[0] = L.Sum<float>(plain);
            at[TileRun.Length] = L.Sum<float>(squares);
            at[2 * TileRun.Length] = L.Sum<float>(products);
            at[3 * TileRun.Length] = L.Sum<float>(detail);
        }
    }
}
