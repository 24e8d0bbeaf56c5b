namespace Akin.Locating;

/// <summary>What a search for one template found.</summary>
public sealed class LocateResult
{
    internal LocateResult(Location[] matches, Location? closest) => (Matches, Closest) = (matches.AsReadOnly(), closest);

    /// <summary>The matches, best first. Of equal costs the topmost, then the leftmost, comes first.</summary>
    public IReadOnlyList<Location> Matches { get; }

    /// <summary>The best match, or null if nothing reached the score.</summary>
    public Location? Best => Matches.Count > 0 ? Matches[0] : null;

    /// <summary>
    /// When nothing was found, the best of the few most promising places. It is a hint, and may not be the best of all positions.
    /// </summary>
    public Location? Closest { get; }
}
