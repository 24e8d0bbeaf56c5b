using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>Exact search over the whole frame, by bounds and by the nearest-neighbour tree. Both must give one field.</summary>
internal sealed class TreeAgainstBounds : IExperiment
{
    public string Name => "motion-global";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| clip | bounds, ms | tree, ms |");
        foreach (Clip clip in Clip.Named(arguments))
        {
            (MotionField byBounds, double bounds) = clip.Time(new() { Method = MotionMethod.Global, Pruning = Pruning.Cells });
            (MotionField byTree, double tree) = clip.Time(new() { Method = MotionMethod.Global, Pruning = Pruning.Tree });
            Console.WriteLine(byBounds.Moves.SequenceEqual(byTree.Moves)
                ? $"| {clip.Name} | {bounds:0} | {tree:0} |"
                : throw new InvalidOperationException($"The tree and the bounds disagree on {clip.Name}."));
        }
    }
}
