using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Turns a field of whole pixels into one of steps. No block's cost rises.</summary>
internal static unsafe class SubpixelSearch
{
    public static void Run(MotionJob job, int steps, Work work)
    {
        EachBlock(job, steps, work.Stage(0, 0.8), (refiner, i) =>
        {
            ref Displacement best = ref job.Field[i];
            best = best with { Dx = best.Dx * steps, Dy = best.Dy * steps };
            for (int step = 1 << BitOperations.Log2((uint)steps / 2); step > 1; step /= 2)
            {
                refiner.TryRing(step, ref best);
            }

            refiner.Descend(ref best);
        });

        // Along an edge, the best whole vector can lie pixels away from the best fraction, which a neighbour has often found.
        using Scratch<Displacement> before = job.Snapshot();
        EachBlock(job, steps, work.Stage(0.8, 1), (refiner, i) =>
        {
            ref Displacement best = ref job.Field[i];
            for (int direction = 0; direction < BlockGrid.Directions; direction++)
            {
                Displacement theirs = before[job.Grid.Neighbor(i, direction)];
                refiner.Try(theirs.Dx, theirs.Dy, ref best);
            }

            if (!best.SameVector(before[i]))
            {
                refiner.Descend(ref best);
            }
        });
    }

    private static void EachBlock(MotionJob job, int steps, Work work, Action<Refiner, int> body) =>
        job.InRuns(job.Grid.Count, job.Grid.Columns, work, (probe, from, to) =>
        {
            using var interpolator = new BlockInterpolator(job.Cost.Second, job.Grid.Side, steps);
            var refiner = new Refiner(probe, interpolator, steps);
            for (int i = from; i < to; i++)
            {
                refiner.Load(job.Grid[i]);
                body(refiner, i);
            }
        });

    private sealed class Refiner(BlockProbe probe, BlockInterpolator interpolator, int steps)
    {
        // Rings overlap, and neighbours agree.
        private readonly List<long> tried = [];

        public void Load(Box block)
        {
            probe.Load(block);
            tried.Clear();
        }

        public void Descend(ref Displacement best)
        {
            int moves = 0;
            while (moves++ < steps && TryRing(1, ref best))
            {
            }
        }

        /// <summary>Tries the eight places around the best, and says whether it moved. Each column shares one horizontal pass.</summary>
        public bool TryRing(int step, ref Displacement best)
        {
            Displacement center = best;
            tried.Add(Key(center.Dx, center.Dy));
            for (int i = 0; i < 9 && best.Cost > 0; i++)
            {
                Try(center.Dx + (((i / 3) - 1) * step), center.Dy + (((i % 3) - 1) * step), ref best);
            }

            return !best.SameVector(center);
        }

        public void Try(int dx, int dy, ref Displacement best)
        {
            if (!probe.Reaches(dx, dy, steps) || (dx == best.Dx && dy == best.Dy) || tried.Contains(Key(dx, dy)))
            {
                return;
            }

            tried.Add(Key(dx, dy));
            probe.Visits++;
            byte* samples = interpolator.Read(probe.Block, dx, dy, out nint stride);
            var candidate = new Displacement(dx, dy, probe.Against(samples, stride, best.Cost));
            best = candidate.Beats(best) ? candidate : best;
        }

        private static long Key(int dx, int dy) => ((long)dx << 32) | (uint)dy;
    }
}
