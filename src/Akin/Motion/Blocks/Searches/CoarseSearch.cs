using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Wide brute force on coarse levels, for the blocks that propagation leaves worst. Those are blocks that were covered, deformed or
/// moved out of the frame, whose best match is a chance one that no neighbour shares, and they hold most of the prediction's error.
/// </summary>
internal static class CoarseSearch
{
    private const int SmallestBlock = 4;

    /// <summary>A candidate is tried if, on the coarse level, it costs under this many times what the block's own vector does.</summary>
    private const double Slack = 1.25;

    // Small frames take little time, and a few of their blocks can decide the error.
    private const int FewBlocks = 512;

    /// <summary>
    /// The worse a block, the finer and then the farther it looks. With fixed shares, the time hardly depends on the picture.
    /// </summary>
    private static readonly Tier[] Tiers =
    [
        new(Share: 0.28, Level: 2, Radius: 124, Candidates: 3),
        new(Share: 0.035, Level: 1, Radius: 110, Candidates: 5),
        new(Share: 0.02, Level: 2, Radius: 252, Candidates: 4),
    ];

    public static void Run(MotionJob job, CoarseFrame first, CoarseFrame second, Work work)
    {
        using var ranks = new Scratch<int>(job.Grid.Count);
        var scouts = new Scout?[4];
        try
        {
            for (int n = 0; n < Tiers.Length; n++)
            {
                Tier tier = Tiers[n];
                int level = job.Grid.Side < 12 ? 1 : job.Grid.Side > 2 * Scout.LargestSide ? tier.Level + 1 : tier.Level;
                int radius = (Math.Min(job.Cost.Radius, tier.Radius) + (1 << level) - 1) >> level;
                Plane<byte> plane = first[level];
                if (Math.Min(plane.Width, plane.Height) < SmallestBlock)
                {
                    continue;
                }

                Scout scout = scouts[level] ??= new Scout(plane, second[level], work);
                int count = Worst(job, tier.Share, ranks.Span);
                job.InRuns(count, 32, work.Stage((double)n / Tiers.Length, (n + 1.0) / Tiers.Length), (probe, from, to) =>
                {
                    Span<Displacement> kept = stackalloc Displacement[tier.Candidates];
                    for (int rank = from; rank < to; rank++)
                    {
                        ref Displacement best = ref job.Field[ranks[rank]];
                        Box block = job.Grid[ranks[rank]];
                        (int, int) known = (((2 * best.Dx >> level) + 1) >> 1, ((2 * best.Dy >> level) + 1) >> 1);
                        scout.Search(Shrink(block, level, plane), radius, known, Slack, kept);
                        Verify(probe, block, kept, level, ref best);
                    }
                });
            }
        }
        finally
        {
            Array.ForEach(scouts, scout => scout?.Dispose());
        }
    }

    /// <summary>
    /// Lists the given share of the blocks with the highest cost for each pixel, in raster order, and returns their number.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private static int Worst(MotionJob job, double share, Span<int> blocks)
    {
        float least = Math.Max(job.CostQuantile(1 - (share * (blocks.Length + FewBlocks) / blocks.Length), skipsPerfect: false), 1e-30f);
        int count = 0;
        for (int i = 0; i < blocks.Length; i++)
        {
            blocks[count] = i;
            count += job.CostOfPixel(i) >= least ? 1 : 0;
        }

        return count;
    }

    /// <summary>A block on a coarse level, with some of its surroundings if it would be too small to tell places apart.</summary>
    [MethodImpl(Jit.Kernel)]
    private static Box Shrink(Box block, int level, Plane<byte> plane)
    {
        (int x, int width) = Shrink(block.X, block.Width, plane.Width);
        (int y, int height) = Shrink(block.Y, block.Height, plane.Height);
        return new Box(x, y, width, height);

        (int Start, int Length) Shrink(int start, int length, int limit)
        {
            int coarse = Math.Min(limit, Math.Max(SmallestBlock, (length >> level) + 1)) & -SmallestBlock;
            return (Math.Clamp(((2 * start) + length - (coarse << level) + (1 << level)) >> (level + 1), 0, limit - coarse), coarse);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Verify(BlockProbe probe, Box block, ReadOnlySpan<Displacement> candidates, int level, ref Displacement best)
    {
        Displacement known = best;
        foreach (Displacement candidate in candidates)
        {
            (int dx, int dy) = (candidate.Dx << level, candidate.Dy << level);
            if (candidate.IsNone || Math.Max(Math.Abs(dx - known.Dx), Math.Abs(dy - known.Dy)) <= 2)
            {
                continue;
            }

            if (probe.Block != block)
            {
                probe.Load(block);
            }

            probe.Approach(dx, dy, ref best);
        }
    }

    private readonly record struct Tier(double Share, int Level, int Radius, int Candidates);
}
