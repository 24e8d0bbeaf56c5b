using Akin.Compute;
using Akin.Labeling;
using OpenCvSharp;

namespace Akin.Benchmarks.Labeling;

/// <summary>Alpha-expansion from zeros until no move helps, on two energies of the Middlebury MRF benchmark.</summary>
internal sealed class ReferenceEnergies : IExperiment
{
    public string Name => "graph-cuts";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| scene | all zeros | reached | reference | difference | cycles | 1 thread, ms | all threads, ms |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (MiddleburyEnergy energy in new[] { MiddleburyEnergy.Tsukuba, MiddleburyEnergy.Teddy })
        {
            using Mat left = Peer.Read($"stereo/{energy.Scene}/imL.png"), right = Peer.Read($"stereo/{energy.Scene}/imR.png");
            LabelingProblem problem = energy.For(left.AsPicture(), right.AsPicture());
            LabelingSolution solution = null!;
            double Time(Work work) => Experiments.Milliseconds(() => solution = AlphaExpansion.Minimize(problem, work), repeats: 1);
            double serial = Time(Work.OneThread), parallel = Time(Work.AllCores);
            Console.WriteLine($"| {energy.Scene} | {solution.Energies[0]:N0} | {solution.Energy:N0} | {energy.Reference:N0} "
                + $"| {((double)solution.Energy / energy.Reference) - 1:+0.00%;-0.00%} | {solution.Energies.Count - 1} "
                + $"| {serial:F0} | {parallel:F0} |");
        }
    }
}
