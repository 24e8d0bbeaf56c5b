using Akin.Costs;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>What to look for, and how. The defaults find the one best match, if it is a good one.</summary>
public sealed record LocateOptions : JobOptions
{
    /// <summary>How a window is compared with the template. The default sees colour and contrast, and tolerates JPEG noise.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>The least score that counts as found, from 0 to 1. Null means 0.9, or less for shape and robust losses.</summary>
    /// <remarks>Giving one turns confirming off, unless <see cref="Confirm"/> is <see cref="ConfirmMode.On"/>.</remarks>
    public double? MinScore { get; init; }

    /// <summary>Whether look-alikes are refused. By default they are, and a true match may score under 0.9.</summary>
    public ConfirmMode Confirm { get; init; }

    /// <summary>Whether to return every local best that reaches the score, and not only the best.</summary>
    public bool All { get; init; }

    /// <summary>The most matches to return. Null means one, or with <see cref="All"/> no limit.</summary>
    public int? Top { get; init; }

    /// <summary>The share of the smaller box that two matches may have in common, from 0 to 1.</summary>
    public double Overlap { get; init; } = 0.3;

    /// <summary>The part of the scene that a match must lie in, clipped to it. Results keep the whole scene's coordinates.</summary>
    public Box? Region { get; init; }

    /// <summary>
    /// A picture of the template's size. A pixel counts where the mask, and the template's own alpha, reach half of their greatest value.
    /// </summary>
    public Picture? Mask { get; init; }

    /// <summary>Boxes of the template, in its own coordinates, whose pixels do not count.</summary>
    public IReadOnlyList<Box> Ignore { get; init; } = [];

    /// <summary>Pixels of the template that have this colour, within two levels, do not count.</summary>
    public (byte Red, byte Green, byte Blue)? MaskColor { get; init; }

    /// <summary>
    /// Whether the templates of <see cref="Locator.LocateEach"/> compete: of matches that overlap, only the best is kept.
    /// </summary>
    public bool Exclusive { get; init; }

    /// <summary>The order of <see cref="LocateResult.Matches"/>. <see cref="Top"/> always keeps the best.</summary>
    public MatchOrder Sort { get; init; }

    /// <summary>Whether to match luma even when both pictures have colour.</summary>
    public bool Gray { get; init; }

    /// <summary>How positions are ruled out. Every method gives the same answer.</summary>
    public SearchMethod Search { get; init; }

    /// <summary>The norm and the levels of a pyramid search, or null for the defaults.</summary>
    public PyramidOptions? Pyramid { get; init; }

    /// <summary>
    /// The sizes to try, as size in the scene over size in the template, such as <c>(0.5, 2)</c>. Null means only 1.
    /// The search is then a heuristic, but still finds whatever the plain search finds if 1 is in the range.
    /// </summary>
    public (double Min, double Max)? Scale { get; init; }

    /// <summary>
    /// The angles to try, in degrees counter-clockwise, such as <c>(-180, 180)</c> or <c>(170, 190)</c>. Null means only 0.
    /// The search is then a heuristic, but still finds whatever the plain search finds if 0 is in the range.
    /// </summary>
    public (double Min, double Max)? Angle { get; init; }

    /// <summary>
    /// The stretches to try, as the scale along the template's width over that along its height, such as <c>(0.8, 1.25)</c>.
    /// Null means only 1. The search is then a heuristic, as with <see cref="Scale"/>.
    /// </summary>
    public (double Min, double Max)? Aspect { get; init; }

    /// <summary>
    /// The share of a match's box, from 0 to 1, that may lie beyond the edge of the scene or region. Such a match is judged by the rest,
    /// and found by a heuristic.
    /// </summary>
    public double Outside { get; init; }

    /// <summary>Whether to place matches to a fraction of a pixel. A scale, angle or aspect implies it.</summary>
    public bool Subpixel { get; init; }

    internal bool HasRange => Scale is not null || Angle is not null || Aspect is not null;

    /// <summary>Whether the exact search alone will not do.</summary>
    internal bool SearchesPoses => HasRange || Outside > 0 || Cost.Kind == CostKind.Shape;

    internal bool Confirms => Confirm == ConfirmMode.On || (Confirm == ConfirmMode.Auto && Cost.Kind == CostKind.Auto && MinScore is null);

    internal int MatchLimit => Top ?? (All ? int.MaxValue : 1);

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Cost);
        ArgumentNullException.ThrowIfNull(Ignore);
        string? fault =
            Cost.IsDenseOnly ? $"The cost {Cost.Name} is for dense matching. Locate with auto, ncc, ssd or a robust loss."
            : MinScore is not (null or (>= 0 and <= 1)) ? FormattableString.Invariant($"The min-score runs from 0 to 1, not {MinScore}.")
            : !Enum.IsDefined(Confirm) ? $"Confirming is auto, on or off, not {Confirm}."
            : !Enum.IsDefined(Sort) ? $"Matches are sorted by score or position, not {Sort}."
            : Top < 1 ? $"The top count must be at least 1, not {Top}."
            : Overlap is not (>= 0 and <= 1) ? FormattableString.Invariant($"The overlap runs from 0 to 1, not {Overlap}.")
            : Outside is not (>= 0 and <= 1) ? FormattableString.Invariant($"The outside share runs from 0 to 1, not {Outside}.")
            : Cost.Kind == CostKind.Shape && (Search != SearchMethod.Auto || Pyramid is not null)
                ? "The cost shape has a search of its own. Leave out the search method and the pyramid's options."
            : PyramidOptions.FaultOf(Cost, Search, Pyramid) is { } searchFault ? searchFault
            : Scale is ( <= 0, _) ? FormattableString.Invariant($"A scale must be above 0, not {Scale.Value.Min}. A usual range is 0.5:2.")
            : Aspect is ( <= 0, _)
                ? FormattableString.Invariant($"An aspect must be above 0, not {Aspect.Value.Min}. A usual range is 0.8:1.25.")
            : FaultOf(Scale, "scale", "0.5:2") ?? FaultOf(Aspect, "aspect", "0.8:1.25")
                ?? FaultOf(Angle, "angle", "-30:30, or 170:190 to pass 180");
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    private static string? FaultOf((double Min, double Max)? range, string name, string example) =>
        range is not var (min, max) || (double.IsFinite(max - min) && min <= max) ? null
        : FormattableString.Invariant(
            $"The {name} range needs two finite numbers, the lower first, not {min}:{max}. Write it like {example}.");
}
