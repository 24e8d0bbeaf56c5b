using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// The time of a bounded search depends on the template, so this tries nine crops for each job.
/// Arguments: a thread count, then the names of jobs.
/// </summary>
internal sealed class LocateExperiment : IExperiment
{
    public string Name => "locate";

    public void Run(string[] arguments)
    {
        int threads = arguments.Length > 0 ? int.Parse(arguments[0], null) : Environment.ProcessorCount;
        Cv2.SetNumThreads(threads);
        Console.WriteLine("| job | OpenCV ms | median ms | worst ms | median ratio | worst ratio | KB allocated |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
        foreach (string name in arguments.Length > 1 ? arguments[1..] : LocateTrial.Names)
        {
            LocateTrial[] jobs = [.. Enumerable.Range(1, 9).Select(seed => LocateTrial.Create(name, seed))];
            double peer = Experiments.Milliseconds(() => jobs[0].RunOpenCv(), 3);
            double[] times = [.. jobs.Select(job => Experiments.Milliseconds(() => job.RunAkin(threads), 9)).Order()];
            long before = GC.GetTotalAllocatedBytes(precise: true);
            jobs[^1].RunAkin(threads);
            long allocated = (GC.GetTotalAllocatedBytes(precise: true) - before) >> 10;
            Console.WriteLine(
                $"| {name} | {peer:0.0} | {times[4]:0.00} | {times[^1]:0.00} "
                + $"| {peer / times[4]:0.0} | {peer / times[^1]:0.0} | {allocated} |");
        }
    }
}
