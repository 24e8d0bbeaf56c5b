using Akin.Compute;

namespace Akin.Locating;

/// <summary>
/// The search over scale and angle, from coarse to fine. A scan gives peaks. They go down, best first and a batch at a time, through
/// ever finer stencils, and drop out when they fall too far below the score that a result needs. Batches do not depend on the threads.
/// </summary>
internal sealed class PoseSearch(PoseScene scene, PoseModel model, PoseRange range, LocateOptions options, double minScore)
{
    /// <summary>The search ends after this many peaks in a row gave no match.</summary>
    private const int Patience = 1024;

    private const int FirstBatch = 8, LargestBatch = 256;

    private readonly PoseFit fit = new(scene.Levels, model, range);
    private readonly DistinctMatches distinct = new(model.Width, model.Height, options.Overlap);
    private readonly List<PoseMatch> found = [];
    private readonly HashSet<(int Rung, long X, long Y, long Scale, long Angle)> visited = [];

    // Text and icons are drawn afresh at each display scale, and agree only when seen a little out of focus. Blur would spread outliers.
    private readonly bool isSoft = options.Scale is not null && model.Exact.IsQuadratic;

    /// <summary>The best pose that missed the score.</summary>
    public PoseMatch? Closest { get; private set; }

    /// <summary>Moves the exact search's matches by a fraction of a pixel. They keep their costs.</summary>
    public List<PoseMatch> Sharpen(PoseMatch[] plain, Work work)
    {
        work.For(plain.Length, i => plain[i] = !plain[i].IsPerfect && fit.Settle(plain[i].At) is var pose
            && Math.Max(Math.Abs(pose.X - plain[i].At.X), Math.Abs(pose.Y - plain[i].At.Y)) < 1 ? plain[i] with { At = pose } : plain[i]);
        GC.KeepAlive(scene);
        return distinct.Select(plain, options.MatchLimit);
    }

    /// <summary>Searches the range. The exact search's matches are refined and take part, and none comes out with a lower score.</summary>
    public List<PoseMatch> Run(PoseMatch[] plain, PoseMatch? closest, Work work)
    {
        Closest = closest;
        work.For(plain.Length, i => plain[i] = plain[i].IsPerfect ? plain[i] : Refine(plain[i]));
        found.AddRange(plain);
        if (plain.Count(match => match.IsPerfect) < options.MatchLimit)
        {
            GridPose[] grid = [.. PoseGrid.Of(model, range)];
            Resemblance[] resemblances = Resemblances.For(model);
            for (int i = 0; i < resemblances.Length; i++)
            {
                Search(grid, resemblances[i], work.Stage(i / (double)resemblances.Length, (i + 1.0) / resemblances.Length));
            }
        }

        List<PoseMatch> results = distinct.Select(found, options.MatchLimit);
        work.For(range.Turns ? results.Count : 0, i => results[i] = Straighten(results[i]));
        GC.KeepAlive(scene);
        return [.. DistinctMatches.BestFirst(results)];
    }

    /// <summary>The least resemblance that a pose with a score may show in a scan, where it lies between pixels and between steps.</summary>
    private static double ScanBar(double score, bool isSmoothed) => 1 - (1.5 * (1 - score)) - (isSmoothed ? SB : 0.45);

    private const double SB = 0.22, D0 = 0.1, D1 = 0.05;

    /// <summary>The same once it is refined. On the first stencil, the blur still brings in much of the surroundings.</summary>
    private static double DescentBar(double score, int depth) => depth == 0 ? 1 - (1.5 * (1 - score)) - D0 : 1 - (1.25 * (1 - score)) - D1;

    private PoseMatch Refine(PoseMatch plain)
    {
        Placement pose = fit.Settle(plain.At with { Angle = range.HomeAngle });
        PoseMatch refined = fit.Price(pose, isSoft);
        return refined.Score >= plain.Score ? refined with { IsPlain = true } : pose.DistanceTo(plain.At) < 1 ? plain with { At = pose } : plain;
    }

    private void Search(GridPose[] grid, Resemblance resemblance, Work work)
    {
        // Each part gives a peak at several neighbouring poses, and a round one at every angle.
        double places = scene.Bounds.Area / (model.Exact.Mask.Count * range.MinScale * range.MinScale);
        int capacity = (2 * Patience) + (int)Math.Min(1 << 18, Math.Min(options.MatchLimit, places) * Math.Min(grid.Length, 32));
        bool isSmoothed = Array.TrueForAll(grid, pose => pose.IsSmoothed);

        // Agreement depends on how the blurred edge of a cover falls, so it ranks poses but bounds no score.
        double Needed() => resemblance == Resemblance.Agreement ? Math.Min(0.6, ScoreToBeat()) : ScoreToBeat();
        List<Peak> peaks = new CoarseScan(scene.Levels, scene.Bounds, model, resemblance).Run(grid, capacity, (float)ScanBar(Needed(), isSmoothed), work.Stage(0, 0.8));
        visited.Clear();
        for (int next = 0, lastUseful = 0; next < peaks.Count && next - lastUseful < Patience;)
        {
            double needed = Needed();
            if (next > 0 && peaks[next].Resemblance < ScanBar(needed, isSmoothed))
            {
                break;
            }

            int count = Math.Min(peaks.Count - next, Math.Clamp(2 * next, FirstBatch, LargestBatch));
            bool isUseful = Descend(peaks.GetRange(next, count), resemblance, needed, keepOne: next == 0 && found.Count == 0, work);
            next += count;
            lastUseful = isUseful ? next : lastUseful;
            work.Report(0.8 + (0.2 * next / peaks.Count));
        }
    }

    private double ScoreToBeat() =>
        found.Count >= options.MatchLimit && distinct.Select(found, options.MatchLimit) is var best && best.Count == options.MatchLimit
            ? best[^1].Score
            : minScore;

    /// <summary>
    /// Takes a batch of peaks down to the full picture, and says whether any came near to being a result.
    /// If asked, it keeps the best of them however poor, so that there is a closest miss.
    /// </summary>
    private bool Descend(List<Peak> peaks, Resemblance resemblance, double needed, bool keepOne, Work work)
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
            double bar = DescentBar(needed, depth);
            var improved = new (Placement Pose, double Resemblance)[open.Count];
            work.For(open.Count, i => improved[i] = fit.Improve(open[i].Pose, model.StencilAt(open[i].Rung, Focus.Coarse), resemblance, bar));
            bar = keepOne ? Math.Min(bar, improved.Max(step => step.Resemblance)) : bar;
            List<(Placement Pose, int Rung)> finer = [];
            for (int i = 0; i < open.Count; i++)
            {
                (Placement pose, int rung) = (improved[i].Pose, open[i].Rung - PoseModel.RungsPerOctave);
                if (improved[i].Resemblance >= bar && IsNew(pose, open[i].Rung))
                {
                    bool isCoarse = rung > Math.Max(0, PoseModel.RungOf(1 / pose.Scale));
                    (isCoarse ? finer : arrived).Add((pose, rung));
                }
            }

            open = finer;
        }

        var matches = new PoseMatch[arrived.Count];
        work.For(arrived.Count, i => matches[i] = fit.Price(fit.Settle(arrived[i].Pose), isSoft));
        found.AddRange(matches.Where(match => match.Score >= minScore));
        foreach (PoseMatch miss in matches.Where(match => match.Score < minScore))
        {
            Closest = miss.Score <= Closest?.Score ? Closest : miss;
        }

        return matches.Any(match => match.Score >= Math.Max(minScore, needed - 0.02));
    }

    /// <summary>Peaks of neighbouring poses end in the same place. Only the first to reach a cell of one pitch goes on.</summary>
    private bool IsNew(Placement pose, int rung)
    {
        double pitch = double.Exp2((double)rung / PoseModel.RungsPerOctave), turns = model.Radius / pitch;
        long scale = (long)Math.Round(Math.Log(pose.Scale) * turns), angle = (long)Math.Round(double.DegreesToRadians(pose.Angle) * turns);
        double cell = pitch * Math.Exp(scale / turns);
        return visited.Add((rung, (long)(pose.X / cell), (long)(pose.Y / cell), scale, angle));
    }

    /// <summary>A round template takes whatever angle the noise favours. It gets the one nearest to 0 if that fits as well.</summary>
    private PoseMatch Straighten(PoseMatch match)
    {
        PoseRange upright = range.AtHomeAngle();
        if (match.IsPerfect || model.FinestAt(match.At.Scale, soft: true).Slopes.Angularity > 0.01 || upright.Confine(match.At) is not { } start)
        {
            return match;
        }

        var held = new PoseFit(scene.Levels, model, upright);
        PoseMatch straight = held.Price(held.Settle(start), isSoft);

        // Sharp pixels differ with the angle at which they are read, so the two are compared out of focus.
        bool isAsGood = DistinctMatches.Ties(held.Price(straight.At, soft: true).Score, held.Price(match.At, soft: true).Score);
        return isAsGood && straight.Score >= minScore ? straight : match;
    }
}
