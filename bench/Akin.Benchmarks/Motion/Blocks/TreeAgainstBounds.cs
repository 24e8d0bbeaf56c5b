using Akin.Compute;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>Exact search over the whole frame, by the library's bounds and by a nearest-neighbour tree. Both must give one field.</summary>
internal sealed class TreeAgainstBounds : IExperiment
{
    public string Name => "motion-global";

    public void Run(string[] arguments)
    {
        var options = new MotionOptions { Method = MotionMethod.Global };
        Console.WriteLine("| clip | bounds, ms | tree, ms |");
        foreach (Clip clip in Clip.Named(arguments))
        {
            (MotionField field, double bounds) = clip.Time(options);
            Displacement[] found = [];
            double tree = Experiments.Milliseconds(() => found = ByTree(clip, options), 1);
            if (!field.Moves.SequenceEqual(found))
            {
                throw new InvalidOperationException($"The tree and the bounds disagree on {clip.Name}.");
            }

            Console.WriteLine($"| {clip.Name} | {bounds:0} | {tree:0} |");
        }
    }

    private static Displacement[] ByTree(Clip clip, MotionOptions options)
    {
        Work work = Work.AllCores;
        using MotionFrame first = new(clip.First, SearchFrame.Gray8, work), second = new(clip.Second, SearchFrame.Gray8, work);
        var job = new MotionJob(first, second, options);
        SeededSearch.Run(job, ExactSearch.Start, work);
        using var cells = new CellSums(job.Cost, work);
        using var tree = new ProjectionTree(job.Cost, cells, work);

        // The tree holds whole blocks only.
        using var bounds = new IntervalSearch(second.Samples, 32, 64, cells, work);
        job.EachBlock(work, (probe, i) =>
        {
            if (probe.Block.Area == options.BlockSize * options.BlockSize)
            {
                tree.Search(probe, ref job.Field[i]);
            }
            else
            {
                bounds.Search(probe, probe.Reach, ref job.Field[i]);
            }
        });
        return job.Field;
    }
}
