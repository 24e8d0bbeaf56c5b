using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The best offset of every pixel. It and its cost are NaN where every offset leaves the other picture.</summary>
public sealed class DenseResult
{
    internal DenseResult(MatchMaps forward, MatchMaps? reverse)
    {
        (Flow, Costs) = (new FlowField(forward.Dx, forward.Dy!), forward.Costs!);
        (ReverseFlow, ReverseCosts) = (reverse is null ? null : new FlowField(reverse.Dx, reverse.Dy!), reverse?.Costs);
    }

    /// <summary>For each pixel of the first picture, the offset to its match in the second.</summary>
    public FlowField Flow { get; }

    /// <summary>The least cost of each pixel of the first picture, as a grey float picture.</summary>
    public Picture Costs { get; }

    /// <summary>With <see cref="DenseOptions.WithReverse"/>: for each pixel of the second picture, the offset to its match.</summary>
    public FlowField? ReverseFlow { get; }

    /// <summary>With <see cref="DenseOptions.WithReverse"/>: the least cost of each pixel of the second picture.</summary>
    public Picture? ReverseCosts { get; }

    /// <summary>The size, and the directions that were matched.</summary>
    public override string ToString() =>
        $"{Costs.SizeText} best offsets with their costs{(ReverseFlow is null ? "" : ", in both directions")}.";
}
