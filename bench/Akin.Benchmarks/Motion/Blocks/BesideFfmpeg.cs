using System.Diagnostics;
using Akin.IO;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>One search of a 1080p pair, beside FFmpeg's mestimate filter at radius 16, which has one thread.</summary>
internal sealed class BesideFfmpeg : IExperiment
{
    public string Name => "motion-ffmpeg";

    public void Run(string[] arguments)
    {
        Clip clip = Clip.Street;
        string path = Path.GetTempFileName();
        try
        {
            using (FileStream file = File.Create(path))
            {
                var writer = new Y4mWriter(file, (25, 1));
                Array.ForEach([clip.First, clip.Second, clip.First], writer.Write);
            }

            // The filter searches both ways from the first two of three frames, but esa skips the first frame against itself.
            double idle = Experiments.Milliseconds(() => Filter(path, "null"), 3);
            Console.WriteLine("| search | ms | on one thread | mestimate | ms | ratio |");
            (MotionMethod, string, int)[] races = [(MotionMethod.Seeded, "epzs", 4), (MotionMethod.Exhaustive, "esa", 3)];
            foreach ((MotionMethod method, string rival, int searches) in races)
            {
                double theirs = (Filter(path, $"mestimate=method={rival}:search_param=16") - idle) / searches;
                double ours = clip.Time(new() { Method = method }).Milliseconds;
                double alone = clip.Time(new() { Method = method, Threads = 1 }).Milliseconds;
                Console.WriteLine($"| {method} | {ours:0.0} | {alone:0.0} | {rival} | {theirs:0} | {theirs / ours:0.0} |");
            }
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static double Filter(string path, string filter)
    {
        long start = Stopwatch.GetTimestamp();
        using Process ffmpeg = Process.Start(
            "ffmpeg", ["-nostdin", "-v", "error", "-i", path, "-vf", "format=yuv420p," + filter, "-f", "null", "-"]);
        ffmpeg.WaitForExit();
        return ffmpeg.ExitCode == 0
            ? Stopwatch.GetElapsedTime(start).TotalMilliseconds
            : throw new InvalidOperationException("ffmpeg failed.");
    }
}
