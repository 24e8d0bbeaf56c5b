using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Reconstructs a pair from both sets of measurements. It starts from the pictures reconstructed alone, and runs in rounds, each of
/// which estimates the fields again from the pictures as they stand.
/// </summary>
internal sealed class JointReconstruction : IDisposable
{
    private const int Rounds = 3;

    /// <summary>The pictures alone only have to be good enough for a first field.</summary>
    private const int IterationsAlone = 20;

    private readonly Observation[] pair;
    private readonly ShiftGrid grid;
    private readonly FloatPlanes planes;
    private readonly List<Prior> priors = [];
    private readonly Work work;
    private Correspondence? correspondence;

    public JointReconstruction(Observation[] pair, ShiftGrid grid, Work work)
    {
        (this.pair, this.grid, this.work, planes) = (pair, grid, work, new FloatPlanes(pair[0].Width, pair[0].Height));
        Pictures = planes.New(2);
    }

    public Plane<float>[] Pictures { get; }

    /// <summary>The last field from the first picture to the second.</summary>
    public ShiftField Field => correspondence!.Fields[0];

    private double Rate => (pair[0].Rate + pair[1].Rate) / 2;

    public void Solve(ReconstructOptions options)
    {
        priors.AddRange(pair.Select(each => Prior.Create(options.Prior, each.Width, each.Height)));
        work.Stage(0, 0.2).ForBoth((i, half) => SingleReconstruction.Solve(pair[i], options.Prior, IterationsAlone, Pictures[i], half));
        int steps = options.Iterations ?? priors[0].Iterations;
        if (options.Prior == ReconstructionPrior.Dct)
        {
            SolveWithSharedPatches(steps);
        }
        else
        {
            SolveEquation39(steps, options.Tolerance * pair[0].Gain);
        }

        pair[0].Confine(Pictures[0], work);
        pair[1].Confine(Pictures[1], work);
    }

    public void Dispose()
    {
        planes.Dispose();
        priors.ForEach(prior => prior.Dispose());
        correspondence?.Dispose();
    }

    private void SolveEquation39(int steps, double? givenTolerance)
    {
        var solver = new ParallelProximal(Pictures, 3, planes, work);
        var coupling = new Coupling(planes, work);
        double? tolerance = givenTolerance;
        Run(steps, _ => Pictures, strength =>
        {
            // Pictures reconstructed alone differ by their own errors as well, and the more so the lower the rate.
            tolerance ??= coupling.Mismatch(correspondence!, Pictures) * Rate;
            solver.Step(
                (sources, targets) => ShrinkEach(sources, strength, targets),
                (sources, targets) => ProjectEach(sources, strength, targets),
                (sources, targets) => coupling.Project(correspondence!, tolerance.Value, sources, targets));
        });
    }

    /// <summary>
    /// Shrinks the patches of the sum and of the difference of a picture and its prediction, which is an orthonormal transform across the
    /// pair. Where the two agree, the difference is noise and vanishes. Where they do not, it survives, so no epsilon is needed.
    /// </summary>
    private void SolveWithSharedPatches(int steps)
    {
        var solver = new DouglasRachford(Pictures, planes, work);
        Plane<float>[] views = planes.New(2);
        PatchPrior[] means = [new(), new()], differences = [new(largeShare: 0.75f), new(largeShare: 0.75f)];
        priors.AddRange([.. means, .. differences]);

        // The joint pictures already agree with the old field, and would only confirm it. The reflections hold each one's own evidence.
        Plane<float>[] SeparateViews(float strength)
        {
            ShrinkEach(solver.Reflections, strength, views);
            return views;
        }

        // The mean of a picture and its prediction has 1 / sqrt(2) of their noise, and their difference has sqrt(2) times it.
        void ShrinkTogether(Plane<float>[] sources, float strength, Plane<float>[] targets)
        {
            (Plane<float> mixed, Plane<float> difference) = (views[0], views[1]);
            for (int i = 0; i < 2; i++)
            {
                correspondence!.Residual(sources, i, mixed, work);
                differences[i].Shrink(mixed, strength * MathF.Sqrt(2), difference, work);
                FloatPlanes.Combine(mixed, 1, sources[i], -0.5f, mixed, work);
                means[i].Shrink(mixed, new PatchThreshold(strength, correspondence.Visible[i]), targets[i], work);
                FloatPlanes.Combine(targets[i], 1, targets[i], 0.5f, difference, work);
            }
        }

        Run(steps, SeparateViews, strength => solver.Step(
            (sources, targets) => ProjectEach(sources, strength, targets),
            (sources, targets) => ShrinkTogether(sources, strength, targets)));
    }

    /// <summary>Runs the steps, and before each round matches the pictures that the views give for the current strength.</summary>
    private void Run(int steps, Func<float, Plane<float>[]> views, Action<float> step)
    {
        Work rest = work.Stage(0.2, 1);
        for (int done = 0, round = (steps + Rounds - 1) / Rounds; done < steps; done++)
        {
            // Two views never agree exactly, and the last steps must stay strong enough to smooth that away.
            float strength = priors[0].StrengthAt((done + 1.0) / steps, pair[0], lastFactor: 1.7);
            if (done % round == 0)
            {
                correspondence?.Dispose();
                Work stage = rest.Stage((double)done / steps, (done + 1.0) / steps);
                correspondence = done == 0
                    ? Correspondence.Estimate(Pictures, grid, Rate, cell: 4, stage)
                    : Correspondence.Estimate(views(strength), grid, Rate, cell: 2, stage);
            }

            step(strength);
            rest.Report((done + 1.0) / steps);
        }
    }

    private void ShrinkEach(Plane<float>[] sources, float strength, Plane<float>[] targets)
    {
        priors[0].Shrink(sources[0], strength, targets[0], work);
        priors[1].Shrink(sources[1], strength, targets[1], work);
    }

    private void ProjectEach(Plane<float>[] sources, float strength, Plane<float>[] targets)
    {
        pair[0].Project(sources[0], priors[0].VarianceAt(strength), targets[0], work);
        pair[1].Project(sources[1], priors[1].VarianceAt(strength), targets[1], work);
    }
}
