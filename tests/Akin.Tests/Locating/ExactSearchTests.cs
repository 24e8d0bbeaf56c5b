using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Exact;
using Akin.Locating.Model;

namespace Akin.Tests.Locating;

[Trait("Kind", "Kernel")]
public class ExactSearchTests
{
    [Theory]
    [MemberData(nameof(LocateCase.CostNames), MemberType = typeof(LocateCase))]
    public void Exact_costs_and_the_map_follow_the_definitions(string cost)
    {
        for (int round = 0; round < LocateCase.Rounds(4); round++)
        {
            var test = LocateCase.Draw(cost, round, largestTemplate: 40, margin: 20);
            double[,] expected = LocateOracle.Costs(test.Scene, test.Template, test.Mask, test.Cost);
            double[,] exact = test.ExactCosts(out TemplateModel model);
            Picture map = Locator.CostMap(test.Scene, test.Template, test.Options);
            double largestSum = cost == "lin" ? model.Energy : test.Scene.SampleType.FullScale();
            double scale = expected.Cast<double>().Max() + (1e-3 * largestSum);
            ForEach(expected, (x, y) =>
            {
                Assert.True(
                    Math.Abs(expected[x, y] - exact[x, y]) <= 1e-6 * scale, $"{test} at {x},{y}: {exact[x, y]}, not {expected[x, y]}");
                Assert.True(
                    Math.Abs(exact[x, y] - map.At(x, y)) <= (exact[x, y] == 0 ? 0 : 1e-3 * scale),
                    $"{test}: map {map.At(x, y)}, not {exact[x, y]}");
            });
        }
    }

    [Theory]
    [MemberData(nameof(LocateCase.CostNames), MemberType = typeof(LocateCase))]
    public void Bounds_and_estimates_enclose_the_cost_and_searches_equal_the_oracle(string cost)
    {
        for (int round = 0; round < LocateCase.Rounds(4); round++)
        {
            bool isQuick = cost is "auto" or "ssd" or "zssd" or "ssdnorm" or "ncc" or "aff" or "lin" && Vector.IsHardwareAccelerated;
            var test = LocateCase.Draw(cost, round, largestTemplate: isQuick ? 110 : 30, margin: isQuick ? 150 : 50);
            double[,] costs = test.ExactCosts(out TemplateModel model);
            using var chunk = new SceneChunk(test.Scene, test.Scene.Bounds, model.Samples.Format);
            NoBoundRulesOutItsOwnTile(test, model, chunk, costs);
            EstimatesEnclose(test, model, chunk, costs);
            foreach (LocateOptions options in (LocateOptions[])[
                test.Options, test.Options with { MinScore = 0 }, test.Options with { MinScore = 0, Top = 3, Threads = 1 },
                test.Options with { MinScore = 0.5, All = true, Overlap = 0.6 },
                test.Options with { MinScore = 0, Search = SearchMethod.Exhaustive },
                .. model.Loss is { IsMonotone: true } ? PyramidSearches(test, model) : []])
            {
                double minScore = options.MinScore ?? model.Scores.LeastDefaultScore;
                List<Position> expected = LocateOracle.Select(
                    costs, model.Width, model.Height, options.Overlap,
                    value => model.Scores.ScoreOf(value) >= minScore, options.MatchLimit);
                expected.RemoveAll(at => options.MinScore is null && !model.Scores.IsConvincing(test.Scene, at));
                LocateResult result = Locator.Locate(test.Scene, test.Template, options);
                Position[] actual = [.. result.Matches.Select(match => new Position((int)match.X, (int)match.Y, match.Cost))];
                Assert.True(
                    expected.SequenceEqual(actual),
                    $"{test}, {options}: {string.Join(' ', actual.Take(3))}, not {string.Join(' ', expected.Take(3))}");
                Assert.Equal(expected.Count == 0, result.Closest is not null);
            }

            model.Dispose();
        }
    }

    private static LocateOptions[] PyramidSearches(LocateCase test, TemplateModel model)
    {
        int level = test.Seed % (BitOperations.Log2((uint)Math.Max(model.Width, model.Height)) + 1);
        return
        [
            test.Options with { Search = SearchMethod.BestFirst },
            test.Options with { Search = SearchMethod.Successive, MinScore = 0, Pyramid = new() { StartLevel = level } },
            test.Options with { Search = SearchMethod.DepthFirst, MinScore = 0, Top = 3, Pyramid = new() { Norm = test.NormFor(model) } },
            test.Options with { MinScore = 0.5, All = true, Pyramid = new() { StartLevel = 0, Shrink = test.Shrink } },
        ];
    }

    private static unsafe void NoBoundRulesOutItsOwnTile(LocateCase test, TemplateModel model, SceneChunk chunk, double[,] costs)
    {
        using TileBounds bounds = TileBounds.For(model, chunk, Work.OneThread);
        float[] values = new float[TileRun.Length], promises = new float[TileRun.Length];
        foreach (TileLevel level in bounds?.Levels ?? [])
        {
            using TileRuns tiles = TileRuns.All(chunk.PositionsOf(model), level.Size);
            level.Prepare(tiles, Work.OneThread);
            for (int i = 0; i < tiles.Count; i++)
            {
                // Full and sparse runs take different kernels.
                TileRun run = tiles[i] with { Alive = tiles[i].Alive & (i % 2 == 0 ? ulong.MaxValue : 0x0001_0000_0400_0023) };
                fixed (float* bound = values, promise = promises)
                {
                    level.Bound(run, float.PositiveInfinity, bound, promise);
                }

                for (int y = run.Y * level.Size; y < Math.Min(costs.GetLength(1), (run.Y + 1) * level.Size); y++)
                {
                    for (int x = run.X * level.Size; x < Math.Min(costs.GetLength(0), (run.X + TileRun.Length) * level.Size); x++)
                    {
                        int tile = (x / level.Size) - run.X;
                        if (((run.Alive >> tile) & 1) != 0 && values[tile] > level.Reach(costs[x, y]))
                        {
                            Assert.Fail(
                                $"{test}: size {level.Size} at {x},{y} is bounded by {values[tile]}, over {level.Reach(costs[x, y])}");
                        }
                    }
                }
            }
        }
    }

    private static void EstimatesEnclose(LocateCase test, TemplateModel model, SceneChunk chunk, double[,] costs)
    {
        using Sweep sweep = Sweep.For(model, chunk.Samples(Work.OneThread), chunk.PositionsOf(model));
        sweep.ForEachCell(null, Work.OneThread, (cell, work) =>
        {
            using Plane<float> lower = new(cell.Width, cell.Height), upper = new(cell.Width, cell.Height);
            sweep.Estimate(cell, new Estimates(lower, null, upper), work);
            ForEach(new double[cell.Width, cell.Height], (x, y) =>
            {
                double cost = costs[cell.X + x, cell.Y + y];
                if (!(lower[x, y] <= cost && cost <= upper[x, y]))
                {
                    Assert.Fail($"{test}: {cost} at {cell.X + x},{cell.Y + y} is not within {lower[x, y]} to {upper[x, y]}");
                }
            });
        });
    }

    private static void ForEach(double[,] grid, Action<int, int> visit)
    {
        for (int i = 0; i < grid.Length; i++)
        {
            visit(i % grid.GetLength(0), i / grid.GetLength(0));
        }
    }
}
