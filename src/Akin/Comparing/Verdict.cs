namespace Akin.Comparing;

/// <summary>Whether two pictures look alike.</summary>
public enum Verdict
{
    /// <summary>Nothing differs by more than anti-aliasing and the tolerance allow.</summary>
    Same,

    /// <summary>Something changed or moved.</summary>
    Different,

    /// <summary>The pictures have different sizes.</summary>
    Size,
}
