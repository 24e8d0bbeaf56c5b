using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>Takes a scan's peaks down through ever finer rungs, and drops those that fall too far below the score needed.</summary>
internal sealed class PeakTracking(PosePass pass)
{
    /// <summary>How much less than the scan its own rung may see in a true match.</summary>
    private const double ScanSlack = 0.05;

    private readonly Dictionary<(int Rung, int X, int Y), List<Placement>?> visited = [];

    /// <summary>The poses of one batch that arrive. If asked, it keeps the best however poor, so that there is a closest miss.</summary>
    public List<Placement> Run(List<Peak> peaks, double needed, bool keepOne, Work work)
    {
        List<(Placement Pose, int Rung)> open = [];
        List<Placement> arrived = [];
        foreach (Peak peak in peaks)
        {
            if (pass.Range.Confine(peak.Pose.At(peak.X, peak.Y)) is { } pose)
            {
                Forward(pose, peak.Pose.IsSmoothed ? peak.Pose.Rung : null);
            }
        }

        for (int depth = 0; open.Count > 0; depth++)
        {
            (Placement Pose, int Rung)[] starts = [.. open];
            double[] bars = Array.ConvertAll(starts, start => pass.Bar(needed, start.Rung, depth));
            var improved = new (Placement Pose, double Similarity)[starts.Length];

            // Most peaks owe their place to the chance of a few taps. All of a rung's points show that at once.
            double leastStart = depth == 0 && !keepOne ? pass.ScanBar(needed) - ScanSlack : -1;
            work.For(starts.Length, i => improved[i] = pass.Improve(starts[i].Pose, starts[i].Rung, bars[i], leastStart));
            double kept = keepOne ? improved.Max(step => step.Similarity) : double.PositiveInfinity;
            open.Clear();
            for (int i = 0; i < starts.Length; i++)
            {
                if (improved[i] is var (pose, similarity) && similarity >= Math.Min(bars[i], kept) && IsNew(pose, starts[i].Rung))
                {
                    Forward(pose, pass.Below(starts[i].Rung, pose.MeanScale));
                }
            }
        }

        return arrived;

        void Forward(Placement pose, int? rung)
        {
            if (rung is null)
            {
                arrived.Add(pose);
            }
            else
            {
                open.Add((pose, rung.Value));
            }
        }
    }

    /// <summary>Peaks of neighbouring poses end in the same place. Only the first to come within half a pitch of it goes on.</summary>
    private bool IsNew(Placement pose, int rung)
    {
        PoseRange range = pass.Range;
        double pitch = Rungs.PitchOf(rung), cell = pitch * range.MaxScale * Math.Sqrt(range.MaxAspect);
        (double x, double y) = (pose.X / cell, pose.Y / cell);
        for (int i = 0; i < 4; i++)
        {
            foreach (Placement other in CollectionsMarshal.AsSpan(
                visited.GetValueOrDefault((rung, (int)(x + (i % 2) - 0.5), (int)(y + (i / 2) - 0.5)))))
            {
                if (pose.CornerDistanceTo(other, range.Radius) < pose.MeanScale * pitch / 2)
                {
                    return false;
                }
            }
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(visited, (rung, (int)x, (int)y), out _) ??= []).Add(pose);
        return true;
    }
}
