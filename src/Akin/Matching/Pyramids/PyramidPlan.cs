using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The ways through a <see cref="SearchTree"/>.</summary>
internal enum TreeWalk
{
    Exhaustive,
    Successive,
    DepthFirst,
    BestFirst,
}

/// <summary>What a caller asks of a pyramid search. Null means the default.</summary>
internal readonly record struct PyramidRequest(
    TreeWalk Walk, double? Norm = null, int? StartLevel = null, int? ApproximateLevel = null, StrongBox<long>? Operations = null);

/// <summary>The settled options of a pyramid search: the strategy, the norm, and the orders of block that it visits.</summary>
internal sealed class PyramidPlan
{
    private const int BlocksAtDefaultStart = 16;

    private readonly StrongBox<long>? operations;

    /// <summary>Without a loss that never falls, the walk is exhaustive.</summary>
    public PyramidPlan(Loss? loss, PyramidShape shape, PyramidRequest request)
    {
        Walk = loss is { IsMonotone: true } ? request.Walk : TreeWalk.Exhaustive;
        (Shape, Norm, operations) = (shape, request.Norm ?? loss?.FeasibleP ?? 1, request.Operations);

        int OrderOf(int level, string name) => level >= 0 && level <= shape.TopOrder
            ? shape.TopOrder - level
            : throw new ArgumentException($"The {name} runs from 0 to {shape.TopOrder} for windows of this size, not {level}.");
        int last = request.ApproximateLevel is { } stop ? OrderOf(stop, "approximate-level") : 0;
        int first = request.StartLevel is { } start ? OrderOf(start, "start-level") : Walk == TreeWalk.Exhaustive ? 0 : shape.TopOrder;
        while (request.StartLevel is null && first > 0 && shape.Size.Volume < BlocksAtDefaultStart * shape.BlockSize(first).Volume)
        {
            first--;
        }

        first = Math.Max(first, last);
        Orders = [.. Enumerable.Range(last, first - last + 1).Reverse()
            .Where(order => Walk != TreeWalk.Successive || order == first || order == last)];
    }

    public PyramidShape Shape { get; }

    public TreeWalk Walk { get; }

    public double Norm { get; }

    /// <summary>From the largest blocks to the smallest.</summary>
    public int[] Orders { get; }

    public bool IsApproximate => Orders[^1] > 0;

    /// <summary>The blocks of each step, for the pixels that a mask lets count, or for all.</summary>
    public PyramidBlock[][] Partitions(Func<Box, bool>? mask)
    {
        PyramidShape masked = Shape with { Mask = mask };
        List<PyramidBlock[]> kept = [];
        for (int i = Orders.Length - 1; i >= 0; i--)
        {
            // A ragged mask can leave a level nearly as long as the next, and then it saves nothing.
            PyramidBlock[] blocks = masked.Partition(Orders[i]);
            if (kept.Count == 0 || blocks.Length <= 0.7 * kept[0].Length)
            {
                kept.Insert(0, blocks);
            }
        }

        return [.. kept];
    }

    public void Count(long evaluations)
    {
        if (operations is not null)
        {
            Interlocked.Add(ref operations.Value, evaluations);
        }
    }
}
