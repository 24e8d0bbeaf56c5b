using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// PatchMatch on blocks: a random start, then passes in alternating directions in which a block tries the vectors of the neighbours
/// before it, and random ones at halving distances from its own.
/// </summary>
internal static class PatchMatchSearch
{
    private const int Passes = 6, BandRows = 8;

    public static void Run(MotionJob job, Work work)
    {
        BlockGrid grid = job.Grid;
        job.EachBlock(work.Stage(0, 0.05), (probe, i) =>
        {
            var random = new SeededRandom((ulong)i);
            job.Field[i] = probe.Still();
            TryRandom(probe, probe.Reach, ref random, ref job.Field[i]);
        });
        for (int pass = 1; pass <= Passes; pass++)
        {
            // Within a band vectors travel at once; from band to band they travel through the last pass's field.
            using Scratch<Displacement> before = job.Snapshot();
            Work stage = work.Stage(0.05 + (0.95 * (pass - 1) / Passes), 0.05 + (0.95 * pass / Passes));
            job.InRuns(grid.Count, BandRows * grid.Columns, stage, (probe, from, to) =>
            {
                int backward = 1 - (pass % 2);
                for (int n = 0; n < to - from; n++)
                {
                    int i = backward == 1 ? to - 1 - n : from + n;
                    work.Cancellation.ThrowIfCancellationRequested();
                    probe.Load(grid[i]);
                    ref Displacement best = ref job.Field[i];
                    for (int direction = backward; direction < BlockGrid.Directions; direction += 2)
                    {
                        int neighbor = grid.Neighbor(i, direction);
                        Displacement theirs = neighbor >= from && neighbor < to ? job.Field[neighbor] : before[neighbor];
                        probe.TryNear(theirs.Dx, theirs.Dy, ref best);
                    }

                    var random = new SeededRandom(((ulong)pass << 32) | (uint)i);
                    for (int radius = job.Cost.Radius; radius > 0 && best.Cost > 0; radius /= 2)
                    {
                        var near = new Box(best.Dx - radius, best.Dy - radius, (2 * radius) + 1, (2 * radius) + 1);
                        TryRandom(probe, near.Intersect(probe.Reach), ref random, ref best);
                    }

                    // Six random tries in the last ring would miss one of its eight places half of the time.
                    if (pass % 3 == 0)
                    {
                        probe.Around(best.Dx, best.Dy, ref best);
                    }
                }
            });
        }
    }

    private static void TryRandom(BlockProbe probe, Box window, ref SeededRandom random, ref Displacement best) =>
        probe.Try(window.X + random.Below(window.Width), window.Y + random.Below(window.Height), ref best);
}
