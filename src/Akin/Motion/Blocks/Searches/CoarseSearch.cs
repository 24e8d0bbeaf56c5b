using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Wide brute force on coarse levels, for the blocks that propagation leaves worst. Those are blocks that were covered, deformed or
/// moved out of the frame, whose best match is a chance one that no neighbour shares, and they hold most of the prediction's error.
/// </summary>
internal static class CoarseSearch
{
    // One candidate from each patch of displacements, so that the few that are kept are not all one minimum.
    private const int PatchSide = 16, SmallestBlock = 4;

    // Small frames take little time, and a few of their blocks can decide the error.
    private const int FewBlocks = 512;

    /// <summary>
    /// The worse a block, the finer and then the farther it looks. With fixed shares, the time hardly depends on the picture.
    /// </summary>
    private static readonly Tier[] Tiers =
    [
        new(Share: 0.35, Level: 2, Radius: 112, Candidates: 3),
        new(Share: 0.07, Level: 1, Radius: 112, Candidates: 5),
        new(Share: 0.015, Level: 2, Radius: 256, Candidates: 4),
    ];

    public static void Run(MotionJob job, CoarseFrame first, CoarseFrame second, Work work)
    {
        using var ranks = new Scratch<long>(job.Grid.Count);
        for (int n = 0; n < Tiers.Length; n++)
        {
            Tier tier = Tiers[n];
            int level = job.Grid.Side < 12 ? 1 : tier.Level;
            int radius = Math.Min(job.Cost.Radius, tier.Radius);
            var coarse = new BlockCost(
                first[level], second[level], Cost.Sad, BlockCost.LargestSide / 2, (radius + (1 << level) - 1) >> level);
            int count = Worst(job, tier.Share, ranks.Span);
            job.InRuns(count, 32, work.Stage((double)n / Tiers.Length, (n + 1.0) / Tiers.Length), (probe, from, to) =>
            {
                using BlockProbe scout = coarse.NewProbe();
                Span<Displacement> kept = stackalloc Displacement[tier.Candidates];
                for (int rank = from; rank < to; rank++)
                {
                    int i = (int)ranks[rank];
                    probe.Load(job.Grid[i]);
                    scout.Load(Shrink(probe.Block, level, coarse.First));
                    Scout(scout, kept);
                    foreach (Displacement candidate in kept)
                    {
                        if (!candidate.IsNone)
                        {
                            Verify(probe, candidate.Dx << level, candidate.Dy << level, ref job.Field[i]);
                        }
                    }
                }
            });
        }
    }

    /// <summary>
    /// Lists the given share of the blocks with the highest cost for each pixel, in raster order, and returns their number.
    /// </summary>
    private static int Worst(MotionJob job, double share, Span<long> blocks)
    {
        // The leading bits of a float are a logarithmic histogram's bin.
        int Bin(int i) => (int)((BitConverter.SingleToUInt32Bits((float)(job.Field[i].Cost / job.Grid[i].Area)) >> 19) & 0xFFF);

        Span<int> histogram = stackalloc int[1 << 12];
        histogram.Clear();
        for (int i = 0; i < blocks.Length; i++)
        {
            histogram[(int)(blocks[i] = Bin(i))]++;
        }

        int least = histogram.Length, count = 0;
        for (int wanted = (int)Math.Ceiling(share * (blocks.Length + FewBlocks)); least > 1 && wanted > 0;)
        {
            wanted -= histogram[--least];
        }

        for (int i = 0; i < blocks.Length; i++)
        {
            if (blocks[i] >= least)
            {
                blocks[count++] = i;
            }
        }

        return count;
    }

    /// <summary>A block on a coarse level, with some of its surroundings if it would be too small to tell places apart.</summary>
    private static Box Shrink(Box block, int level, SearchFrame frame)
    {
        (int x, int width) = Shrink(block.X, block.Width, frame.Width);
        (int y, int height) = Shrink(block.Y, block.Height, frame.Height);
        return new Box(x, y, width, height);

        (int Start, int Length) Shrink(int start, int length, int limit)
        {
            int coarse = Math.Min(limit, Math.Max(SmallestBlock, length >> level));
            return (Math.Clamp(((2 * start) + length - (coarse << level) + (1 << level)) >> (level + 1), 0, limit - coarse), coarse);
        }
    }

    /// <summary>Fills the list with the best of the patches' winners, in order.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Scout(BlockProbe scout, Span<Displacement> kept)
    {
        kept.Fill(Displacement.None);
        Box reach = scout.Reach;
        for (int dy = reach.Y; dy < reach.Bottom; dy += PatchSide)
        {
            for (int dx = reach.X; dx < reach.Right; dx += PatchSide)
            {
                scout.Scan(new Box(dx, dy, Math.Min(PatchSide, reach.Right - dx), Math.Min(PatchSide, reach.Bottom - dy)), ref kept[^1]);
                for (int i = kept.Length - 1; i > 0 && kept[i].Beats(kept[i - 1]); i--)
                {
                    (kept[i], kept[i - 1]) = (kept[i - 1], kept[i]);
                }
            }
        }
    }

    private static void Verify(BlockProbe probe, int dx, int dy, ref Displacement best)
    {
        if (probe.CheapSide > 3)
        {
            probe.Around(dx, dy, ref best);
            return;
        }

        // A small window may not hold the minimum, so the candidate first descends on its own.
        Displacement own = Displacement.None;
        probe.Around(dx, dy, ref own);
        best = own.Beats(best) ? own : best;
    }

    private readonly record struct Tier(double Share, int Level, int Radius, int Candidates);
}
