using System.Diagnostics;
using Akin.Benchmarks.Locating;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Files;

/// <summary>What a poll of a 1080p screen costs, beside the quickest of many searches of it.</summary>
internal sealed class PollingExperiment : IExperiment
{
    private const int Polls = 600;

    public string Name => "polling";

    public void Run(string[] arguments)
    {
        LocateTrial trial = LocateTrial.Create("absent");
        using Mat screen = trial.Scene.Resize(new Size(1920, 1080)).CvtColor(ColorConversionCodes.BGR2BGRA);
        Picture pixels = screen.AsPicture(), icon = trial.Template.AsPicture();
        byte[] file = screen.ImEncode(".png");
        PreparedTemplate absent = new(icon), present = new(pixels.Crop(BoxOf(new Random(1).SharpWindow(screen, 32))));
        double search = Experiments.FastestMilliseconds(() => present.LocateIn(pixels), Polls);
        var shots = new RecentShots();
        Console.WriteLine("| step | ms | of the first |\n| --- | ---: | ---: |");
        Print("a search for an icon that is there", search);
        Print("a search for one that is not", Experiments.FastestMilliseconds(() => absent.LocateIn(pixels), Polls));
        Print("a poll of unchanged pixels", PerPoll(new Capture(pixels, null), icon));
        Print("a poll of an unchanged PNG", PerPoll(new Capture(null, file), icon));
        Print("reading every pixel instead", Experiments.Milliseconds(() => shots.Take(new(pixels, null), atAGlance: false), 201));

        void Print(string step, double time) => Console.WriteLine($"| {step} | {time:0.000} | {time / search:0.000} |");
    }

    private static Box BoxOf(Rect rect) => new(rect.X, rect.Y, rect.Width, rect.Height);

    /// <summary>The median time from one capture to the next, in a real wait without pauses.</summary>
    private static double PerPoll(Capture same, Picture icon)
    {
        List<long> times = [];
        T Note<T>(T capture)
        {
            times.Add(Stopwatch.GetTimestamp());
            return times.Count <= Polls ? capture : throw new OperationCanceledException();
        }

        ScreenWatcher watcher = same.File is null
            ? new(() => Note(same.Pixels!)) { Interval = default }
            : new(() => Note(same.File)) { Interval = default };
        Task.WaitAny(watcher.WaitForAsync(icon));
        return times.Zip(times.Skip(1), Stopwatch.GetElapsedTime).Order().ElementAt(Polls / 2).TotalMilliseconds;
    }
}
