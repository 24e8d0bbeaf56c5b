using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>
/// Chen et al., section IV.C: exact motion under <c>truncated</c> at sigma 70 on salesman, with one frame's pixels turned black or white.
/// A search's cell is its operations / its time, as shares of a full search by the same kernel.
/// </summary>
internal sealed class MotionWithOutliers : IExperiment
{
    private static readonly int[] Sides = [16, 32];
    private static readonly double[] Shares = [0, 0.05, 0.1, 0.2];

    public string Name => "motion-outliers";

    public void Run(string[] arguments)
    {
        Clip clean = Clip.Frames("salesman.y4m", 0);
        Console.WriteLine("| block, radius | outliers | successive | depth-first | best-first | full ms | auto ms | kept | sad | ssd |");
        foreach (int side in Sides)
        {
            MotionOptions options =
                new() { Method = MotionMethod.Exhaustive, BlockSize = side, Radius = side, Cost = Cost.Truncated(70), Threads = 1 };
            foreach (double share in Shares)
            {
                Clip clip = clean with { First = Pollute(clean.First, share) };
                double Time(MotionOptions way) =>
                    Experiments.ProcessorMilliseconds(() => BlockMotion.Estimate(clip.First, clip.Second, way), 3);
                (double Operations, double Time) Price(SearchMethod search, int blocksOf)
                {
                    var pyramid = new PyramidOptions { StartLevel = int.Log2(side / blocksOf) };
                    var count = new StrongBox<long>();
                    MotionOptions way = options with { Search = search, Pyramid = pyramid };
                    BlockMotion.Estimate(clip.First, clip.Second, way with { Pyramid = pyramid with { Operations = count } });
                    return (count.Value, Time(way));
                }

                double Kept(Cost cost) => 100 * BlockMotion.Estimate(clip.First, clip.Second, options with { Cost = cost }).Vectors
                    .Zip(BlockMotion.Estimate(clean.First, clean.Second, options with { Cost = cost }).Vectors)
                    .Average(pair => (pair.First.Dx, pair.First.Dy) == (pair.Second.Dx, pair.Second.Dy) ? 1 : 0);

                (double operations, double time) = Price(SearchMethod.DepthFirst, blocksOf: 1);
                IEnumerable<string> cells = ((SearchMethod[])[SearchMethod.Successive, SearchMethod.DepthFirst, SearchMethod.BestFirst])
                    .Select(search => Price(search, blocksOf: 2))
                    .Select(own => $"{own.Operations / operations:0.00} / {own.Time / time:0.00}");
                Console.WriteLine(
                    $"| {side} | {100 * share:0}% | {string.Join(" | ", cells)} | {time:0.0} | {Time(options):0.0} "
                    + $"| {Kept(options.Cost):0}% | {Kept(Cost.Sad):0}% | {Kept(Cost.Ssd):0}% |");
            }
        }
    }

    private static Picture Pollute(Picture frame, double share)
    {
        var random = new Random(1);
        byte[] samples = [.. Enumerable.Range(0, frame.Height).SelectMany(y => frame.Row<byte>(y).ToArray())];
        samples = Array.ConvertAll(samples, sample => random.NextDouble() < share ? (byte)(255 * random.Next(2)) : sample);
        return Picture.FromMemory(samples, frame.Width, frame.Height, PixelLayout.Gray);
    }
}
