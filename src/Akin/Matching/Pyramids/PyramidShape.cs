using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One node of a pyramid: a block of one channel. Its order is the number of joinings that made it from a sample.</summary>
internal readonly record struct PyramidBlock(int Order, int Channel, Int3 Corner);

/// <summary>
/// How a template is cut into blocks. The paper's inequality holds for any partition, so where a block would cross the template's edge
/// or its mask, smaller blocks stand in. Each order thus refines the one above it, and the bounds rise.
/// </summary>
internal sealed record PyramidShape
{
    private readonly Int3[] blockSizes;

    /// <summary>A block joins as many of the order below as the shrink says, and two slices. Each channel has blocks of its own.</summary>
    public PyramidShape(Int3 size, int channels, WindowSize? shrink = null)
    {
        (Size, Channels, Shrink) = (size, channels, shrink ?? 2);

        // An axis stops growing when the template has no room, so a signal's blocks stay one row high.
        static int Grown(int side, int factor, int length) => (long)side * factor <= length ? side * factor : side;
        List<Int3> sizes = [];
        for (Int3 block = Int3.One; sizes.Count == 0 || block != sizes[^1];)
        {
            sizes.Add(block);
            block = new Int3(Grown(block.X, Shrink.Width, size.X), Grown(block.Y, Shrink.Height, size.Y), Grown(block.Z, 2, size.Z));
        }

        blockSizes = [.. sizes];
    }

    public Int3 Size { get; }

    public int Channels { get; }

    public WindowSize Shrink { get; }

    /// <summary>Whether all pixels of a box count, with the slices one below the other. Null means that all do.</summary>
    public Func<Box, bool>? Mask { get; init; }

    /// <summary>The order of the largest block. The paper's level m has the order TopOrder - m.</summary>
    public int TopOrder => blockSizes.Length - 1;

    public Int3 BlockSize(int order) => blockSizes[order];

    [MethodImpl(Jit.Kernel)]
    public PyramidBlock[] Partition(int order)
    {
        List<PyramidBlock> blocks = new((int)(Channels * Size.Volume / BlockSize(order).Volume));
        Cover(order, default, Size, blocks);
        for (int i = 0, count = blocks.Count; i < (Channels - 1) * count; i++)
        {
            blocks.Add(blocks[i] with { Channel = blocks[i].Channel + 1 });
        }

        return [.. blocks];
    }

    /// <summary>Whether all of a block lies inside the template and its mask.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Counts(PyramidBlock block)
    {
        Int3 size = BlockSize(block.Order), at = block.Corner;
        bool counts = at.X + size.X <= Size.X && at.Y + size.Y <= Size.Y && at.Z + size.Z <= Size.Z;
        for (int z = at.Z; Mask is not null && counts && z < at.Z + size.Z; z++)
        {
            counts = Mask(new Box(at.X, (z * Size.Y) + at.Y, size.X, size.Y));
        }

        return counts;
    }

    [MethodImpl(Jit.Kernel)]
    private void Cover(int order, Int3 from, Int3 to, List<PyramidBlock> blocks)
    {
        Int3 size = BlockSize(order);
        for (int z = from.Z; z < to.Z; z += size.Z)
        {
            for (int y = from.Y; y < to.Y; y += size.Y)
            {
                for (int x = from.X; x < to.X; x += size.X)
                {
                    var block = new PyramidBlock(order, 0, new Int3(x, y, z));
                    if (Counts(block))
                    {
                        blocks.Add(block);
                    }
                    else if (order > 0)
                    {
                        Cover(order - 1, block.Corner, Int3.Min(block.Corner + size, Size), blocks);
                    }
                }
            }
        }
    }
}
