using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The options of <see cref="DenseMatcher.Match"/>.</summary>
public sealed record DenseOptions : JobOptions
{
    /// <summary>How two windows are compared. The default joins census and gradients, and survives changes of lighting.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>The window around each pixel, or null for 7 x 7 with the default cost and 9 x 9 with another, cut to fit.</summary>
    public WindowSize? Window { get; init; }

    /// <summary>What is done to both pictures first.</summary>
    public Prefilter Prefilter { get; init; }

    /// <summary>The steps in each pixel, from 1 to 16, that are searched between neighbouring offsets.</summary>
    public int Subpixel { get; init; } = 1;

    /// <summary>Asks for the matches of the second picture too. With whole pixels they come from the same pass.</summary>
    public bool WithReverse { get; init; }

    /// <summary>
    /// Lets each tile try only the offsets near those found at a quarter of the size. It is a heuristic: faster over many offsets,
    /// but it can miss a small thing that moves unlike its surroundings.
    /// </summary>
    public bool HeuristicTiles { get; init; }
}
