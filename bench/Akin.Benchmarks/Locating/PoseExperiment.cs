using Akin.Locating;

namespace Akin.Benchmarks.Locating;

/// <summary>A whole range of poses beside OpenCV at one, each the fastest of its runs. Arguments: the names of jobs.</summary>
internal sealed class PoseExperiment : IExperiment
{
    public string Name => "pose";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| job | Akin, whole range, ms | prepared template, ms | OpenCV, one pose, ms | ratio |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach (string name in arguments.Length > 0 ? arguments : PoseTrial.Names)
        {
            LocateTrial job = PoseTrial.Create(name);
            var template = new PreparedTemplate(job.Template.AsPicture());
            double ours = Fastest(() => job.RunAkin()), prepared = Fastest(() => template.LocateIn(job.Scene.AsPicture(), job.Options));
            double peer = Fastest(() => job.RunOpenCv());
            Console.WriteLine($"| {name} | {ours:0.0} | {prepared:0.0} | {peer:0.0} | {peer / ours:0.0} |");
        }
    }

    /// <summary>Of runs that take about two seconds together.</summary>
    private static double Fastest(Action job) =>
        Experiments.FastestMilliseconds(job, Math.Max(5, (int)(2000 / Experiments.FastestMilliseconds(job, 3))));
}
