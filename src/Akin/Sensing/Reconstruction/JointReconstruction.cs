using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Reconstructs a chain of views from all their measurements, with a link between each view and the next. It starts from the pictures
/// reconstructed alone, and runs in rounds. Unless a field is given, each round estimates the links again from the pictures as they stand.
/// </summary>
internal sealed class JointReconstruction : IDisposable
{
    private const int Rounds = 3;

    /// <summary>The pictures alone only have to be good enough for a first field.</summary>
    private const int IterationsAlone = 20;

    private readonly Observation[] views;
    private readonly ShiftGrid grid;
    private readonly GivenField? given;
    private readonly FloatPlanes planes;
    private readonly List<Prior> priors = [];
    private readonly List<Correspondence> links = [];
    private readonly Work work;

    /// <summary>A given field is for a pair, and takes the grid's place.</summary>
    public JointReconstruction(Observation[] views, ShiftGrid grid, GivenField? given, Work work)
    {
        (this.views, this.grid, this.given, this.work) = (views, grid, given, work);
        planes = new FloatPlanes(views[0].Width, views[0].Height);
        Pictures = planes.New(views.Length);
    }

    public Plane<float>[] Pictures { get; }

    /// <summary>The last field from the first picture to the second.</summary>
    public ShiftField Field => links[0].Fields[0];

    public void Solve(ReconstructOptions options)
    {
        priors.AddRange(views.Select(each => Prior.Create(options.Prior, each.Width, each.Height)));
        work.Stage(0, 0.2).ForEachPicture(
            views.Length, (i, part) => SingleReconstruction.Solve(views[i], options.Prior, IterationsAlone, Pictures[i], part));
        int steps = options.Iterations ?? priors[0].Iterations;
        if (options.Prior == ReconstructionPrior.Dct)
        {
            SolveWithSharedPatches(steps);
        }
        else
        {
            SolveEquation39(steps, options.Tolerance * views[0].Gain);
        }

        for (int i = 0; i < views.Length; i++)
        {
            views[i].Confine(Pictures[i], work);
        }
    }

    public void Dispose()
    {
        planes.Dispose();
        priors.ForEach(prior => prior.Dispose());
        links.ForEach(link => link.Dispose());
    }

    private static Plane<float>[] Ends(Plane<float>[] pictures, int link) => pictures[link..(link + 2)];

    private double RateOf(int link) => (views[link].Rate + views[link + 1].Rate) / 2;

    private void SolveEquation39(int steps, double? givenTolerance)
    {
        Coupling[] couplings = [.. views.Skip(1).Select(_ => new Coupling(planes, work))];
        double?[] tolerances = [.. couplings.Select(_ => givenTolerance)];

        // Every second link shares no picture with the others, so two terms hold a chain of any length.
        Proximity EverySecondLink(int first) => (sources, targets) =>
        {
            for (int i = 0; i < views.Length; i++)
            {
                if (i < first || i + 1 == views.Length)
                {
                    FloatPlanes.Combine(targets[i], 1, sources[i], 0, sources[i], work);
                    continue;
                }

                // Pictures reconstructed alone differ by their own errors as well, and the more so the lower the rate.
                tolerances[i] ??= couplings[i].Mismatch(links[i], Ends(Pictures, i)) * RateOf(i);
                couplings[i].Project(links[i], tolerances[i]!.Value, Ends(sources, i), Ends(targets, i));
                i++;
            }
        };

        Proximity[] ties = [.. Enumerable.Range(0, Math.Min(2, couplings.Length)).Select(EverySecondLink)];
        var solver = new ParallelProximal(Pictures, 2 + ties.Length, planes, work);
        Run(steps, _ => Pictures, strength => solver.Step(
        [
            (sources, targets) => ShrinkEach(sources, strength, targets),
            (sources, targets) => ProjectEach(sources, strength, targets),
            .. ties,
        ]));
    }

    /// <summary>
    /// Shrinks the patches of the mean of a picture and its predictions, and of its difference from each. For a pair, that is an orthogonal
    /// transform across the two. Where views agree, a difference is noise and vanishes. Where not, it survives, so no epsilon is needed.
    /// </summary>
    private void SolveWithSharedPatches(int steps)
    {
        var solver = new DouglasRachford(Pictures, planes, work);
        Plane<float>[] separate = planes.New(views.Length);
        Plane<float> residual = planes.New(), difference = planes.New();
        PatchPrior[] means = [.. views.Select(_ => new PatchPrior())];
        PatchPrior[] differences = [.. Enumerable.Range(0, 2 * (views.Length - 1)).Select(_ => new PatchPrior(largeShare: 0.75f))];
        priors.AddRange([.. means, .. differences]);

        // The joint pictures already agree with the old field, and would only confirm it. The reflections hold each one's own evidence.
        Plane<float>[] SeparateViews(float strength)
        {
            ShrinkEach(solver.Reflections, strength, separate);
            return separate;
        }

        // The difference of a picture and its prediction has sqrt(2) times their noise. Link ends are counted along the chain.
        void ShrinkTogether(Plane<float>[] sources, int view, float strength, Plane<float> target)
        {
            int firstEnd = Math.Max(0, (2 * view) - 1), lastEnd = Math.Min(differences.Length - 1, 2 * view);
            float share = 1f / (lastEnd - firstEnd + 2);
            (Plane<float> mean, Plane<float> details) = (separate[0], separate[1]);
            for (int end = firstEnd; end <= lastEnd; end++)
            {
                links[end / 2].Residual(Ends(sources, end / 2), end % 2, residual, work);
                differences[end].Shrink(residual, strength * MathF.Sqrt(2), end == firstEnd ? details : difference, work);
                FloatPlanes.Combine(mean, 1, end == firstEnd ? sources[view] : mean, -share, residual, work);
            }

            Plane<float> averaged = links[firstEnd / 2].Visible[firstEnd % 2];
            if (lastEnd > firstEnd)
            {
                FloatPlanes.Combine(details, 1, details, 1, difference, work);
                FloatPlanes.Combine(residual, 1, averaged, 1, links[lastEnd / 2].Visible[0], work);
                averaged = residual;
                averaged.ExtendEdges();
            }

            means[view].Shrink(mean, new PatchThreshold(strength, averaged), target, work);
            FloatPlanes.Combine(target, 1, target, share, details, work);
        }

        Run(steps, SeparateViews, strength => solver.Step(
            (sources, targets) => ProjectEach(sources, strength, targets),
            (sources, targets) =>
            {
                for (int i = 0; i < views.Length; i++)
                {
                    ShrinkTogether(sources, i, strength, targets[i]);
                }
            }));
    }

    /// <summary>Runs the steps, and before each round matches the pictures that the evidence gives for the current strength.</summary>
    private void Run(int steps, Func<float, Plane<float>[]> evidence, Action<float> step)
    {
        Work rest = work.Stage(0.2, 1);
        if (given is not null)
        {
            links.Add(Correspondence.Of(given, Pictures, work));
        }

        for (int done = 0, round = (steps + Rounds - 1) / Rounds; done < steps; done++)
        {
            // Two views never agree exactly, and the last steps must stay strong enough to smooth that away.
            float strength = priors[0].StrengthAt((done + 1.0) / steps, views[0], lastFactor: 1.7);
            if (given is null && done % round == 0)
            {
                Link(done == 0 ? Pictures : evidence(strength), done == 0 ? 4 : 2, rest.Stage((double)done / steps, (done + 1.0) / steps));
            }

            step(strength);
            rest.Report((done + 1.0) / steps);
        }
    }

    private void Link(Plane<float>[] pictures, int cell, Work stage)
    {
        links.ForEach(link => link.Dispose());
        links.Clear();
        for (int i = 0, count = views.Length - 1; i < count; i++)
        {
            links.Add(Correspondence.Estimate(Ends(pictures, i), grid, RateOf(i), cell, stage.Stage((double)i / count, (i + 1.0) / count)));
        }
    }

    private void ShrinkEach(Plane<float>[] sources, float strength, Plane<float>[] targets)
    {
        for (int i = 0; i < views.Length; i++)
        {
            priors[i].Shrink(sources[i], strength, targets[i], work);
        }
    }

    private void ProjectEach(Plane<float>[] sources, float strength, Plane<float>[] targets)
    {
        for (int i = 0; i < views.Length; i++)
        {
            views[i].Project(sources[i], priors[i].VarianceAt(strength), targets[i], work);
        }
    }
}
