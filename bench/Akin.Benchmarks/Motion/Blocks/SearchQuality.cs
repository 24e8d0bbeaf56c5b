using Akin.Compute;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>The table of the seeded search's source: prediction and time by radius.</summary>
internal sealed class MotionByRadius : IExperiment
{
    private static readonly int[] Radii = [16, 26, 48, 64, 100];

    public string Name => "motion-radius";

    public void Run(string[] arguments) => Clip.Tabulate(Clip.Named(arguments),
    [
        .. Radii.Select(radius => ($"radius {radius}", new MotionOptions { Method = MotionMethod.Exhaustive, Radius = radius })),
        ("global", new() { Method = MotionMethod.Global }),
        ("seeded", new()),
        ("patchmatch", new() { Method = MotionMethod.PatchMatch }),
    ]);
}

/// <summary>What each step of the seeded search contributes, and what the last pair's vectors would.</summary>
internal sealed class MotionSteps : IExperiment
{
    public string Name => "motion-steps";

    public void Run(string[] arguments)
    {
        var fourSteps = new MotionOptions { Steps = SeededSteps.All & ~SeededSteps.Coarse, Coherence = 0 };
        Clip.Tabulate(Clip.Named(arguments),
        [
            ("flood fill alone", fourSteps with { Steps = SeededSteps.None }),
            ("+ feature matches", fourSteps with { Steps = SeededSteps.Features }),
            ("+ spots", fourSteps with { Steps = SeededSteps.Features | SeededSteps.Spots }),
            ("+ relaxation", fourSteps),
            ("+ coarse search", new() { Coherence = 0 }),
            ("+ coherence (the default)", new()),
            ("the default without seeds", new() { Steps = SeededSteps.Coarse | SeededSteps.Relaxation }),
            ("the post's four steps, radius 8", fourSteps with { SeedRadius = 8 }),
            ("the post's four steps, radius 16", fourSteps with { SeedRadius = 16 }),
        ]);
        Console.WriteLine($"The last pair's vectors would add {GainFromLastVectors():0.000} dB over all of football.");
    }

    private static double GainFromLastVectors()
    {
        using VideoReader video = VideoReader.Open(Peer.DataPath("video/football.mp4"));
        (double without, double with, Work work) = (0, 0, Work.AllCores);
        Displacement[]? last = null;
        for (Picture first = video.Read()!; video.Read() is { } second; first = second)
        {
            using MotionFrame from = new(first, SearchFrame.Gray8, work), to = new(second, SearchFrame.Gray8, work);
            var job = new MotionJob(from, to, new MotionOptions());
            SeededSearch.Run(job, SeededSteps.All, work);
            without += Prediction.MeanSquaredError(job, 1, work);
            if (last is not null)
            {
                job.EachBlock(work, (probe, i) => probe.Around(last[i].Dx, last[i].Dy, ref job.Field[i]));
            }

            with += Prediction.MeanSquaredError(job, 1, work);
            last = job.Field;
        }

        return 10 * Math.Log10(without / with);
    }
}
