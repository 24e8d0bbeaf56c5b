using Akin.Compute;

namespace Akin.Labeling;

/// <summary>A label for each site, row by row, and the energy at the start and after each cycle over the labels.</summary>
internal sealed record LabelingSolution(int[] Labels, IReadOnlyList<long> Energies)
{
    public long Energy => Energies[^1];
}

/// <summary>
/// Alpha-expansion (Boykov, Veksler and Zabih, 2001): each label in turn is offered to all sites at once, and a minimum cut picks the
/// set of takers that lowers the energy most. The energy never rises, and the result is the same for every thread count.
/// </summary>
internal static class AlphaExpansion
{
    /// <summary>Lowers the energy until no move helps, or until a limit is met.</summary>
    /// <param name="problem">The energy.</param>
    /// <param name="work">Threads, cancellation and progress.</param>
    /// <param name="start">A label for each site, which is not changed. Null starts from label 0.</param>
    /// <param name="maxCycles">The most times that each label is offered. With 0, only the start's energy is found.</param>
    /// <param name="tolerance">Stops after a cycle that took less than this share off the energy.</param>
    public static LabelingSolution Minimize(
        LabelingProblem problem, Work work, int[]? start = null, int maxCycles = int.MaxValue, double tolerance = 0)
    {
        using var moves = new ExpansionMoves(problem, start, keepFlows: maxCycles > 1, work);
        List<long> energies = [moves.Energy];
        int[] order = Array.FindAll(SpreadOrder(problem.LabelCount), label => problem.Offered?[label] ?? true);
        int settled = 0;
        for (int cycle = 0; cycle < maxCycles && settled < order.Length; cycle++)
        {
            // The number of cycles is not known, and each is quicker than the last, so each gets half of what is left of the bar.
            Work stage = work.Stage(1 - Math.Pow(0.5, cycle), cycle + 1 == maxCycles ? 1 : 1 - Math.Pow(0.5, cycle + 1));
            for (int i = 0; i < order.Length && settled < order.Length; i++)
            {
                settled = moves.Expand(order[i], work) ? 1 : settled + 1;
                stage.Report((i + 1.0) / order.Length);
            }

            energies.Add(moves.Energy);
            if (energies[^2] - energies[^1] < tolerance * energies[^2])
            {
                break;
            }
        }

        work.Report(1);
        return new LabelingSolution(moves.Labels(), energies);
    }

    /// <summary>About how much memory <see cref="Minimize"/> takes, beside the data term's own.</summary>
    public static long BytesFor(int width, int height, long labelCount) => ExpansionMoves.BytesFor(width, height, labelCount);

    /// <summary>The labels in bit-reversed order, so that every site is soon offered one near its own.</summary>
    private static int[] SpreadOrder(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        int[] keys = [.. order.Select(label => Enumerable.Range(0, 31).Sum(bit => ((label >> bit) & 1) << (30 - bit)))];
        Array.Sort(keys, order);
        return order;
    }
}
