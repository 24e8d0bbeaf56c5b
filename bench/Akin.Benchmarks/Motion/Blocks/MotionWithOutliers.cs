using Akin.Costs;
using Akin.Imaging;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>
/// Chen et al., section IV.C: exact motion with the truncated loss on salesman, with one frame's pixels turned black or white.
/// </summary>
internal sealed class MotionWithOutliers : IExperiment
{
    private static readonly int[] Sides = [16, 32];
    private static readonly double[] Shares = [0, 0.05, 0.1, 0.2, 0.4];

    public string Name => "motion-outliers";

    public void Run(string[] arguments)
    {
        Clip clean = Clip.Frames("salesman.y4m", 0);
        Console.WriteLine("| block and radius | outliers | operations | time | ms | kept by truncated | kept by sad | kept by ssd |");
        foreach (int side in Sides)
        {
            var options = new MotionOptions { Method = MotionMethod.Exhaustive, BlockSize = side, Radius = side, Cost = Cost.Truncated() };
            MotionOptions bounded = options with { Pruning = Pruning.Intervals }, scanned = options with { Pruning = Pruning.None };
            foreach (double share in Shares)
            {
                Clip clip = clean with { First = Pollute(clean.First, share) };
                double Visits(MotionOptions way) => BlockMotion.Run(clip.First, clip.Second, way, default).Visits;
                double Kept(Cost cost) => 100 * BlockMotion.Estimate(clip.First, clip.Second, options with { Cost = cost }).Vectors
                    .Zip(BlockMotion.Estimate(clean.First, clean.Second, options with { Cost = cost }).Vectors)
                    .Average(pair => (pair.First.Dx, pair.First.Dy) == (pair.Second.Dx, pair.Second.Dy) ? 1 : 0);

                double time = clip.Time(bounded).Milliseconds, scan = clip.Time(scanned).Milliseconds;
                Console.WriteLine(
                    $"| {side} | {100 * share:0}% | {Visits(bounded) / Visits(scanned):0.00} | {time / scan:0.00} | {time:0.0} "
                    + $"| {Kept(Cost.Truncated()):0}% | {Kept(Cost.Sad):0}% | {Kept(Cost.Ssd):0}% |");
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
