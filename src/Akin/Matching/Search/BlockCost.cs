using System.Diagnostics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A cost settled for one pair of frames. All threads share it, and each takes its own probe.</summary>
internal sealed class BlockCost
{
    /// <summary>The largest block, from which the kernels' accumulators take their bounds.</summary>
    public const int LargestSide = 64;

    /// <summary>Settles the cost for blocks of at most a given side that move by at most the radius, if there is one.</summary>
    public BlockCost(SearchFrame first, SearchFrame second, Cost cost, int maxSide, int? radius = null)
    {
        Debug.Assert(cost.IsLoss || cost.IsMoment || cost.Kind == CostKind.Zsad);
        Debug.Assert(maxSide <= LargestSide && first.Format == second.Format);
        (First, Second, Kind, MaxSide) = (first, second, cost.Kind, maxSide);
        Radius = Math.Min(radius ?? int.MaxValue, Math.Max(second.Width, second.Height));
        Loss = cost.IsLoss ? new Loss(cost, first.Format.SampleType.FullScale()) : null;
        bool isWhole = Kind is CostKind.Sad or CostKind.Ssd || (Kind == CostKind.Truncated && double.IsInteger(Loss!.Parameter));
        if (Loss is not null && !isWhole && first.IsBytes)
        {
            Table = new LossTable(Loss);
        }
        else if (Loss is not null && !isWhole && first.Format.SampleType == SampleType.UInt16)
        {
            Loss.Tabulate(WideTable = new double[ushort.MaxValue + 1]);
        }
    }

    public SearchFrame First { get; }

    public SearchFrame Second { get; }

    public CostKind Kind { get; }

    public int MaxSide { get; }

    public int Radius { get; }

    public Loss? Loss { get; }

    /// <summary>For 8-bit samples, a loss whose values are not whole numbers.</summary>
    public LossTable? Table { get; }

    /// <summary>The same for 16-bit samples.</summary>
    public double[]? WideTable { get; }

    public bool HasIntervalBound => Loss is { IsMonotone: true };

    public BlockProbe NewProbe()
    {
        var maker = new ProbeMaker(this);
        if (Loss is null || First.IsBytes)
        {
            Lanes.Run(maker);
        }
        else
        {
            LossLanes.Run(Loss, maker);
        }

        return maker.Probe;
    }

    private sealed class ProbeMaker(BlockCost cost) : IKernel, ILossKernel
    {
        public BlockProbe Probe { get; private set; } = null!;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged => Probe = cost switch
        {
            { Kind: CostKind.Zsad } => new CenteredProbe<L, V>(cost),
            { Loss: null } => new MomentProbe<L, V>(cost),
            { Table: { } table } => new ByteLossProbe<L, V, StaircaseLoss<L, V>>(cost, new(table)),
            { Kind: CostKind.Sad } => new ByteLossProbe<L, V, AbsoluteLoss<L, V>>(cost, default),
            { Kind: CostKind.Ssd } => new ByteLossProbe<L, V, SquaredLoss<L, V>>(cost, default),
            _ => new ByteLossProbe<L, V, TruncatedLoss<L, V>>(cost, new((byte)Math.Min(255, cost.Loss.Parameter))),
        };

        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes =>
            Probe = new FloatLossProbe<L, V, TLoss>(cost, loss);
    }
}
