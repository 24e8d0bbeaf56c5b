using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>How an exact search skips work. Every way gives the same field.</summary>
internal enum Pruning
{
    /// <summary>The fastest of the others for the radius and the cost.</summary>
    Auto,

    /// <summary>Every displacement is scanned, and only given up once its partial sum has lost.</summary>
    None,

    /// <summary>Displacements fall to the bound from the sums of the block's quarters, and the rest are scanned.</summary>
    Quarters,

    /// <summary>Tiles of displacements fall to the interval bound, and the rest are scanned.</summary>
    Intervals,

    /// <summary>Large tiles fall to the interval bound, and single displacements to the bound from cell sums.</summary>
    Cells,

    /// <summary>Over the whole frame, a nearest-neighbour tree over the cell sums.</summary>
    Tree,
}

/// <summary>The methods <c>exhaustive</c> and <c>global</c>, which differ only in their reach.</summary>
internal static class FullSearch
{
    // In a smaller frame, building the tree takes longer than it saves.
    private const int TreePixels = 500_000;

    // Within a shorter radius, a scan ends before the cells are summed.
    private const int SievedRadius = 8;

    public static void Run(MotionJob job, Pruning pruning, Work work)
    {
        BlockCost cost = job.Cost;
        bool isQuickToScan = cost is { First.IsBytes: true, Table: null };
        bool useIntervals = cost.HasIntervalBound && pruning switch
        {
            Pruning.Auto => cost.Radius > (!isQuickToScan ? 4 : cost.Kind == CostKind.Truncated ? 16 : 32),
            _ => pruning is not (Pruning.None or Pruning.Quarters),
        };

        // Bounds prune against the best so far, so a wide search first takes the time to start well.
        bool isSeeded = useIntervals && cost.Radius > 40;
        if (isSeeded)
        {
            SeededSearch.Run(job, SeededSteps.All & ~SeededSteps.Coarse, work.Stage(0, 0.02));
        }

        bool useCells = CellSums.Serves(cost) && pruning switch
        {
            Pruning.Auto => cost.Radius >= SievedRadius,
            _ => pruning is not (Pruning.None or Pruning.Intervals),
        };
        using CellSums? cells = useCells ? new CellSums(cost, coarse: !useIntervals, work) : null;
        bool useTree = cost.Radius >= Math.Max(job.Grid.Width, job.Grid.Height) - 1 && ProjectionTree.Fits(cost.Second)
            && (pruning == Pruning.Tree || (pruning == Pruning.Auto && job.Grid.Width * job.Grid.Height >= TreePixels));
        using ProjectionTree? tree = useTree && useIntervals && cells is not null ? new ProjectionTree(cost, cells, work) : null;
        int smallest = cells is not null ? 32 : cost.First.IsBytes ? 8 : 4;
        int largest = Math.Max(smallest, cost.Radius > 200 ? 64 : cost.Radius > 24 ? 32 : 8);
        using IntervalSearch? intervals = useIntervals ? new IntervalSearch(cost.Second, smallest, largest, cells, work) : null;
        job.EachBlock(work.Stage(isSeeded ? 0.02 : 0, 1), (probe, i) =>
        {
            Displacement best = isSeeded ? job.Field[i] : probe.Still();
            if (probe.Block.X > 0)
            {
                probe.TryNear(job.Field[i - 1].Dx, job.Field[i - 1].Dy, ref best);
            }

            // Only a shorter vector can beat a perfect match.
            Box window = best.Cost > 0 ? probe.Reach : probe.Reach.Intersect(Displacement.Within((int)Math.Sqrt(best.LengthSquared)));
            if (tree is not null && probe.Block.Area == job.Grid.Side * job.Grid.Side)
            {
                tree.Search(probe, ref best);
            }
            else if (intervals is not null)
            {
                intervals.Search(probe, window, ref best);
            }
            else if (cells is not null)
            {
                CellSieve.Search(cells, probe, window, ref best);
            }
            else
            {
                probe.Scan(window, ref best);
            }

            job.Field[i] = best;
        });
    }
}
