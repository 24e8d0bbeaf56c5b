using System.Numerics;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Pyramids;

/// <summary>One node of a pyramid: a block of one channel. Its order is the number of doublings that made it from a sample.</summary>
internal readonly record struct PyramidBlock(int Order, int Channel, Int3 Corner);

/// <summary>
/// How a template is cut into blocks. The paper's inequality holds for any partition, so where a block would cross the template's edge
/// or its mask, smaller blocks stand in. Each order thus refines the one above it, and the bounds rise.
/// </summary>
/// <param name="Size">The template's size.</param>
/// <param name="Channels">Each channel has blocks of its own.</param>
/// <param name="Mask">Which pixels count, with the slices one below the other, or null for all.</param>
internal sealed record PyramidShape(Int3 Size, int Channels, TemplateMask? Mask)
{
    /// <summary>The order of the largest block. The paper's level m has the order TopOrder - m.</summary>
    public int TopOrder => BitOperations.Log2((uint)Math.Max(Size.X, Math.Max(Size.Y, Size.Z)));

    /// <summary>An axis stops doubling when the template has no room, so a signal's blocks stay one row high.</summary>
    public Int3 BlockSize(int order)
    {
        int Side(int length) => 1 << Math.Min(order, BitOperations.Log2((uint)length));
        return new Int3(Side(Size.X), Side(Size.Y), Side(Size.Z));
    }

    public PyramidBlock[] Partition(int order)
    {
        List<PyramidBlock> blocks = [];
        foreach (Int3 corner in Size.Corners(BlockSize(order)))
        {
            Cover(new PyramidBlock(order, 0, corner), blocks);
        }

        var all = new PyramidBlock[Channels * blocks.Count];
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = blocks[i % blocks.Count] with { Channel = i / blocks.Count };
        }

        return all;
    }

    /// <summary>Whether all of a block lies inside the template and its mask.</summary>
    public bool Counts(PyramidBlock block)
    {
        Int3 size = BlockSize(block.Order), at = block.Corner;
        bool counts = Int3.Min(at + size, Size) == at + size;
        for (int z = at.Z; z < at.Z + size.Z && counts && Mask is { IsFull: false }; z++)
        {
            counts = Mask.Covers(new Box(at.X, (z * Size.Y) + at.Y, size.X, size.Y));
        }

        return counts;
    }

    private void Cover(PyramidBlock block, List<PyramidBlock> blocks)
    {
        if (Counts(block))
        {
            blocks.Add(block);
        }
        else if (block.Order > 0)
        {
            foreach (Int3 offset in Int3.Min(BlockSize(block.Order), Size - block.Corner).Corners(BlockSize(block.Order - 1)))
            {
                Cover(new PyramidBlock(block.Order - 1, 0, block.Corner + offset), blocks);
            }
        }
    }
}
