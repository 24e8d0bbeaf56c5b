using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Costs;
using Akin.Labeling;
using Akin.Stereo;

namespace Akin.Tests.Labeling;

[Trait("Kind", "Kernel")]
public sealed unsafe class SemiGlobalTests
{
    [Theory]
    [InlineData(1, 1, 0, 1, 32)]
    [InlineData(5, 3, -2, 2, 32)]
    [InlineData(64, 64, 0, 3, 1)]
    [InlineData(131, 150, -3, 7, 32)]
    [InlineData(70, 9, 60, 9, SemiGlobalProblem.MaxCost)]
    [InlineData(70, 5, -69, 4, 32)]
    [InlineData(300, 2, -290, 530, 32)]
    public void Winners_are_those_of_the_plain_recurrence(int width, int height, int firstShift, int labels, int maxCost)
    {
        var problem = new RandomProblem(width, height, firstShift, labels, maxCost);
        using WinnerMaps maps = SemiGlobalMethod.NewMaps(problem);
        SemiGlobalAggregation.Solve(problem, maps, 0, height, new Work(3));

        int[,][] sums = PlainSums(problem);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                int[] own = sums[x, y];
                int least = own.Min(), label = Array.IndexOf(own, least);
                int second = own.Where((_, k) => Math.Abs(k - label) > 1).DefaultIfEmpty(255).Min();
                float offset = label > 0 && label < labels - 1 ? SubpixelFit.Equiangular(own[label - 1], least, own[label + 1]) : 0;
                (int Sum, int Shift) back = Enumerable.Range(firstShift, labels).Where(shift => x + shift >= 0 && x + shift < width)
                    .Select(shift => (sums[x + shift, y][shift - firstShift], shift)).DefaultIfEmpty((255, 0)).Min();
                Assert.Equal(
                    (x, y, firstShift + label + offset, least, second - least, back.Sum == 255 ? float.NaN : back.Shift),
                    (x, y, maps.Shift[x, y], maps.Least[x, y], maps.Lead[x, y], maps.Reverse[x, y]));
            }
        }
    }

    private static int[,][] PlainSums(RandomProblem problem)
    {
        var sums = new int[problem.Width, problem.Height][];
        for (int y = 0; y < problem.Height; y++)
        {
            for (int x = 0; x < problem.Width; x++)
            {
                sums[x, y] = Array.ConvertAll(problem.Data[x, y], cost => 3 * cost);
            }

            Walk(0, y, 1, 0, problem.Width, 0);
            Walk(problem.Width - 1, y, -1, 0, problem.Width, 0);
        }

        for (int top = 0; top < problem.Height; top += 64)
        {
            int bottom = Math.Min(problem.Height, top + 64);
            int start = Math.Max(0, top - problem.RunUp), end = Math.Min(problem.Height, bottom + problem.RunUp);
            for (int x = 0; x < problem.Width; x++)
            {
                Walk(x, start, 0, 1, bottom - start, top - start);
                Walk(x, end - 1, 0, -1, end - top, end - bottom);
            }
        }

        return sums;

        void Walk(int x, int y, int dx, int dy, int steps, int skipped)
        {
            int[] path = new int[problem.Labels];
            for (int i = 0; i < steps; i++, x += dx, y += dy)
            {
                int floor = path.Min(), edge = RandomProblem.Edge(x, y, -dx, -dy);
                int[] next = new int[path.Length];
                for (int k = 0; k < path.Length; k++)
                {
                    int beside = Math.Min(k > 0 ? path[k - 1] : 9999, k + 1 < path.Length ? path[k + 1] : 9999);
                    int excess =
                        Math.Min(Math.Min(path[k], beside + problem.Penalties.Step[edge]), floor + problem.Penalties.Jump[edge]) - floor;
                    next[k] = problem.Data[x, y][k] + excess;
                    sums[x, y][k] = Math.Min(255, sums[x, y][k] + (i < skipped ? 0 : excess));
                }

                path = next;
            }
        }
    }

    private sealed class RandomProblem : SemiGlobalProblem
    {
        public RandomProblem(int width, int height, int firstShift, int labels, int maxCost)
            : base(width, height, firstShift, labels, new(Vector128.CreateSequence<byte>(1, 2), Vector128.CreateSequence<byte>(7, 8)))
        {
            var random = new Random(width);
            Data = new int[width, height][];
            for (int i = 0; i < width * height; i++)
            {
                Data[i % width, i / width] = [.. Enumerable.Range(0, labels).Select(_ => random.Next(maxCost + 1))];
            }
        }

        public int[,][] Data { get; }

        public static int Edge(int x, int y, int dx, int dy) => ((x * 7) + (y * 13) + (dx * 3) + (dy * 5) + (x * y)) & 15;

        public override void Costs(int x, int y, byte* cells)
        {
            for (int i = 0; i < Math.Min(Cell, Width - x); i++)
            {
                for (int k = 0; k < Labels; k++)
                {
                    cells[(k * Cell) + i] = (byte)Data[x + i, y][k];
                }
            }
        }

        public override void Edges(int x, int y, int dx, int dy, byte* cell)
        {
            for (int i = 0; i < Cell; i++)
            {
                cell[i] = (byte)Edge(x + i, y, dx, dy);
            }
        }
    }
}
