namespace Akin.Locating;

/// <summary>The order in which matches are listed.</summary>
public enum MatchOrder
{
    /// <summary>Best first.</summary>
    Score,

    /// <summary>Row by row from the top, and each row from the left. Matches that share half of their height are in one row.</summary>
    Position,
}
