using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Matches the cells of each picture in the other, on a pyramid (after Hu, Song and Li, 2016). The top level is so small that the
/// search covers all of it, so no radius is needed.
/// </summary>
internal static class CoarseToFine
{
    /// <summary>On every level, a cell is 4 x 4 pixels. So the grid of cells is the level after next.</summary>
    public const int CellBits = 2;

    private const int TopSide = 48;

    /// <summary>A neighbour that moves otherwise costs up to 300. A wrong patch costs about 7,000 if it has texture.</summary>
    private const int Smoothness = 50, SmoothnessLimit = 6;

    /// <summary>What a vector as long as the picture pays. Without it, a region can lock on to a far repeat of its pattern.</summary>
    private const float CostOfCrossing = 3000;

    public static int LevelsFor(int width, int height)
    {
        int levels = CellBits + 1;
        while (Math.Max(width, height) >> (levels - 1) > TopSide)
        {
            levels++;
        }

        return levels;
    }

    /// <summary>The matches from the first picture and those from the second, in whole pixels.</summary>
    public static MatchPair Match(FlowFrames frames, int? radius, Work work)
    {
        MatchPair? coarser = null;
        for (int level = frames.Levels - 1; level >= 0; level--)
        {
            using MatchPair? parents = coarser;
            coarser = MatchLevel(frames, level, parents, radius ?? int.MaxValue, work);
            work.Report(Math.Pow(0.3, level));
        }

        return coarser!;
    }

    private static MatchPair MatchLevel(FlowFrames frames, int level, MatchPair? parents, int radius, Work work)
    {
        using Plane<ushort> first = GradientPatches.Describe(frames.First[level], work);
        using Plane<ushort> second = GradientPatches.Describe(frames.Second[level], work);
        Plane<ushort>[] gradients = [first, second];
        var pair = new MatchPair(first.Width, first.Height, CellBits);
        int reach = (int)Math.Min((radius + (1L << level) - 1) >> level, Math.Max(first.Width, first.Height));
        var plain = new SearchPass(reach)
        {
            Smoothness = Smoothness,
            SmoothnessLimit = SmoothnessLimit,
            LengthCost = CostOfCrossing / Math.Max(first.Width, first.Height),
        };
        void Run(Func<int, SearchPass> passOf) => pair.ForBands(work, (side, top, bottom) =>
            GradientPatches.Search(pair[side], gradients[side], gradients[1 - side], passOf(side), top, bottom));

        Run(side => plain with { Starts = true, Parents = parents?[side] });

        // The small levels cost little, so they search at random too, and for longer.
        int passes = parents is null ? 8 : level >= 2 ? 4 : level == 1 ? 3 : 2;
        for (int number = 0; number < passes; number++)
        {
            SearchPass pass = plain with { Number = number, RandomReach = level >= 2 ? reach : 0, DescendsAll = number == 0 };
            if (number == 1 && level > 0 && parents is not null)
            {
                var strays = new StrayIndex[2];
                work.For(2, side => strays[side] = new StrayIndex(gradients[side], pair[side], pair[1 - side]));
                Run(side => pass with { Strays = (strays[side], strays[1 - side]) });
                Array.ForEach(strays, index => index.Dispose());
            }
            else
            {
                Run(_ => pass);
            }
        }

        return pair;
    }
}
