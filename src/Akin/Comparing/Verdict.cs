namespace Akin.Comparing;

/// <summary>Whether two pictures look alike.</summary>
public enum Verdict
{
    /// <summary>Nothing differs by more than anti-aliasing, the tolerance and the allowances allow.</summary>
    Same,

    /// <summary>Something changed or moved.</summary>
    Different,

    /// <summary>The pictures have different sizes, by more than <see cref="CompareOptions.SizeSlack"/>.</summary>
    Size,
}
