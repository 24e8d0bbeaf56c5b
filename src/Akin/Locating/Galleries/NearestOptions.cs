using Akin.Costs;

namespace Akin.Locating;

/// <summary>How a gallery is searched.</summary>
public sealed record NearestOptions : JobOptions
{
    /// <summary>How a picture is compared with the query. The default is that of <see cref="LocateOptions"/>.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>How many neighbours to return, if the gallery has that many.</summary>
    public int Top { get; init; } = 1;

    /// <summary>Whether to match luma even when all pictures have colour.</summary>
    public bool Gray { get; init; }

    /// <summary>How pictures are ruled out. Every method gives the same answer.</summary>
    public SearchMethod Search { get; init; }

    /// <inheritdoc cref="LocateOptions.Pyramid"/>
    public PyramidOptions? Pyramid { get; init; }

    internal void Validate()
    {
        Cost.RequireWindowSum(Cost, dense: false);
        new LocateOptions { Cost = Cost, Top = Top, Search = Search, Pyramid = Pyramid }.Validate();
    }
}
