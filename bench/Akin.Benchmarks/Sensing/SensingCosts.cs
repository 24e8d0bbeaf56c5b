using System.Diagnostics;
using Akin.Imaging;
using Akin.Sensing;
using Akin.Stereo;

namespace Akin.Benchmarks.Sensing;

/// <summary>The time of each job on Venus at rate 0.2. OpenCV has no counterpart, so the baseline is to reconstruct first.</summary>
internal sealed class SensingSpeed : IExperiment
{
    public string Name => "compressed-speed";

    public void Run(string[] arguments)
    {
        SensedScene venus = SensedScene.Stereo("Venus", 8, 19);
        (Measurements left, Measurements right) = venus.Sense(0.2);
        Console.WriteLine($"{"ms",-40}{"1 thread",10}{"all cores",10}");
        void Time(string job, int repeats, Action<int?> run)
        {
            if (arguments.Length == 0 || arguments.Any(job.Contains))
            {
                double single = Experiments.Milliseconds(() => run(1), repeats), all = Experiments.Milliseconds(() => run(null), repeats);
                Console.WriteLine($"{job,-40}{single,10:0.0}{all,10:0.0}");
            }
        }

        Time("sense", 21, threads => CompressedSensing.Sense(venus.First, 0.2, 1, new() { Threads = threads }));
        foreach (int block in (int[])[1, 4])
        {
            foreach (CompressedEstimator estimator in Enum.GetValues<CompressedEstimator>())
            {
                int repeats = estimator == CompressedEstimator.Linear ? 11 : block > 1 ? 3 : 1;
                Time($"stereo {estimator}, block {block}", repeats, threads =>
                    CompressedSensing.MatchStereo(
                        left, right, venus.Range, new() { Estimator = estimator, BlockSize = block, Threads = threads }));
            }
        }

        foreach (ReconstructionPrior prior in Enum.GetValues<ReconstructionPrior>())
        {
            Time($"reconstruct {prior}, one picture", 3, threads =>
                CompressedSensing.Reconstruct(left, new() { Prior = prior, Threads = threads }));
            Time($"reconstruct {prior}, a pair", 1, threads =>
                CompressedSensing.ReconstructStereo(left, right, venus.Range, new() { Prior = prior, Threads = threads }));
        }
    }
}

/// <summary>
/// The peak memory of one job (stereo, alone or joint) on Venus, enlarged to a multiple of its pixels: for example "joint 10".
/// </summary>
internal sealed class SensingMemory : IExperiment
{
    public string Name => "compressed-memory";

    public void Run(string[] arguments)
    {
        string job = arguments.ElementAtOrDefault(0) ?? "stereo";
        double factor = Math.Sqrt(double.Parse(arguments.ElementAtOrDefault(1) ?? "10", provider: null));
        SensedScene venus = SensedScene.Stereo("Venus", 8, 19);
        Measurements Sense(Picture picture, ulong seed) => CompressedSensing.Sense(SensedScene.Resize(picture, factor), 0.2, seed);
        (Measurements left, Measurements right) = (Sense(venus.First, 1), Sense(venus.Second, 2));
        var range = new DisparityRange(0, (int)(venus.Range.Max * factor));
        long start = Stopwatch.GetTimestamp();
        _ = job switch
        {
            "stereo" => CompressedSensing.MatchStereo(left, right, range).Disparity,
            "alone" => CompressedSensing.Reconstruct(left),
            "joint" => CompressedSensing.ReconstructStereo(left, right, range).First,
            _ => throw new ArgumentException($"The job is stereo, alone or joint, not {job}."),
        };
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds, peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine($"{job} at {left.SizeText}, range {range}: {seconds:0.00} s, and at most {peak:0} MB in the whole process");
    }
}
