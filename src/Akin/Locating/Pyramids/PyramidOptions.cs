using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Locating;

/// <summary>
/// The p-pyramid of a search. Level 0 is the coarsest, and the last level holds the samples themselves: it is level 6 for a template
/// whose longest side is 64 to 127, unless <see cref="Shrink"/> is given. With <see cref="SearchMethod.Auto"/>, giving these options picks
/// <see cref="SearchMethod.BestFirst"/>.
/// </summary>
public sealed record PyramidOptions
{
    private const int MaxShrink = 16;

    /// <summary>The p of the blocks' norms: a whole number or infinity. Null means the least that the loss allows.</summary>
    public double? Norm { get; init; }

    /// <summary>The level of the first bounds. Null means the first level with 16 blocks. More outliers call for a later one.</summary>
    public int? StartLevel { get; init; }

    /// <summary>
    /// Makes the search approximate: it ranks by this level's bounds, and may miss the best match. Reported costs are still exact.
    /// </summary>
    public int? ApproximateLevel { get; init; }

    /// <summary>
    /// How many nodes across and down join into one of the next coarser level: each from 1 to 16, but not both 1. Null means 2 x 2.
    /// The slices of a volume always join in twos.
    /// </summary>
    public WindowSize? Shrink { get; init; }

    /// <summary>Counts how often the loss is evaluated: the paper's robust operations.</summary>
    internal StrongBox<long>? Operations { get; init; }

    internal static bool IsAskedFor(SearchMethod method, PyramidOptions? options) =>
        method >= SearchMethod.Successive || options is not null;

    /// <summary>Why a search cannot be run as asked, or null.</summary>
    internal static string? FaultOf(Cost cost, SearchMethod method, PyramidOptions? options)
    {
        if (!Enum.IsDefined(method))
        {
            return $"{method} is not a search method.";
        }

        Loss? loss = cost.IsLoss ? new Loss(cost, 1) : null;
        return !IsAskedFor(method, options) ? null
            : method == SearchMethod.Exhaustive ? "The exhaustive search has no pyramid. Leave out the norm, the shrink and the levels."
            : loss is null
                ? $"A pyramid search needs a cost that sums a loss of each difference, and {cost.Name} does not. " +
                    "Choose a cost such as ssd or tukey, or the search auto."
            : !loss.IsMonotone
                ? $"The cost {cost.Name} is not monotone: it falls to 0 beyond 3 sigma, so no bound can prune it. " +
                    "Choose the search auto or exhaustive, or the cost trimmed."
            : options?.Norm is { } p && !(p >= loss.FeasibleP && p == Math.Floor(p))
                ? FormattableString.Invariant(
                    $"The norm for {cost.Name} is infinity or a whole number of at least {loss.FeasibleP}, not {p}.")
            : options?.Shrink is { } shrink && Math.Max(shrink.Width, shrink.Height) is 1 or > MaxShrink
                ? $"The shrink is from 1 to {MaxShrink} along each axis, and above 1 along one, such as 2x2 or 3x1, not {shrink}."
            : options?.StartLevel > options?.ApproximateLevel ? "The start-level must not be greater than the approximate-level."
            : null;
    }

    /// <summary>For windows of a size. The method <c>auto</c> means best-first, where the loss allows it.</summary>
    internal static PyramidPlan Settle(Loss? loss, Int3 size, int channels, SearchMethod method, PyramidOptions? options)
    {
        TreeWalk walk = method switch
        {
            SearchMethod.Exhaustive => TreeWalk.Exhaustive,
            SearchMethod.Successive => TreeWalk.Successive,
            SearchMethod.DepthFirst => TreeWalk.DepthFirst,
            _ => TreeWalk.BestFirst,
        };
        var request = new PyramidRequest(walk, options?.Norm, options?.StartLevel, options?.ApproximateLevel, options?.Operations);
        return new PyramidPlan(loss, new PyramidShape(size, channels, options?.Shrink), request);
    }
}
