namespace Akin.Locating;

/// <summary>
/// How a search rules positions out. All methods are exact, and differ only in time.
/// The last three use the p-pyramids of Chen, Chen and Chen, and need a cost that sums a loss which never falls.
/// </summary>
public enum SearchMethod
{
    /// <summary>The bounds that suit the cost, and a sweep wherever they do not prune. Nearly always the fastest.</summary>
    Auto,

    /// <summary>The cost at every position. Its time does not depend on what the pictures show.</summary>
    Exhaustive,

    /// <summary>In reading order, one bound from the starting level, then the full cost (Li and Salari).</summary>
    Successive,

    /// <summary>In reading order, level after level until a bound passes the best cost so far (Lee and Chen).</summary>
    DepthFirst,

    /// <summary>Always refines the position whose bound is least (Chen, Hung and Fuh).</summary>
    BestFirst,
}
