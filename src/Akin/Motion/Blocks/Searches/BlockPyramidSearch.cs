using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The exact methods by p-pyramids (Chen et al., section IV.C). All blocks of a band of rows share the frames' planes.</summary>
internal static unsafe class BlockPyramidSearch
{
    public static void Run(MotionJob job, SearchMethod method, PyramidOptions? options, Work work)
    {
        (BlockGrid grid, BlockCost cost) = (job.Grid, job.Cost);
        PyramidPlan plan = PyramidOptions.Settle(cost.Loss, new Int3(grid.Side, grid.Side, 1), cost.First.Format.Channels, method, options);

        // Bands overlap by twice the radius, so they are at least that tall.
        long rowsThatFit = NormPlanes.UsualFloats / 2 / ((plan.Orders[0] + 1L) * plan.Shape.Channels * grid.Width);
        int bandRows = (int)(Math.Max(rowsThatFit - cost.Radius, 2L * cost.Radius) / grid.Side) + 1;
        PyramidBlock[][] whole = plan.Partitions(null);
        for (int row = 0; row < grid.Rows; row += bandRows)
        {
            int top = row * grid.Side, rows = Math.Min(bandRows, grid.Rows - row), bottom = Math.Min(grid.Height, top + (rows * grid.Side));
            int above = Math.Max(0, top - cost.Radius), start = row * grid.Columns;
            float magnitude = 0;
            using NormPlanes first = Load(cost.First, top, bottom, plan, ref magnitude, work);
            using NormPlanes second = Load(cost.Second, above, Math.Min(grid.Height, bottom + cost.Radius), plan, ref magnitude, work);
            double[] slacks = NormPlanes.Slacks(plan.Shape, plan.Norm, magnitude);
            Work stage = work.Stage((double)row / grid.Rows, (double)(row + rows) / grid.Rows);
            job.InRuns(rows * grid.Columns, grid.Columns, stage, (probe, from, to) =>
            {
                for (int i = start + from; i < start + to; i++)
                {
                    probe.Load(grid[i]);
                    (Box block, Box reach) = (probe.Block, probe.Reach);
                    TemplateLevel[] levels = Array.ConvertAll(
                        block.Area == plan.Shape.Size.Volume ? whole : plan.Partitions(new Box(0, 0, block.Width, block.Height).Contains),
                        blocks => TemplateLevel.Of(blocks, first, new Int3(block.X, block.Y - top, 0)));
                    var goal = new BestVector(probe, plan.IsApproximate);
                    (Int3, Int3) slab = (new Int3(reach.X, reach.Y, 0), new Int3(reach.Width, reach.Height, 1));
                    using var tree = new WindowTree(second, slab, levels, slacks, plan, cost.Loss!, goal)
                    {
                        First = new Int3(block.X + reach.X, block.Y + reach.Y - above, 0),
                    };
                    tree.Search(plan.Walk, work.Serial);
                    job.Field[i] = goal.Finish();
                }
            });
        }
    }

    /// <summary>The planes of some rows. They have room for a whole block, even where the frame has not.</summary>
    [MethodImpl(Jit.Kernel)]
    private static NormPlanes Load(SearchFrame frame, int top, int bottom, PyramidPlan plan, ref float magnitude, Work work)
    {
        (int side, int channels) = (plan.Shape.Size.X, plan.Shape.Channels);
        var size = new Int3(Math.Max(side, frame.Width), Math.Max(side, bottom - top), 1);
        var planes = new NormPlanes(plan.Shape, size, plan.Norm, plan.Orders[0]);
        float greatest = frame.IsBytes ? byte.MaxValue : magnitude;
        for (int line = 0; line < (bottom - top) * channels; line++)
        {
            (int y, int channel) = Math.DivRem(line, channels);
            Span<float> row = planes.SampleRow(channel, y)[..frame.Width];
            byte* bytes = frame.At(0, top + y);
            for (int x = 0, at = channel; x < row.Length; x++, at += channels)
            {
                row[x] = frame.IsBytes ? bytes[at] : ((float*)bytes)[at];
                greatest = Math.Abs(row[x]) > greatest ? Math.Abs(row[x]) : greatest;
            }
        }

        // Beyond this, the squares in a norm could overflow.
        if ((magnitude = greatest) > 1e12f)
        {
            planes.Dispose();
            throw new ArgumentException("A pyramid search takes samples within ±1e12. Scale the frames down, or choose the search auto.");
        }

        planes.Build(work);
        return planes;
    }

    /// <summary>Prices each site that the bounds leave, or in the approximate mode only the one with the least bound.</summary>
    private sealed class BestVector(BlockProbe probe, bool isApproximate) : Goal
    {
        private Displacement best = isApproximate ? Displacement.None : probe.Still();

        public override double Limit => best.Cost;

        public override void Offer(Int3 site, double lower, double upper)
        {
            if (!isApproximate)
            {
                probe.Try(site.X, site.Y, ref best);
            }
            else if (new Displacement(site.X, site.Y, lower) is var bound && bound.Beats(best))
            {
                best = bound;
            }
        }

        public Displacement Finish()
        {
            if (isApproximate)
            {
                (Displacement promising, best) = (best, probe.Still());
                probe.TryNear(promising.Dx, promising.Dy, ref best);
            }

            return best;
        }
    }
}
