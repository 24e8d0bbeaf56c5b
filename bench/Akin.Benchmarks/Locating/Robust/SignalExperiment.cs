using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Benchmarks.Locating;

/// <summary>Chen et al., section IV.A and table 1: 512 samples in 8,192 under <c>truncated</c> at sigma 70, on one thread.</summary>
internal sealed class SignalExperiment : IExperiment
{
    private const int Length = 8192, PartLength = 512, Trials = 40;

    private static readonly LocateOptions Common = new() { Cost = Cost.Truncated(70), MinScore = 0, Threads = 1 };

    public string Name => "robust-signals";

    public void Run(string[] arguments)
    {
        Console.WriteLine("Each cell: operations / time, as shares of a full search by the same kernel (start level 9).");
        Console.WriteLine("| outliers | start level | p = 1 | p = 2 | p = infinity |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        List<string> summary = [];
        foreach ((int least, int most) in ((int, int)[])[(0, 4), (5, 9), (10, 15)])
        {
            var trials = Enumerable.Range(0, Trials).Select(i => Draw(i, (least + (i % (most - least + 1))) / 100.0)).ToArray();
            int Hits(LocateOptions options) =>
                trials.Count(trial => Locator.Locate(trial.Signal, trial.Part, options).Best!.X == trial.Start);
            double Time(LocateOptions options) =>
                trials.Average(trial => Experiments.FastestMilliseconds(() => Locator.Locate(trial.Signal, trial.Part, options), 7));
            Experiments.Milliseconds(() => Hits(Common with { Search = SearchMethod.BestFirst }), 20);
            double full = Time(Common with { Pyramid = new() { StartLevel = 9 } });
            string Ratios(SearchMethod method, int level, double p)
            {
                LocateOptions options = Common with { Search = method, Pyramid = new() { StartLevel = level, Norm = p } };
                var count = new StrongBox<long>();
                Hits(options with { Pyramid = options.Pyramid with { Operations = count } });
                return $"{count.Value / ((Length - PartLength + 1.0) * PartLength * Trials):0.00} / {Time(options) / full:0.00}";
            }

            for (int level = 8; level >= 5; level--)
            {
                IEnumerable<string> cells = ((double[])[1, 2, double.PositiveInfinity])
                    .Select(p => Ratios(SearchMethod.BestFirst, level, p));
                Console.WriteLine($"| {least}-{most}% | {level} | {string.Join(" | ", cells)} |");
            }

            summary.Add($"| {least}-{most}% | {Hits(Common)} | {Hits(Common with { Cost = Cost.Ssd })} | {full:0.000} | " +
                $"{Time(Common with { Search = SearchMethod.Exhaustive }) / full:0.00} | {Time(Common) / full:0.00} | " +
                $"{Ratios(SearchMethod.Successive, 6, 1)} | {Ratios(SearchMethod.DepthFirst, 6, 1)} |");
        }

        Console.WriteLine($"\n| outliers | hits of {Trials} | hits with ssd | full ms | exhaustive | auto | successive | depth-first |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        summary.ForEach(Console.WriteLine);
    }

    /// <summary>One of four autoregressive signals, stretched to 0 to 255, and a part of it with noise of 2 levels and outliers.</summary>
    private static (Picture Signal, Picture Part, int Start) Draw(int trial, double outliers)
    {
        Random source = new(trial % 4), random = new(100 + trial);
        double[] walk = new double[Length];
        for (int i = 1; i < Length; i++)
        {
            walk[i] = (0.995 * walk[i - 1]) + source.Gaussian();
        }

        (double low, double high, int start) = (walk.Min(), walk.Max(), random.Next(Length - PartLength));
        byte[] signal = Array.ConvertAll(walk, value => (byte)Math.Round(255 * (value - low) / (high - low)));
        byte[] part = signal[start..(start + PartLength)];
        random.Spoil(part, 2, outliers);
        return (Picture.FromMemory(signal, Length, 1, PixelLayout.Gray), Picture.FromMemory(part, PartLength, 1, PixelLayout.Gray), start);
    }
}
