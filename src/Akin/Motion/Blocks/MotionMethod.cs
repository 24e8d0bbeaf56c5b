namespace Akin.Motion;

/// <summary>How each block's vector is searched for.</summary>
public enum MotionMethod
{
    /// <summary>A heuristic that spreads confident matches across the frame. It predicts about as well as a wide exact search.</summary>
    Seeded,

    /// <summary>A heuristic: a random start, propagation and random search, from a fixed seed.</summary>
    PatchMatch,

    /// <summary>Exact within a radius.</summary>
    Exhaustive,

    /// <summary>Exact over the whole frame.</summary>
    Global,
}
