using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The picture that the prior likes best among those that agree with the measurements.</summary>
internal static class SingleReconstruction
{
    public static void Solve(Observation observation, ReconstructionPrior kind, int? iterations, Plane<float> picture, Work work)
    {
        using Prior prior = Prior.Create(kind, picture.Width, picture.Height);
        using var planes = new FloatPlanes(picture.Width, picture.Height);
        LinearEstimate.Compute(observation, picture, work.Stage(0, 0.15));
        var solver = new DouglasRachford([picture], planes, work);
        int steps = iterations ?? prior.Iterations;
        for (int step = 1; step <= steps; step++)
        {
            float strength = prior.StrengthAt((double)step / steps, observation);
            solver.Step(
                (sources, targets) => observation.Project(sources[0], prior.VarianceAt(strength), targets[0], work),
                (sources, targets) => prior.Shrink(sources[0], strength, targets[0], work));
            work.Stage(0.15, 1).Report((double)step / steps);
        }

        observation.Confine(picture, work);
    }
}
