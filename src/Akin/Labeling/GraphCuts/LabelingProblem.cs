namespace Akin.Labeling;

/// <summary>
/// Fills in the cost of giving one label to each site of row y, from 0 to <see cref="LabelingProblem.MaxDataCost"/>.
/// It is called on several threads, and must give the same costs every time. The span is scratch memory, with a vector of slack.
/// </summary>
internal delegate void DataTerm(int label, int y, Span<int> costs);

/// <summary>
/// An energy over a grid of sites: the sum of each site's data cost, plus weight * min(distance, Limit) for each pair of 4-neighbours.
/// Labels form a grid of their own: label = row * LabelColumns + column, and distance = |columns apart| + |rows apart|.
/// </summary>
internal sealed record LabelingProblem(int Width, int Height, int LabelColumns, DataTerm Data)
{
    /// <summary>Greater data costs count as this. With <see cref="MaxEdgeCost"/>, it keeps every capacity under 2^31.</summary>
    public const int MaxDataCost = 1 << 29;

    /// <summary>The most that a weight times the limit may be. Greater weights are cut down.</summary>
    public const int MaxEdgeCost = 1 << 26;

    /// <summary>Above 1 for labels in two dimensions, such as motion vectors.</summary>
    public int LabelRows { get; init; } = 1;

    /// <summary>The distance at which the smoothness cost stops growing. 1 is the Potts model.</summary>
    public int Limit { get; init; } = 1;

    /// <summary>The weight of every edge that has none of its own.</summary>
    public int Weight { get; init; }

    /// <summary>The weight between (x, y) and (x + 1, y), at y * Width + x. The last column is ignored.</summary>
    public int[]? RightWeights { get; init; }

    /// <summary>The weight between (x, y) and (x, y + 1), at y * Width + x. The last row is ignored.</summary>
    public int[]? DownWeights { get; init; }

    /// <summary>For each label, whether a solver offers it to the sites. Null offers all. A start may hold any label.</summary>
    public bool[]? Offered { get; init; }

    public int LabelCount => LabelColumns * LabelRows;

    /// <summary>The limit, or the greatest distance between two labels if that is less.</summary>
    public int Reach => Math.Max(1, Math.Min(Limit, LabelColumns + LabelRows - 2));

    public int RightWeight(int x, int y) => x + 1 < Width ? Bounded(RightWeights?[(y * Width) + x] ?? Weight) : 0;

    public int DownWeight(int x, int y) => y + 1 < Height ? Bounded(DownWeights?[(y * Width) + x] ?? Weight) : 0;

    private int Bounded(int weight) => Math.Clamp(weight, 0, MaxEdgeCost / Reach);
}
