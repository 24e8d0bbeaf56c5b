using Akin.Compute;
using Akin.Labeling;

namespace Akin.Tests.Labeling;

[Trait("Kind", "Kernel")]
public unsafe class GridGraphTests
{
    [Fact]
    public void The_cut_is_the_smallest_of_the_cheapest_of_all_cuts()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int width = random.Next(1, 6), height = random.Next(1, (11 / width) + 1);
            var network = new Network(random, width, height, random.Next(1, 9));
            int best = Enumerable.Range(0, 1 << (width * height))
                .MinBy(set => (network.Cut(node => ((set >> node) & 1) != 0), int.PopCount(set)));
            (bool[] side, long flow) = network.Solve(Work.OneThread);
            Assert.True(side.Select((taken, node) => taken ? 1 << node : 0).Sum() == best, $"seed {seed}");
            Assert.Equal(network.Cut(node => side[node]), flow);
        }
    }

    [Theory]
    [InlineData(16, 40, 3)]
    [InlineData(33, 70, 40)]
    [InlineData(1600, 85, 6)]
    public void Joined_bands_give_a_flow_as_great_as_their_cut_on_any_threads(int width, int height, int strongestArc)
    {
        var network = new Network(new Random(width), width, height, strongestArc);
        (bool[] side, long flow) = network.Solve(Work.OneThread);
        Assert.Equal(network.Cut(node => side[node]), flow);
        Assert.True(side.AsSpan().SequenceEqual(network.Solve(new Work(4)).Side));
    }

    private sealed class Network(Random random, int width, int height, int strongestArc)
    {
        private readonly int[] terminals =
            [.. Enumerable.Range(0, width * height).Select(_ => random.Next(3) == 0 ? 0 : random.Next(-9, 10))];
        private readonly int[] arcs = [.. Enumerable.Range(0, 4 * width * height).Select(_ => random.Next(strongestArc + 1))];

        public long Cut(Func<int, bool> onSourceSide)
        {
            long sum = 0;
            for (int node = 0; node < terminals.Length; node++)
            {
                sum += Math.Max(0, onSourceSide(node) ? -terminals[node] : terminals[node]);
                for (int direction = 0; direction < 4 && onSourceSide(node); direction++)
                {
                    sum += Neighbor(node, direction) is { } next && !onSourceSide(next) ? arcs[(4 * node) + direction] : 0;
                }
            }

            return sum;
        }

        /// <summary>Also asserts that the flow keeps within the capacities, and that none is lost at a node.</summary>
        public (bool[] Side, long Flow) Solve(Work work)
        {
            using var graph = new GridGraph(width, height);
            int At(int node) => (node / width * graph.Stride) + (node % width);
            for (int node = 0; node < terminals.Length; node++)
            {
                graph.Terminals[At(node)] = terminals[node];
                for (int direction = 0; direction < 4; direction++)
                {
                    graph.Arcs(direction)[At(node)] = Neighbor(node, direction) is null ? 0 : arcs[(4 * node) + direction];
                }
            }

            graph.Solve((_, _) => { }, work);
            long flow = 0;
            for (int node = 0; node < terminals.Length; node++)
            {
                int sent = 0, left = graph.Terminals[At(node)];
                for (int direction = 0; direction < 4; direction++)
                {
                    Assert.True(graph.Arcs(direction)[At(node)] >= 0);
                    sent += Neighbor(node, direction) is null ? 0 : arcs[(4 * node) + direction] - graph.Arcs(direction)[At(node)];
                }

                Assert.True(terminals[node] - left == sent);
                flow += Math.Max(0, terminals[node]) - Math.Max(0, left);
            }

            return ([.. Enumerable.Range(0, terminals.Length).Select(node => graph.IsOnSourceSide(node % width, node / width))], flow);
        }

        private int? Neighbor(int node, int direction) => direction switch
        {
            GridGraph.Right => node % width < width - 1 ? node + 1 : null,
            GridGraph.Left => node % width > 0 ? node - 1 : null,
            GridGraph.Down => node / width < height - 1 ? node + width : null,
            _ => node >= width ? node - width : null,
        };
    }
}
