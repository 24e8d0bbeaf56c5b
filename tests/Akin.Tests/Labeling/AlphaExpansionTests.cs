using Akin.Compute;
using Akin.Labeling;

namespace Akin.Tests.Labeling;

[Trait("Kind", "Kernel")]
public class AlphaExpansionTests
{
    [Fact]
    public void Every_move_is_the_best_of_all_expansions()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            int width = random.Next(1, 5), height = random.Next(1, (8 / width) + 1);
            LabelingProblem problem = RandomProblem(random, width, height, scale: seed % 3 == 0 ? 1 << 20 : 1);
            int[] labels = RandomLabels(random, problem);
            using var moves = new ExpansionMoves(problem, labels, keepFlows: seed % 4 != 0, Work.OneThread);
            Assert.Equal(Energy(problem, labels), moves.Energy);
            for (int move = 0; move < 12; move++)
            {
                int offered = random.Next(problem.LabelCount);
                long least = Enumerable.Range(0, 1 << labels.Length)
                    .Min(set => Energy(problem, [.. labels.Select((label, site) => ((set >> site) & 1) != 0 ? offered : label)]));
                moves.Expand(offered, Work.OneThread);
                labels = moves.Labels();
                Assert.True(least == moves.Energy && least == Energy(problem, labels), $"seed {seed}, move {move}");
            }
        }
    }

    [Theory]
    [InlineData(16, 37, 1)]
    [InlineData(47, 50, 1 << 20)]
    [InlineData(1550, 66, 1)]
    public void The_energy_never_rises_and_threads_and_kept_flows_change_nothing(int width, int height, int scale)
    {
        var random = new Random(width);
        LabelingProblem problem = RandomProblem(random, width, height, scale);
        int[] start = RandomLabels(random, problem);
        LabelingSolution solution = AlphaExpansion.Minimize(problem, Work.OneThread, start, maxCycles: 2);
        Assert.Equal(Energy(problem, start), solution.Energies[0]);
        Assert.Equal(Energy(problem, solution.Labels), solution.Energy);
        Assert.Equal(solution.Energies.OrderDescending(), solution.Energies);

        int[] half = AlphaExpansion.Minimize(problem, new Work(3), start, maxCycles: 1).Labels;
        Assert.True(solution.Labels.AsSpan().SequenceEqual(AlphaExpansion.Minimize(problem, new Work(3), half, maxCycles: 1).Labels));
    }

    [Fact]
    public void A_finished_solution_cannot_be_improved()
    {
        LabelingProblem problem = RandomProblem(new Random(5), 30, 40, 1);
        LabelingSolution solution = AlphaExpansion.Minimize(problem, Work.AllCores);
        Assert.Equal(solution.Labels, AlphaExpansion.Minimize(problem, Work.AllCores, solution.Labels).Labels);
    }

    [Fact]
    public void The_greatest_costs_do_not_overflow()
    {
        DataTerm data = (label, y, costs) => costs.Fill((label + y) % 3 == 0 ? 0 : int.MaxValue);
        var problem = new LabelingProblem(20, 20, 5, data) { Weight = int.MaxValue, Limit = int.MaxValue };
        LabelingSolution solution = AlphaExpansion.Minimize(problem, Work.OneThread, RandomLabels(new Random(1), problem));
        Assert.Equal(Energy(problem, solution.Labels), solution.Energy);
    }

    [Fact]
    public void Cancelling_stops_the_moves()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        var problem = new LabelingProblem(8, 8, 1000, (label, _, costs) =>
        {
            costs.Fill(1000 - label);
            if (++calls == 40)
            {
                source.Cancel();
            }
        });
        Assert.Throws<OperationCanceledException>(() => AlphaExpansion.Minimize(problem, new Work(1, source.Token)));
        Assert.InRange(calls, 40, 48);
    }

    private static int[] RandomLabels(Random random, LabelingProblem problem) =>
        [.. Enumerable.Range(0, problem.Width * problem.Height).Select(_ => random.Next(problem.LabelCount))];

    private static LabelingProblem RandomProblem(Random random, int width, int height, int scale)
    {
        int columns = random.Next(2, 5), rows = random.Next(1, 3);
        int[] Values(int count, int limit) => [.. Enumerable.Range(0, count).Select(_ => random.Next(limit * scale))];
        int[] data = Values(width * height * columns * rows, 30);
        return new(width, height, columns, (label, y, costs) => data.AsSpan(((label * height) + y) * width, width).CopyTo(costs))
        {
            LabelRows = rows,
            Limit = random.Next(1, 5),
            RightWeights = Values(width * height, 10),
            DownWeights = Values(width * height, 10),
        };
    }

    private static long Energy(LabelingProblem problem, int[] labels)
    {
        int width = problem.Width, columns = problem.LabelColumns;
        long Apart(int a, int b) =>
            Math.Min(problem.Limit, Math.Abs((a % columns) - (b % columns)) + Math.Abs((a / columns) - (b / columns)));
        int[] costs = new int[width];
        long sum = 0;
        for (int y = 0; y < problem.Height; y++)
        {
            for (int label = 0; label < problem.LabelCount; label++)
            {
                problem.Data(label, y, costs);
                for (int x = 0, site = y * width; x < width; x++, site++)
                {
                    if (labels[site] == label)
                    {
                        sum += Math.Min(costs[x], LabelingProblem.MaxDataCost);
                        sum += x + 1 < width ? problem.RightWeight(x, y) * Apart(label, labels[site + 1]) : 0;
                        sum += y + 1 < problem.Height ? problem.DownWeight(x, y) * Apart(label, labels[site + width]) : 0;
                    }
                }
            }
        }

        return sum;
    }
}
