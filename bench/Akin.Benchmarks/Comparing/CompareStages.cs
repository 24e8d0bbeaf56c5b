using Akin.Comparing;
using Akin.Compute;
using OpenCvSharp;

namespace Akin.Benchmarks.Comparing;

/// <summary>Where the time of a comparison goes, in milliseconds. An argument sets the threads.</summary>
internal sealed class CompareStages : IExperiment
{
    public string Name => "compare-stages";

    public void Run(string[] arguments)
    {
        var options = new CompareOptions { Threads = arguments is [var threads] ? int.Parse(threads, null) : null };
        Work work = Work.Of(options, default);
        Console.WriteLine("| pair | unequal cells | verdict | regions | difference | similarity | all, with moves |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (string name in new[] { "equal", "one change", "banner", "noisy photo", "other photo" })
        {
            (Mat expected, Mat actual) = CompareBenchmarks.Make(name);
            using (expected)
            using (actual)
            {
                var pair = new PixelPair(expected.AsPicture(), actual.AsPicture());
                var unequal = UnequalCells.Find(pair, work);
                using var changes = new ChangeMap(pair.Width, pair.Height);
                Action[] stages =
                [
                    () => UnequalCells.Find(pair, work),
                    () => DenseVerdict.Mark(pair, unequal, options.Rule, changes, work),
                    () => Regions.Around(changes, [], pair.Bounds),
                    () => ColorDifference.Of(pair, unequal, options, work),
                    () => InformationFidelity.Of(pair, unequal, work),
                    () => PictureComparer.Compare(pair.Expected, pair.Actual, options),
                ];
                IEnumerable<string> times = stages.Select(stage => $"{Experiments.Milliseconds(stage, 21):0.00}");
                Console.WriteLine($"| {name} | {string.Join(" | ", times)} |");
            }
        }
    }
}
