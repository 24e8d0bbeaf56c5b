namespace Akin.Locating;

/// <summary>A picture of a gallery, and how near it is to a query.</summary>
public sealed record Neighbor
{
    internal Neighbor(int index, double score, double cost) => (Index, Score, Cost) = (index, score, cost);

    /// <summary>The picture's place in the list that the gallery was made from.</summary>
    public int Index { get; }

    /// <summary>From 0 to 1 (identical).</summary>
    public double Score { get; }

    /// <summary>The value of the cost itself. Lower is better.</summary>
    public double Cost { get; }
}
