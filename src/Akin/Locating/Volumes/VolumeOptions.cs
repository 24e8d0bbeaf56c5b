using Akin.Costs;

namespace Akin.Locating;

/// <summary>What to look for in a volume. The defaults find the one best match, if it is a good one.</summary>
public sealed record VolumeOptions : JobOptions
{
    /// <summary>A cost that sums a loss of each difference. The default means <see cref="Cost.Ssd"/>.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <inheritdoc cref="LocateOptions.MinScore"/>
    public double? MinScore { get; init; }

    /// <summary>The most matches to return.</summary>
    public int Top { get; init; } = 1;

    /// <summary>The share of its volume that a match may have in common with a better one, from 0 to 1.</summary>
    public double Overlap { get; init; } = 0.3;

    /// <inheritdoc cref="LocateOptions.Search"/>
    public SearchMethod Search { get; init; }

    /// <inheritdoc cref="LocateOptions.Pyramid"/>
    public PyramidOptions? Pyramid { get; init; }
}
