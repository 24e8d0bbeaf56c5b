using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>One pair of frames, and the field that the searches improve.</summary>
internal sealed class MotionJob
{
    private long visits;
    private FeatureMatches? features;

    public MotionJob(MotionFrame first, MotionFrame second, MotionOptions options)
    {
        (First, Second, Grid) = (first, second, new BlockGrid(first.Samples.Width, first.Samples.Height, options.BlockSize));
        int? radius = options.Radius ?? (options.Method == MotionMethod.Exhaustive ? MotionOptions.DefaultRadius : null);
        Cost cost = options.Cost.Kind == CostKind.Auto ? Costs.Cost.Sad : options.Cost;
        Cost = new BlockCost(first.Samples, second.Samples, cost, options.BlockSize, radius);
        (Field, SeedRadius) = (new Displacement[Grid.Count], options.SeedRadius);
    }

    public MotionFrame First { get; }

    public MotionFrame Second { get; }

    public BlockGrid Grid { get; }

    public BlockCost Cost { get; }

    public Displacement[] Field { get; }

    /// <inheritdoc cref="MotionOptions.SeedRadius"/>
    public int SeedRadius { get; }

    public long Visits => visits;

    public (CoarseFrame First, CoarseFrame Second) CoarseFrames(Work work) => MotionFrame.CoarseFrames(First, Second, work);

    /// <summary>They are matched when they are first asked for.</summary>
    public FeatureMatches Features(Work work)
    {
        if (features is null)
        {
            (CoarseFrame first, CoarseFrame second) = CoarseFrames(work);
            features = FeatureMatches.Between(first, second, work);
        }

        return features;
    }

    /// <summary>Hands out runs of items, each run with a probe of its own. The runs are the same for every thread count.</summary>
    public void InRuns(int count, int runLength, Work work, Action<BlockProbe, int, int> body)
    {
        int done = 0;
        work.Bands(count, runLength, (from, to) =>
        {
            using BlockProbe probe = Cost.NewProbe();
            body(probe, from, to);
            Interlocked.Add(ref visits, probe.Visits);
            work.Report((double)Interlocked.Add(ref done, to - from) / count);
        });
    }

    /// <summary>Calls the body with each block loaded into a probe, left to right within a row.</summary>
    public void EachBlock(Work work, Action<BlockProbe, int> body) => InRuns(Grid.Count, Grid.Columns, work, (probe, from, to) =>
    {
        for (int i = from; i < to; i++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            probe.Load(Grid[i]);
            body(probe, i);
        }
    });

    [MethodImpl(Jit.Inline)]
    public float CostOfPixel(int block) => (float)Field[block].Cost / Grid[block].Area;

    /// <summary>The cost for each pixel that a share of the blocks stay under, rounded down by up to 6%.</summary>
    [MethodImpl(Jit.Kernel)]
    public float CostQuantile(double share, bool skipsPerfect)
    {
        // The leading bits of a float are a logarithmic histogram's bin.
        const int Shift = 19, Bins = 1 << 12;
        Span<int> histogram = stackalloc int[Bins];
        histogram.Clear();
        for (int i = 0; i < Field.Length; i++)
        {
            histogram[(BitConverter.SingleToInt32Bits(CostOfPixel(i)) >> Shift) & (Bins - 1)]++;
        }

        int bin = 0, perfect = skipsPerfect ? histogram[0] : 0;
        double wanted = perfect + (share * (Field.Length - perfect));
        for (int below = histogram[0]; below <= wanted && below < Field.Length;)
        {
            below += histogram[++bin];
        }

        return BitConverter.Int32BitsToSingle(bin << Shift);
    }

    /// <summary>A copy of the field, from which one pass reads the neighbours, so that the order of the blocks cannot matter.</summary>
    public Scratch<Displacement> Snapshot()
    {
        var copy = new Scratch<Displacement>(Field.Length);
        Field.CopyTo(copy.Span);
        return copy;
    }
}
