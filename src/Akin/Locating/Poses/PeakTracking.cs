using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>Takes a scan's peaks down through ever finer stencils, and drops those that fall too far below the score needed.</summary>
internal sealed class PeakTracking(PoseFit fit, PoseModel model, PoseRange range, Similarity similarity)
{
    /// <summary>What the blur may bring in from the surroundings, on the coarsest stencil and on the full picture.</summary>
    private const double CoarseSlack = 0.08, FineSlack = 0.03;

    private readonly Dictionary<(int Rung, int X, int Y), List<Placement>?> visited = [];

    /// <summary>
    /// The least similarity that a pose with a score may show under a blur that leaves a share of the contrast. Noise fades with the
    /// blur, but shading does not: the ratio of mismatch to match, (1 - score) / score, grows as the contrast falls.
    /// </summary>
    public static double BarFor(double score, double contrast, double slack) =>
        (score / (score + ((1 - score) * Math.Min(3.5, 1.25 / Math.Pow(contrast, 0.75))))) - slack;

    /// <summary>The settled poses of one batch. If asked, it keeps the best however poor, so that there is a closest miss.</summary>
    public Placement[] Run(List<Peak> peaks, double needed, bool keepOne, Work work)
    {
        List<(Placement Pose, int Rung)> open = [], arrived = [];
        foreach (Peak peak in peaks)
        {
            if (range.Confine(new Placement(peak.X, peak.Y, peak.Pose.Scale, peak.Pose.Angle)) is { } pose)
            {
                (peak.Pose.IsSmoothed ? open : arrived).Add((pose, peak.Pose.Rung));
            }
        }

        for (int depth = 0; open.Count > 0; depth++)
        {
            double slack = (CoarseSlack + (0.2 * (1 - needed))) / (1 + depth);
            Stencil[] stencils = [.. open.Select(candidate => model.StencilAt(candidate.Rung, Focus.Coarse))];
            double[] bars = Array.ConvertAll(stencils, stencil => BarFor(needed, stencil.Contrast, slack));
            var improved = new (Placement Pose, double Similarity)[open.Count];
            work.For(open.Count, i => improved[i] = fit.Improve(open[i].Pose, stencils[i], similarity, bars[i]));
            double kept = keepOne ? improved.Max(step => step.Similarity) : double.PositiveInfinity;
            List<(Placement Pose, int Rung)> finer = [];
            for (int i = 0; i < open.Count; i++)
            {
                (Placement pose, int rung) = (improved[i].Pose, open[i].Rung - PoseModel.RungsPerOctave);
                if (improved[i].Similarity >= Math.Min(bars[i], kept) && IsNew(pose, open[i].Rung))
                {
                    (rung > PoseModel.FinestRung(pose.Scale) ? finer : arrived).Add((pose, rung));
                }
            }

            open = finer;
        }

        double hopeless = keepOne ? double.NegativeInfinity : BarFor(needed, 1, FineSlack);
        var settled = new Placement?[arrived.Count];
        work.For(arrived.Count, i => settled[i] = fit.Settle(arrived[i].Pose, hopeless));
        return [.. settled.OfType<Placement>()];
    }

    /// <summary>Peaks of neighbouring poses end in the same place. Only the first to come within half a pitch of it goes on.</summary>
    private bool IsNew(Placement pose, int rung)
    {
        double pitch = double.Exp2((double)rung / PoseModel.RungsPerOctave);
        (double x, double y) = (pose.X / (pitch * range.MaxScale), pose.Y / (pitch * range.MaxScale));
        for (int i = 0; i < 4; i++)
        {
            foreach (Placement other in visited.GetValueOrDefault((rung, (int)(x + (i % 2) - 0.5), (int)(y + (i / 2) - 0.5))) ?? [])
            {
                double turned = double.DegreesToRadians(Placement.Wrap(pose.Angle - other.Angle)), grown = (pose.Scale / other.Scale) - 1;
                if (Math.Max(pose.DistanceTo(other) / pose.Scale, model.Radius * double.Hypot(turned, grown)) < pitch / 2)
                {
                    return false;
                }
            }
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(visited, (rung, (int)x, (int)y), out _) ??= []).Add(pose);
        return true;
    }
}
