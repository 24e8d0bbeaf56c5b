using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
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
    private const int SpotRadius = 16, BlocksPerSpot = 40, BandRows = 9, RelaxationPasses = 3;

    /// <summary>A neighbour's vector that costs over this many times a block's own seldom has a better one near it.</summary>
    private const double Promising = 1.4;

    public static void Run(MotionJob job, SeededSteps steps, Work work)
    {
        (CoarseFrame first, CoarseFrame second) = job.CoarseFrames(work);
        (int Block, Displacement Match)[] seeds = Sow(job, job.Features(work), steps, work.Stage(0, 0.15));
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
    /// Steps 1 and 2: the block of a matched feature looks where the feature went. The blocks of the others use brute force, around the
    /// vector of the nearest match: after a fast pan, a search around no motion would sow only wrong seeds.
    /// </summary>
    private static (int Block, Displacement Match)[] Sow(MotionJob job, FeatureMatches features, SeededSteps steps, Work work)
    {
        PointMatch[] matches = steps.HasFlag(SeededSteps.Features) ? features.Matches : [];
        List<(int Block, Displacement Match)> guesses = [];
        bool[] taken = new bool[job.Grid.Count];
        void Guess(double x, double y, PointMatch match)
        {
            int block = job.Grid.IndexAt((int)x, (int)y);
            taken[block] = true;
            guesses.Add((block, new Displacement((int)(match.ToX - match.X), (int)(match.ToY - match.Y), 0)));
        }

        Array.ForEach(matches, match => Guess(match.X, match.Y, match));
        int most = matches.Length + (steps.HasFlag(SeededSteps.Spots) ? 1 + (job.Grid.Count / BlocksPerSpot) : 0);
        foreach ((double x, double y) in features.Unmatched)
        {
            if (guesses.Count < most && !taken[job.Grid.IndexAt((int)x, (int)y)])
            {
                Guess(x, y, Nearest(matches, x, y));
            }
        }

        (int Block, Displacement Match)[] seeds = [.. guesses];
        int precision = (int)Math.Min(SpotRadius, (0.6 * features.Tolerance) + 0.5);
        job.InRuns(seeds.Length, 32, work, (probe, from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                (int block, Displacement guess) = seeds[i];
                probe.Load(job.Grid[block]);
                seeds[i].Match = probe.Still();
                probe.TryNear(guess.Dx, guess.Dy, ref seeds[i].Match);
                probe.Within(i < matches.Length ? precision : SpotRadius, guess.Dx, guess.Dy, ref seeds[i].Match);
            }
        });
        return seeds;
    }

    /// <summary>In city blocks. With no matches, it is one that stands still.</summary>
    [MethodImpl(Jit.Kernel)]
    private static PointMatch Nearest(PointMatch[] matches, double x, double y)
    {
        (PointMatch nearest, double least) = (default, double.PositiveInfinity);
        foreach (ref readonly PointMatch match in matches.AsSpan())
        {
            if (Math.Abs(match.X - x) + Math.Abs(match.Y - y) is var distance && distance < least)
            {
                (nearest, least) = (match, distance);
            }
        }

        return nearest;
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
            if (job.SeedRadius > 0)
            {
                probe.Within(job.SeedRadius, start.Dx, start.Dy, ref best);
            }
            else if (still.Cost > 0)
            {
                probe.Around(start.Dx, start.Dy, ref best);
                if (best.LengthSquared == 0 && !start.Covers(still))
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
                Relax(job, probe, before.Span, older.Span, from, to));
            before.Span.CopyTo(older.Span);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Relax(
        MotionJob job, BlockProbe probe, ReadOnlySpan<Displacement> before, ReadOnlySpan<Displacement> older, int from, int to)
    {
        Span<Displacement> tried = stackalloc Displacement[1 + BlockGrid.Directions];
        int columns = job.Grid.Columns;
        for (int i = from, column = 0; i < to; i++, column = column + 1 < columns ? column + 1 : 0)
        {
            tried[0] = before[i];
            int count = 1;
            ReadOnlySpan<int> neighbors = [column > 0 ? i - 1 : -1, column + 1 < columns ? i + 1 : -1, i - columns, i + columns];
            foreach (int neighbor in neighbors)
            {
                if ((uint)neighbor >= before.Length || IsCovered(tried[..count], before[neighbor])
                    || before[neighbor].SameVector(older[neighbor]))
                {
                    continue;
                }

                if (count == 1)
                {
                    probe.Load(job.Grid[i]);
                }

                Displacement theirs = tried[count++] = before[neighbor], rival = Displacement.None;
                probe.TryNear(theirs.Dx, theirs.Dy, ref rival);
                if (job.SeedRadius > 0)
                {
                    probe.Within(job.SeedRadius, theirs.Dx, theirs.Dy, ref job.Field[i]);
                }
                else if (rival.Cost <= Promising * job.Field[i].Cost)
                {
                    probe.Approach(theirs.Dx, theirs.Dy, ref job.Field[i]);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static bool IsCovered(ReadOnlySpan<Displacement> tried, in Displacement candidate)
    {
        foreach (ref readonly Displacement center in tried)
        {
            if (center.Covers(candidate))
            {
                return true;
            }
        }

        return false;
    }
}
