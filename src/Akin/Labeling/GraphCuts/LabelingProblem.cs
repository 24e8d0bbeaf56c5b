using Akin.Compute;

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

    /// <summary>
    /// The same energy with one site for each block of size x size, where those at the right and bottom may be smaller.
    /// A block's costs and weights are the sums of its pixels' costs and of the weights along its sides.
    /// </summary>
    public LabelingProblem OverBlocks(int size)
    {
        if (size == 1)
        {
            return this;
        }

        int columns = (Width + size - 1) / size, rows = (Height + size - 1) / size;
        int[] right = new int[columns * rows], down = new int[columns * rows];
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++)
            {
                int block = (y / size * columns) + (x / size);
                right[block] = Bounded(right[block] + ((x + 1) % size == 0 ? RightWeight(x, y) : 0));
                down[block] = Bounded(down[block] + ((y + 1) % size == 0 ? DownWeight(x, y) : 0));
            }
        }

        DataTerm sums = (label, row, costs) => SumBlocks(size, label, row, costs);
        return this with { Width = columns, Height = rows, Data = sums, RightWeights = right, DownWeights = down };
    }

    /// <summary>Gives each pixel the label of its block, from a solution of <see cref="OverBlocks"/>.</summary>
    public int[] SpreadBlocks(int[] blockLabels, int size)
    {
        int columns = (Width + size - 1) / size;
        int[] labels = new int[Width * Height];
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++)
            {
                labels[(y * Width) + x] = blockLabels[(y / size * columns) + (x / size)];
            }
        }

        return labels;
    }

    private int Bounded(int weight) => Math.Clamp(weight, 0, MaxEdgeCost / Reach);

    private void SumBlocks(int size, int label, int row, Span<int> sums)
    {
        using var scratch = new Scratch<int>(Width);
        Span<int> costs = scratch.Span;
        sums.Clear();
        for (int y = row * size; y < Math.Min(Height, (row + 1) * size); y++)
        {
            Data(label, y, costs);
            for (int block = 0, x = 0; block < sums.Length; block++)
            {
                long sum = sums[block];
                for (int end = Math.Min(costs.Length, x + size); x < end; x++)
                {
                    sum += costs[x];
                }

                sums[block] = (int)Math.Min(sum, MaxDataCost);
            }
        }
    }
}
