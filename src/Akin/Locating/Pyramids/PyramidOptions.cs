using System.Runtime.CompilerServices;

namespace Akin.Locating;

/// <summary>
/// The p-pyramid of a search. Level 0 is the coarsest, and the last level holds the samples themselves: it is level 6 for a template
/// whose longest side is 64 to 127. With <see cref="SearchMethod.Auto"/>, giving these options picks <see cref="SearchMethod.BestFirst"/>.
/// </summary>
public sealed record PyramidOptions
{
    /// <summary>The p of the blocks' norms: a whole number or infinity. Null means the least that the loss allows.</summary>
    public double? Norm { get; init; }

    /// <summary>The level of the first bounds. Null means the first level with 16 blocks. More outliers call for a later one.</summary>
    public int? StartLevel { get; init; }

    /// <summary>
    /// Makes the search approximate: it ranks by this level's bounds, and may miss the best match. Reported costs are still exact.
    /// </summary>
    public int? ApproximateLevel { get; init; }

    /// <summary>Counts how often the loss is evaluated: the paper's robust operations.</summary>
    internal StrongBox<long>? Operations { get; init; }
}
