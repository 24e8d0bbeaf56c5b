using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The steps of the seeded search, apart from the flood fill, which always runs.</summary>
[Flags]
internal enum SeededSteps
{
    None = 0,
    Features = 1,
    Spots = 2,
    Coarse = 4,
    Relaxation = 8,
    All = Features | Spots | Coarse | Relaxation,
}

/// <summary>
/// Finds good vectors where the picture is distinctive, and spreads them to where it is not: feature matches, brute force at
/// distinctive spots, a flood fill and relaxation. Before the last, the worst blocks get a wide search on coarse levels.
/// </summary>
internal static class SeededSearch
{
    private const int SpotRadius = 16, BlocksPerSpot = 20, BandRows = 16, RelaxationPasses = 3;

    public static void Run(MotionJob job, SeededSteps steps, Work work)
    {
        (CoarseFrame first, CoarseFrame second) = MotionFrame.CoarseFrames(job.First, job.Second, work);
        Displacement?[] hints = steps.HasFlag(SeededSteps.Features)
            ? KeypointMatcher.Match(first.Keypoints, second.Keypoints, work)
            : new Displacement?[first.Keypoints.Count];
        (int Block, Displacement Match)[] seeds = Sow(job, first.Keypoints, hints, steps.HasFlag(SeededSteps.Spots), work.Stage(0, 0.15));
        job.InRuns(job.Grid.Count, BandRows * job.Grid.Columns, work.Stage(0.15, 0.35), (probe, from, to) =>
            FloodFill(job, probe, seeds, from, to, work.Cancellation));
        if (steps.HasFlag(SeededSteps.Relaxation))
        {
            Relax(job, 1, work.Stage(0.35, 0.45));
        }

        if (steps.HasFlag(SeededSteps.Coarse))
        {
            CoarseSearch.Run(job, first, second, work.Stage(0.45, 0.85));
        }

        if (steps.HasFlag(SeededSteps.Relaxation))
        {
            Relax(job, RelaxationPasses, work.Stage(0.85, 1));
        }
    }

    /// <summary>
    /// Steps 1 and 2: the block of a matched feature looks where the feature went. The blocks of the others use brute force, around no
    /// motion and around the nearest match: after a fast pan, the first alone would sow only wrong seeds.
    /// </summary>
    private static (int Block, Displacement Match)[] Sow(MotionJob job, Keypoints features, Displacement?[] hints, bool useSpots, Work work)
    {
        int BlockOf(int feature) => job.Grid.IndexAt(features[feature].X, features[feature].Y);

        int[] matched = [.. Enumerable.Range(0, features.Count).Where(feature => hints[feature] is not null)];
        HashSet<int> taken = [.. matched.Select(BlockOf)];
        IEnumerable<int> spots = Enumerable.Range(0, features.Count).Where(feature => taken.Add(BlockOf(feature)));
        int[] chosen = [.. matched, .. spots.Take(useSpots ? 1 + (job.Grid.Count / BlocksPerSpot) : 0)];
        var seeds = new (int Block, Displacement Match)[chosen.Length];
        job.InRuns(seeds.Length, 32, work, (probe, from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                int feature = chosen[i];
                probe.Load(job.Grid[BlockOf(feature)]);
                Displacement best = probe.Still();
                if (hints[feature] is { } hint)
                {
                    probe.Within(Math.Min(SpotRadius, features.Precision), hint.Dx, hint.Dy, ref best);
                }
                else
                {
                    probe.Within(SpotRadius, 0, 0, ref best);
                    Displacement near = matched.Length > 0 ? hints[features.Nearest(feature, matched)]!.Value : default;
                    if (near.LengthSquared > SpotRadius * SpotRadius / 4)
                    {
                        probe.Within(SpotRadius, near.Dx, near.Dy, ref best);
                    }
                }

                seeds[i] = (BlockOf(feature), best);
            }
        });
        return seeds;
    }

    /// <summary>
    /// Step 3, in one band of rows. The most trusted block spreads first. Trust is how much a vector gains over standing still,
    /// because a low cost alone would let flat blocks, whose vectors mean least, flood the frame.
    /// </summary>
    private static void FloodFill(
        MotionJob job, BlockProbe probe, (int Block, Displacement Match)[] seeds, int from, int to, CancellationToken cancellation)
    {
        (BlockGrid grid, Displacement[] field) = (job.Grid, job.Field);
        var queue = new PriorityQueue<int, float>();
        field.AsSpan(from..to).Fill(Displacement.None);
        foreach ((int block, Displacement match) in seeds)
        {
            if (block >= from && block < to && match.Beats(field[block]))
            {
                Fill(block, match);
            }
        }

        // A band without seeds starts at its edge, from the nearest seed outside.
        if (queue.Count == 0)
        {
            (int block, Displacement match) = seeds.Length == 0
                ? default
                : seeds.MinBy(seed => Math.Max(from - seed.Block, seed.Block - to));
            Fill((block < from ? from : to - grid.Columns) + (block % grid.Columns), match);
        }

        while (queue.TryDequeue(out int block, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int direction = 0; direction < BlockGrid.Directions; direction++)
            {
                int neighbor = grid.Neighbor(block, direction);
                if (neighbor >= from && neighbor < to && field[neighbor].IsNone)
                {
                    Fill(neighbor, field[block]);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        void Fill(int block, Displacement start)
        {
            probe.Load(grid[block]);
            Displacement still = probe.Still(), best = still;
            if (still.Cost > 0)
            {
                probe.TryNear(start.Dx, start.Dy, ref best);
                probe.Around(start.Dx, start.Dy, ref best);
                if (best.LengthSquared == 0 && !probe.Covers(start, still))
                {
                    probe.Around(0, 0, ref best);
                }
            }

            field[block] = best;
            queue.Enqueue(block, still.Cost > 0 ? (float)(best.Cost / still.Cost) : 1);
        }
    }

    /// <summary>
    /// Step 4: each block searches around the vectors of its four neighbours. After the first pass, only around those that changed.
    /// </summary>
    private static void Relax(MotionJob job, int passes, Work work)
    {
        using var older = new Scratch<Displacement>(job.Field.Length);
        older.Span.Fill(Displacement.None);
        for (int pass = 0; pass < passes; pass++)
        {
            using Scratch<Displacement> before = job.Snapshot();
            job.InRuns(job.Grid.Count, 2 * job.Grid.Columns, work.Stage((double)pass / passes, (pass + 1.0) / passes), (probe, from, to) =>
            {
                Span<Displacement> searched = stackalloc Displacement[1 + BlockGrid.Directions];
                for (int i = from; i < to; i++)
                {
                    searched[0] = before[i];
                    for (int direction = 0, count = 1; direction < BlockGrid.Directions; direction++)
                    {
                        int neighbor = job.Grid.Neighbor(i, direction);
                        Displacement theirs = before[neighbor];
                        if (theirs.SameVector(older[neighbor]) || IsCovered(probe, searched[..count], theirs))
                        {
                            continue;
                        }

                        if (count == 1)
                        {
                            probe.Load(job.Grid[i]);
                        }

                        searched[count++] = theirs;
                        probe.Around(theirs.Dx, theirs.Dy, ref job.Field[i]);
                    }
                }
            });
            before.Span.CopyTo(older.Span);
        }
    }

    private static bool IsCovered(BlockProbe probe, ReadOnlySpan<Displacement> searched, in Displacement candidate)
    {
        foreach (ref readonly Displacement center in searched)
        {
            if (probe.Covers(center, candidate))
            {
                return true;
            }
        }

        return false;
    }
}
