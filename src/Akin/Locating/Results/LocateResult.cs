using Akin.Imaging;

namespace Akin.Locating;

/// <summary>What a search for one template found.</summary>
public sealed class LocateResult
{
    internal LocateResult(Location[] bestFirst, Location? closest, MatchOrder order = MatchOrder.Score) => (Matches, Best, Closest) = (
        Array.AsReadOnly(order == MatchOrder.Position ? ReadingOrder.Of(bestFirst, match => match) : bestFirst),
        bestFirst.FirstOrDefault(),
        closest);

    /// <summary>
    /// The matches, best first unless <see cref="LocateOptions.Sort"/> says otherwise. Of equal costs the topmost, then the leftmost, comes
    /// first.
    /// </summary>
    public IReadOnlyList<Location> Matches { get; }

    /// <summary>The best match, or null if nothing was found.</summary>
    public Location? Best { get; }

    /// <summary>
    /// When nothing was found, the best candidate that was refused. If there was none, it is the best of the few most promising places:
    /// a hint, which may not be the best of all positions.
    /// </summary>
    public Location? Closest { get; }

    /// <summary>
    /// Where <see cref="Closest"/> shows something else than the template, in the scene. Empty unless confirming looked at it.
    /// </summary>
    public IReadOnlyList<Box> Differences { get; internal init; } = [];

    /// <summary>Sentences about what makes the answer doubtful, such as a template with no pattern.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether <see cref="Closest"/> was a match, until another template fitted there better.</summary>
    internal bool IsOutbid { get; init; }

    /// <summary>A sentence or two for people.</summary>
    public override string ToString() =>
        Best is not null ? (Matches.Count == 1 ? $"Found at {Best}." : $"{Matches.Count} matches. The best is at {Best}.")
        : Closest is null ? "Not found."
        : IsOutbid ? $"Not found. Another template fits better at {Closest}."
        : Differences.Count == 0 ? $"Not found. The closest is at {Closest}."
        : FormattableString.Invariant($"Not found. Nearly there at {Closest.X:0.##},{Closest.Y:0.##}, but ") + (
            Differences[0].Area >= 0.9 * Closest.Width * Closest.Height ? "it differs all over."
            : $"it differs in {string.Join(" and ", Differences.Take(3))}"
                + (Differences.Count > 3 ? $" and {Differences.Count - 3} more." : "."));
}
