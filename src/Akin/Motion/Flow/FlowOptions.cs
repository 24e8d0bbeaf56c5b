using Akin.Costs;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The options of <see cref="OpticalFlow.Estimate"/>. The defaults need no tuning.</summary>
public sealed record FlowOptions : JobOptions
{
    /// <summary>How the vectors are chosen.</summary>
    public FlowMethod Method { get; init; }

    /// <summary>The most pixels that a vector may reach along each axis, or null for the method's default.</summary>
    public int? Radius { get; init; }

    /// <summary>How two windows are compared, for every method but <see cref="FlowMethod.Auto"/>.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>The window around each pixel, or null for the method's default. <see cref="FlowMethod.Auto"/> takes none.</summary>
    public WindowSize? Window { get; init; }

    /// <summary>The steps in each pixel that block matching and PatchMatch search, up to 16. The refinement goes finer anyway.</summary>
    public int Subpixel { get; init; } = 1;

    /// <summary>
    /// Lets each tile of <see cref="FlowMethod.Block"/> try only the vectors near those found at a quarter of the size.
    /// It is a heuristic: faster over a wide search, but it can miss a small thing.
    /// </summary>
    public bool HeuristicTiles { get; init; }

    /// <summary>Strays the bare matches, with no check, fill, filter or refinement.</summary>
    public bool Raw { get; init; }
}
