using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// On a plain surface, the best of many places is the one whose noise happens to fit. So each block gives up its best vector for a more
/// plausible one that costs no more than the noise explains: first the camera's, or none if there is no camera; or else whichever of its
/// neighbours' vectors, and none, the most blocks of the frame have.
/// </summary>
internal sealed unsafe class Coherence
{
    private const int BandRows = 8, Passes = 2;

    /// <summary>The rank of a block that moves with the camera. Other ranks count the blocks that found the same vector.</summary>
    private const int WithCamera = int.MaxValue;

    /// <summary>
    /// Compression leaves noise in patches, which fit by chance far better than single pixels do. So a vector that costs no more than
    /// ordinary noise, and that hardly a neighbour shares, must gain this many times more.
    /// </summary>
    private const double LoneDoubt = 2.2, Ordinary = 1.3;

    private readonly MotionJob job;
    private readonly int steps;
    private readonly double[] limits;
    private readonly int[] ranks;

    private Coherence(MotionJob job, int steps) =>
        (this.job, this.steps, limits, ranks) = (job, steps, new double[job.Grid.Count], new int[job.Grid.Count]);

    /// <summary>For a field in steps. The strength multiplies what a block may lose.</summary>
    public static void Run(MotionJob job, int steps, double strength, CameraMotion? camera, Work work)
    {
        var coherence = new Coherence(job, steps);
        coherence.SetLimits(strength);
        coherence.InBands(work, (price, from, to) => coherence.FollowCamera(price, camera, from, to));
        int stillRank = coherence.Rank();
        for (int pass = 0; pass < Passes; pass++)
        {
            using Scratch<Displacement> before = job.Snapshot();
            int[] ranksBefore = [.. coherence.ranks];
            coherence.InBands(work, (price, from, to) => coherence.Spread(price, before, ranksBefore, stillRank, pass, from, to));
        }
    }

    /// <summary>
    /// Between blocks of n samples of pure noise, the sum of absolute differences varies by about 0.65 / √n of its mean, and that of
    /// squares by twice as much. The best of thousands lies 4 deviations under the mean, and the true place seldom over 2 above it.
    /// A cost far above the frame's usual one is a mismatch and not noise, so it earns no more room, unless costs are normalised.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private void SetLimits(double strength)
    {
        CostKind kind = job.Cost.Kind;
        double noise = kind is CostKind.Ncc or CostKind.SsdNorm ? double.PositiveInfinity : job.CostQuantile(0.25, skipsPerfect: true);
        double power = kind is CostKind.Sad or CostKind.Truncated ? 1 : 2.3;

        // Between its pixels, a frame has up to a third less noise.
        double smoothing = steps > 1 ? 0.15 : 0;
        for (int i = 0; i < limits.Length; i++)
        {
            double area = job.Grid[i].Area, cost = job.Field[i].Cost, share = (4.6 / Math.Sqrt(area)) + smoothing;
            double doubt = cost <= Ordinary * noise * area && double.IsFinite(noise) && IsLone(i) ? LoneDoubt : 1;
            limits[i] = cost + (strength * doubt * power * share * (1 + share) * Math.Min(cost, noise * area));
        }
    }

    [MethodImpl(Jit.Inline)]
    private bool IsLone(int block)
    {
        Displacement own = job.Field[block];
        int alike = 0;
        for (int direction = 0; direction < BlockGrid.Directions; direction++)
        {
            int neighbor = job.Grid.Neighbor(block, direction);
            Displacement theirs = job.Field[neighbor];
            alike += neighbor != block && Math.Abs(theirs.Dx - own.Dx) + Math.Abs(theirs.Dy - own.Dy) <= steps ? 1 : 0;
        }

        return alike < 2;
    }

    private void InBands(Work work, Action<Pricer, int, int> body) =>
        job.InRuns(job.Grid.Count, BandRows * job.Grid.Columns, work, (probe, from, to) =>
        {
            using var interpolator = new BlockInterpolator(job.Cost.Second, job.Grid.Side, steps);
            body(new Pricer(this, probe, interpolator), from, to);
        });

    [MethodImpl(Jit.Kernel)]
    private void FollowCamera(Pricer pricer, CameraMotion? camera, int from, int to)
    {
        (double X, double Y) origin = camera?.Map(0, 0) ?? (0, 0), unit = camera?.Map(1, 0) ?? (1, 0);
        (double cos, double sin) = (unit.X - origin.X - 1, origin.Y - unit.Y);
        for (int i = from; i < to; i++)
        {
            Box block = job.Grid[i];
            (double x, double y) = (block.X + (block.Width / 2.0), block.Y + (block.Height / 2.0));
            int dx = (int)Math.Round(steps * (origin.X + (cos * x) + (sin * y)));
            int dy = (int)Math.Round(steps * (origin.Y + (cos * y) - (sin * x)));
            ranks[i] = pricer.Adopts(i, dx, dy) ? WithCamera : 0;
        }
    }

    /// <summary>Gives each block the rank of its vector, and returns that of no motion, which is above that of a lone vector.</summary>
    [MethodImpl(Jit.Kernel)]
    private int Rank()
    {
        static long Key(in Displacement move) => ((long)move.Dx * 1_000_003) + move.Dy;
        Dictionary<long, int> counts = [];
        foreach (ref readonly Displacement move in job.Field.AsSpan())
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, Key(move), out _)++;
        }

        int still = counts[0] = counts.GetValueOrDefault(0) + 2;
        for (int i = 0; i < ranks.Length; i++)
        {
            ranks[i] = ranks[i] == WithCamera ? WithCamera : counts[Key(job.Field[i])];
        }

        return still;
    }

    /// <summary>Within a band vectors travel at once; from band to band they travel through the last pass's field.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Spread(Pricer pricer, Scratch<Displacement> before, int[] ranksBefore, int stillRank, int pass, int from, int to)
    {
        for (int n = 0; n < to - from; n++)
        {
            int i = pass % 2 == 0 ? from + n : to - 1 - n;
            for (int direction = 0; direction < BlockGrid.Directions && ranks[i] != WithCamera; direction++)
            {
                int neighbor = job.Grid.Neighbor(i, direction);
                (Displacement theirs, int rank) = neighbor >= from && neighbor < to
                    ? (job.Field[neighbor], ranks[neighbor])
                    : (before[neighbor], ranksBefore[neighbor]);
                rank = Math.Min(rank, WithCamera - 1);
                ranks[i] = rank > ranks[i] && pricer.Adopts(i, theirs.Dx, theirs.Dy) ? rank : ranks[i];
            }

            ranks[i] = pass == 0 && stillRank > ranks[i] && pricer.Adopts(i, 0, 0) ? stillRank : ranks[i];
        }
    }

    private sealed class Pricer(Coherence owner, BlockProbe probe, BlockInterpolator interpolator)
    {
        private int loaded = -1;
        private (int Dx, int Dy) refused;

        /// <summary>Gives a block a vector, if that is within its reach and its limit.</summary>
        [MethodImpl(Jit.Kernel)]
        public bool Adopts(int block, int dx, int dy)
        {
            ref Displacement held = ref owner.job.Field[block];
            if (held.Dx == dx && held.Dy == dy)
            {
                return true;
            }

            if (loaded != block)
            {
                probe.Load(owner.job.Grid[loaded = block]);
            }
            else if (refused == (dx, dy))
            {
                return false;
            }

            double limit = owner.limits[block];
            double cost = probe.Reaches(dx, dy, owner.steps)
                ? probe.Against(interpolator.Read(probe.Block, dx, dy, out nint stride), stride, limit)
                : double.NaN;
            (held, refused) = cost <= limit ? (new Displacement(dx, dy, cost), (int.MaxValue, 0)) : (held, (dx, dy));
            return cost <= limit;
        }
    }
}
