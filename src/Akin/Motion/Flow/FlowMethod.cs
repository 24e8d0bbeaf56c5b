namespace Akin.Motion;

/// <summary>How the vectors of a flow are chosen.</summary>
public enum FlowMethod
{
    /// <summary>Matches from coarse to fine, checked, filled and refined: the most accurate. It needs no radius.</summary>
    Auto,

    /// <summary>The window of least cost within the radius: exact, and open to every cost.</summary>
    Block,

    /// <summary>A random search for the window of least cost at any distance. It is a heuristic.</summary>
    PatchMatch,

    /// <summary>Alpha-expansion over all vectors within the radius: slow, with even regions and sharp edges.</summary>
    GraphCut,

    /// <summary><see cref="Auto"/> at a quarter of the width and height, for real time. It loses small things.</summary>
    Fast,
}
