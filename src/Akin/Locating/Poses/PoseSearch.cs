using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>
/// The search over poses, from coarse to fine. Each pass scans for peaks, which descend best first and a batch at a time, and the fit
/// has the last word. The matches of each batch raise the score that the next must reach. Batches do not depend on the threads.
/// </summary>
internal sealed class PoseSearch(IPoseFit fit, PosePass[] passes, PoseRange range, LocateOptions options, double minScore)
{
    /// <summary>A pass ends after this many peaks in a row gave no match.</summary>
    private const int Patience = 1024;

    private const int FirstBatch = 8, LargestBatch = 256;
    private const double LargeTurn = 17;

    private readonly DistinctMatches distinct = new(range.Template.Width, range.Template.Height, options.Overlap, fit.ScoreNoise);
    private readonly List<PoseMatch> found = [];

    /// <summary>Whether poses are priced a little out of focus.</summary>
    public bool IsSoft { get; init; }

    /// <summary>Has the last word on each pose that reaches the score. A refused one does not raise the bar.</summary>
    public Func<PoseMatch, bool>? Confirms { get; init; }

    /// <summary>A quick look at each pose before it is refined. One that fails could not be confirmed.</summary>
    public Func<Placement, bool>? IsPromising { get; init; }

    /// <summary>The best pose that missed the score, or was refused.</summary>
    public PoseMatch? Closest { get; private set; }

    /// <summary>Whether the matches cover much of the scene.</summary>
    public bool IsCrowded => 8.0 * distinct.Select(found, options.MatchLimit).Count * range.Template.Area > range.Scene.Area;

    /// <summary>Moves the exact search's matches by a fraction of a pixel. They keep their costs.</summary>
    public List<PoseMatch> Sharpen(PoseMatch[] plain, Work work)
    {
        work.For(plain.Length, i => plain[i] = plain[i].IsPerfect ? plain[i] : Nudge(plain[i], fit.Settle(plain[i].At)!.Value));
        GC.KeepAlive(fit);
        return distinct.Select(plain, options.MatchLimit);
    }

    /// <summary>Lets the exact search's matches take part. They are refined, and none comes out with a lower score.</summary>
    public void Include(PoseMatch[] plain, PoseMatch? closest, Work work)
    {
        NoteMiss(closest);
        ILookup<(double, double), PoseMatch> known = found.Where(match => Math.Abs(Placement.Wrap(match.At.Angle)) < 2).ToLookup(CellOf);
        work.For(plain.Length, i => plain[i] = plain[i].IsPerfect ? plain[i] : RefinePlain(plain[i], known[CellOf(plain[i])]));
        found.AddRange(plain);

        static (double, double) CellOf(PoseMatch match) => (Math.Floor(match.At.X / 16), Math.Floor(match.At.Y / 16));
    }

    /// <summary>Searches the range, until enough perfect matches are in hand.</summary>
    public void Explore(Work work)
    {
        for (int i = 0; i < passes.Length && found.Count(match => match.IsPerfect) < options.MatchLimit; i++)
        {
            if (passes[i].Grid.Length > 0)
            {
                Search(passes[i], work.Stage(i / (double)passes.Length, (i + 1.0) / passes.Length));
            }
        }
    }

    public PoseMatch[] Results(Work work)
    {
        List<PoseMatch> results = distinct.Select(found, options.MatchLimit);
        work.For(range.Turns ? results.Count : 0, i => results[i] = Straighten(results[i]));
        GC.KeepAlive(fit);
        return [.. DistinctMatches.BestFirst(results)];
    }

    /// <summary>A fit that strays by a whole pixel has not refined this match, but left it.</summary>
    private static PoseMatch Nudge(PoseMatch plain, Placement pose) =>
        Math.Max(Math.Abs(pose.X - plain.At.X), Math.Abs(pose.Y - plain.At.Y)) < 1 ? plain with { At = pose } : plain;

    private PoseMatch RefinePlain(PoseMatch plain, IEnumerable<PoseMatch> known)
    {
        PoseMatch refined = known.Where(match => match.At.DistanceTo(plain.At) < 1).Cast<PoseMatch?>().FirstOrDefault()
            ?? fit.Price(fit.Settle(plain.At with { Angle = range.HomeAngle })!.Value, IsSoft);
        return refined.Score >= plain.Score ? refined with { IsPlain = true } : Nudge(plain, refined.At);
    }

    /// <summary>Settles and prices a pose. A fit that raised the cost is undone, unless it moved too little for the cost to tell.</summary>
    private PoseMatch? Refine(Placement start, double needed)
    {
        if ((needed > 0 && IsPromising?.Invoke(start) == false) || fit.Settle(start, needed) is not { } pose)
        {
            return null;
        }

        PoseMatch match = fit.Price(pose, IsSoft);
        return pose.CornerDistanceTo(start, range.Radius) > fit.Resolution(pose.MeanScale)
            && fit.Price(start, IsSoft) is var before && before.Cost < match.Cost && before.Score >= match.Score ? before : match;
    }

    private void Search(PosePass pass, Work work)
    {
        // Each part gives a peak at several neighbouring poses, and a round one at every angle.
        double places = range.Scene.Area / (pass.Footprint * range.MinScale * range.MinScale * range.MinAspect);
        int capacity = (2 * Patience) + (int)Math.Min(1 << 18, Math.Min(options.MatchLimit, places) * Math.Min(pass.Grid.Length, 32));
        List<Peak> peaks = pass.Scan(capacity, pass.ScanBar(pass.Needed(ScoreToBeat())), work.Stage(0, 0.8));
        var tracking = new PeakTracking(pass);
        for (int next = 0, lastUseful = 0; next < peaks.Count;)
        {
            // Beside a match that is all but perfect, there is little left to gain.
            double score = ScoreToBeat(), needed = pass.Needed(score), patience = Patience * Math.Clamp((1 - score) / 0.01, 0.2, 1);
            if (next > 0 && (peaks[next].Similarity < pass.ScanBar(needed) || next - lastUseful >= patience))
            {
                break;
            }

            bool keepOne = next == 0 && found.Count == 0;
            int count = Math.Min(peaks.Count - next, Math.Clamp(2 * next, FirstBatch, LargestBatch));
            List<Placement> poses = tracking.Run(peaks.GetRange(next, count), needed, keepOne, work);
            next += count;
            lastUseful = Admit(poses, keepOne ? 0 : score, work) >= Math.Max(minScore, needed - 0.02) ? next : lastUseful;
            work.Report(0.8 + (0.2 * next / peaks.Count));
        }
    }

    private double ScoreToBeat() =>
        found.Count >= options.MatchLimit && distinct.Select(found, options.MatchLimit) is var best && best.Count == options.MatchLimit
            ? best[^1].Score
            : minScore;

    /// <summary>Refines poses, and returns the best score among them.</summary>
    private double Admit(List<Placement> poses, double needed, Work work)
    {
        var matches = new PoseMatch?[poses.Count];
        bool[] isKept = new bool[poses.Count];
        work.For(poses.Count, i =>
            isKept[i] = (matches[i] = Refine(poses[i], needed)) is { } match
                && match.Score >= minScore && Confirms?.Invoke(match) != false);
        for (int i = 0; i < matches.Length; i++)
        {
            if (isKept[i])
            {
                found.Add(matches[i]!.Value);
            }
            else
            {
                NoteMiss(matches[i]);
            }
        }

        return matches.Max(match => match?.Score) ?? -1;
    }

    private void NoteMiss(PoseMatch? miss) => Closest = miss is null || miss.Value.Score <= Closest?.Score ? Closest : miss;

    /// <summary>A round template takes whatever angle the noise favours. It gets the one nearest to 0 if that fits as well.</summary>
    private PoseMatch Straighten(PoseMatch match)
    {
        double turn = Math.Abs(Placement.Wrap(match.At.Angle - range.HomeAngle));
        if (turn == 0 || !fit.IsRound(match.At.MeanScale))
        {
            return match;
        }

        // Sharp pixels differ with the angle at which they are read, so angles are compared out of focus.
        double best = fit.Price(match.At, soft: true).Score;
        bool IsAsGood(Placement? pose) => pose is null || distinct.Ties(fit.Price(pose.Value, soft: true).Score, best);
        Placement? HeldAt(double angle) =>
            range.HeldAt(angle) is var held && held.Confine(match.At) is { } start ? fit.Within(held).Settle(start) : null;

        // A small turn hardly harms a disc with a notch either. Only a large one shows that the template is round.
        return HeldAt(range.HomeAngle) is { } home && IsAsGood(home) && (turn > LargeTurn || IsAsGood(HeldAt(match.At.Angle + LargeTurn)))
            && fit.Price(home, IsSoft) is var straight && straight.Score >= minScore ? straight : match;
    }
}
