namespace Akin.Benchmarks.Locating;

/// <summary>A whole range of poses beside OpenCV at one. Arguments: the names of jobs.</summary>
internal sealed class PoseExperiment : IExperiment
{
    public string Name => "pose";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| job | Akin, whole range, ms | plain search alone, ms | OpenCV, one pose, ms | ratio |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: |");
        foreach (string name in arguments.Length > 0 ? arguments : PoseTrial.Names)
        {
            LocateTrial job = PoseTrial.Create(name), plain = job with { Options = job.Options with { Scale = null, Angle = null } };
            double ours = Experiments.Milliseconds(() => job.RunAkin()), part = Experiments.Milliseconds(() => plain.RunAkin());
            double peer = Experiments.Milliseconds(() => job.RunOpenCv(), 3);
            Console.WriteLine($"| {name} | {ours:0.0} | {part:0.0} | {peer:0.0} | {peer / ours:0.00} |");
        }
    }
}
