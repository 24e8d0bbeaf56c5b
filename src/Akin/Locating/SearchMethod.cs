namespace Akin.Locating;

/// <summary>How a search rules positions out. All methods are exact, and differ only in time.</summary>
public enum SearchMethod
{
    /// <summary>Bounds on whole tiles of positions, and a sweep wherever they do not prune. Nearly always the fastest.</summary>
    Auto,

    /// <summary>The cost at every position. Its time does not depend on what the pictures show.</summary>
    Exhaustive,
}
