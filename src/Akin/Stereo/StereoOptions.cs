using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>The options of <see cref="StereoMatcher.Match"/>. The defaults need no tuning.</summary>
public sealed record StereoOptions : JobOptions
{
    /// <summary>How the disparities are chosen.</summary>
    public StereoMethod Method { get; init; }

    /// <summary>The disparities to search, or null to estimate them. A range wider than the pictures is cut to fit.</summary>
    public DisparityRange? Range { get; init; }

    /// <summary>How two windows are compared, for <see cref="StereoMethod.Block"/>.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>The window of <see cref="StereoMethod.Block"/>, or null for its default.</summary>
    public WindowSize? Window { get; init; }

    /// <summary>What <see cref="StereoMethod.Block"/> does to both pictures first, or null for whatever suits the cost.</summary>
    public Prefilter? Prefilter { get; init; }

    /// <summary>The steps in each pixel that <see cref="StereoMethod.Block"/> searches. With 1, it fits between whole pixels.</summary>
    public int Subpixel { get; init; } = 1;

    /// <summary>
    /// Lets each tile of <see cref="StereoMethod.Block"/> try only the disparities near those found at a quarter of the size.
    /// It is a heuristic: faster over a wide search, but it can miss a small thing.
    /// </summary>
    public bool HeuristicTiles { get; init; }

    /// <summary>
    /// Whether rows that are off by a few pixels are measured and corrected: see <see cref="StereoResult.Alignment"/>.
    /// A <see cref="Raw"/> match never corrects them.
    /// </summary>
    public bool AlignRows { get; init; } = true;

    /// <summary>Returns the bare least-cost disparities, with no check, fill, filter or fit.</summary>
    public bool Raw { get; init; }

    /// <summary>Leaves the disparities that are not trusted as NaN, instead of filling them from their surroundings.</summary>
    public bool KeepHoles { get; init; }

    /// <summary>Asks for <see cref="StereoResult.Right"/>.</summary>
    public bool WithRight { get; init; }

    /// <summary>Asks for <see cref="StereoResult.Costs"/>.</summary>
    public bool WithCosts { get; init; }

    /// <summary>Asks for <see cref="StereoResult.Confidence"/>.</summary>
    public bool WithConfidence { get; init; }
}
