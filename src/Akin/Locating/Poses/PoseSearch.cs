using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating.Poses;

/// <summary>
/// The search over scale and angle, from coarse to fine. A scan gives peaks, which descend best first and a batch at a time.
/// The matches of each batch raise the score that the next must reach. Batches do not depend on the threads.
/// </summary>
internal sealed class PoseSearch(PoseScene scene, PoseModel model, PoseRange range, LocateOptions options, double minScore)
{
    /// <summary>The search ends after this many peaks in a row gave no match.</summary>
    private const int Patience = 1024;

    private const int FirstBatch = 8, LargestBatch = 256;
    private const double LargeTurn = 17;

    private readonly PoseFit fit = new(scene.Levels, model, range);
    private readonly DistinctMatches distinct = new(model.Width, model.Height, options.Overlap);
    private readonly List<PoseMatch> found = [];

    // Text and icons are drawn afresh at each display scale, and agree only when seen a little out of focus. Blur would spread outliers.
    private readonly bool isSoft = options.Scale is not null && model.Exact.IsQuadratic;

    /// <summary>Has the last word on each pose that reaches the score. A refused one does not raise the bar.</summary>
    public Func<PoseMatch, bool>? Confirms { get; init; }

    /// <summary>The best pose that missed the score, or was refused.</summary>
    public PoseMatch? Closest { get; private set; }

    /// <summary>Whether the matches cover so much of the scene that bounds would spare the exact search no part of a sweep.</summary>
    public bool IsCrowded => model.Exact.IsQuadratic
        && 8.0 * distinct.Select(found, options.MatchLimit).Count * model.Width * model.Height > scene.Bounds.Area;

    /// <summary>Moves the exact search's matches by a fraction of a pixel. They keep their costs.</summary>
    public List<PoseMatch> Sharpen(PoseMatch[] plain, Work work)
    {
        work.For(plain.Length, i => plain[i] = plain[i].IsPerfect ? plain[i] : Nudge(plain[i], fit.Settle(plain[i].At)));
        GC.KeepAlive(scene);
        return distinct.Select(plain, options.MatchLimit);
    }

    /// <summary>Lets the exact search's matches take part. They are refined, and none comes out with a lower score.</summary>
    public void Include(PoseMatch[] plain, PoseMatch? closest, Work work)
    {
        NoteMiss(closest);
        ILookup<(double, double), PoseMatch> known = found.Where(match => Math.Abs(Placement.Wrap(match.At.Angle)) < 2).ToLookup(CellOf);
        work.For(plain.Length, i => plain[i] = plain[i].IsPerfect ? plain[i] : Refine(plain[i], known[CellOf(plain[i])]));
        found.AddRange(plain);

        static (double, double) CellOf(PoseMatch match) => (Math.Floor(match.At.X / 16), Math.Floor(match.At.Y / 16));
    }

    /// <summary>Searches the range, unless enough perfect matches are in hand.</summary>
    public void Explore(Work work)
    {
        if (found.Count(match => match.IsPerfect) >= options.MatchLimit)
        {
            return;
        }

        GridPose[] grid = [.. PoseGrid.Of(model, range)];
        Similarity[] similarities = model.Similarities;
        for (int i = 0; i < similarities.Length && grid.Length > 0; i++)
        {
            Search(grid, similarities[i], work.Stage(i / (double)similarities.Length, (i + 1.0) / similarities.Length));
        }
    }

    public PoseMatch[] Results(Work work)
    {
        List<PoseMatch> results = distinct.Select(found, options.MatchLimit);
        work.For(range.Turns ? results.Count : 0, i => results[i] = Straighten(results[i]));
        GC.KeepAlive(scene);
        return [.. DistinctMatches.BestFirst(results)];
    }

    /// <summary>A fit that strays by a whole pixel has not refined this match, but left it.</summary>
    private static PoseMatch Nudge(PoseMatch plain, Placement pose) =>
        Math.Max(Math.Abs(pose.X - plain.At.X), Math.Abs(pose.Y - plain.At.Y)) < 1 ? plain with { At = pose } : plain;

    private PoseMatch Refine(PoseMatch plain, IEnumerable<PoseMatch> known)
    {
        PoseMatch refined = known.Where(match => match.At.DistanceTo(plain.At) < 1).Cast<PoseMatch?>().FirstOrDefault()
            ?? fit.Price(fit.Settle(plain.At with { Angle = range.HomeAngle }), isSoft);
        return refined.Score >= plain.Score ? refined with { IsPlain = true } : Nudge(plain, refined.At);
    }

    private void Search(GridPose[] grid, Similarity similarity, Work work)
    {
        // Each part gives a peak at several neighbouring poses, and a round one at every angle.
        double places = scene.Bounds.Area / (model.Exact.Mask.Count * range.MinScale * range.MinScale);
        int capacity = (2 * Patience) + (int)Math.Min(1 << 18, Math.Min(options.MatchLimit, places) * Math.Min(grid.Length, 32));
        (double Contrast, double Loss)[] scales = [.. grid.DistinctBy(pose => pose.Scale)
            .Select(pose => (model.PatternShare * pose.StencilIn(model).Contrast, PoseGrid.WorstLoss(model, range, pose)))];
        float ScanBar(double score) => (float)Math.Max(-1, scales.Min(scale => PeakTracking.BarFor(score, scale.Contrast, scale.Loss)));

        // The truncated difference depends on how the blurred edge of a cover falls, so it ranks poses but bounds no score.
        double Needed() => similarity == Similarity.TruncatedDifference ? Math.Min(0.6, ScoreToBeat()) : ScoreToBeat();
        var scan = new CoarseScan(scene.Levels, scene.Bounds, model, similarity);
        List<Peak> peaks = scan.Run(grid, capacity, ScanBar(Needed()), work.Stage(0, 0.8));
        var tracking = new PeakTracking(fit, model, range, similarity);
        for (int next = 0, lastUseful = 0; next < peaks.Count;)
        {
            // Beside a match that is all but perfect, there is little left to gain.
            double needed = Needed(), patience = Patience * Math.Clamp((1 - needed) / 0.01, 0.2, 1);
            if (next > 0 && (peaks[next].Similarity < ScanBar(needed) || next - lastUseful >= patience))
            {
                break;
            }

            int count = Math.Min(peaks.Count - next, Math.Clamp(2 * next, FirstBatch, LargestBatch));
            Placement[] poses = tracking.Run(peaks.GetRange(next, count), needed, keepOne: next == 0 && found.Count == 0, work);
            next += count;
            lastUseful = Admit(poses, needed, work) ? next : lastUseful;
            work.Report(0.8 + (0.2 * next / peaks.Count));
        }
    }

    private double ScoreToBeat() =>
        found.Count >= options.MatchLimit && distinct.Select(found, options.MatchLimit) is var best && best.Count == options.MatchLimit
            ? best[^1].Score
            : minScore;

    /// <summary>Prices settled poses, and says whether any came near to being a result.</summary>
    private bool Admit(Placement[] poses, double needed, Work work)
    {
        var matches = new PoseMatch[poses.Length];
        bool[] isKept = new bool[poses.Length];
        work.For(poses.Length, i =>
            isKept[i] = (matches[i] = fit.Price(poses[i], isSoft)).Score >= minScore && Confirms?.Invoke(matches[i]) != false);
        found.AddRange(matches.Where((_, i) => isKept[i]));
        foreach (PoseMatch miss in matches.Where((_, i) => !isKept[i]))
        {
            NoteMiss(miss);
        }

        return matches.Any(match => match.Score >= Math.Max(minScore, needed - 0.02));
    }

    private void NoteMiss(PoseMatch? miss) => Closest = miss is null || miss.Value.Score <= Closest?.Score ? Closest : miss;

    /// <summary>A round template takes whatever angle the noise favours. It gets the one nearest to 0 if that fits as well.</summary>
    private PoseMatch Straighten(PoseMatch match)
    {
        double turn = Math.Abs(Placement.Wrap(match.At.Angle - range.HomeAngle));
        if (turn == 0 || model.FinestAt(match.At.Scale, soft: true).Jacobian.Angularity > 0.01)
        {
            return match;
        }

        // Sharp pixels differ with the angle at which they are read, so angles are compared out of focus.
        double best = fit.Price(match.At, soft: true).Score;
        bool IsAsGood(Placement? pose) => pose is null || DistinctMatches.Ties(fit.Price(pose.Value, soft: true).Score, best);
        Placement? HeldAt(double angle) => range.HeldAt(angle) is var held && held.Confine(match.At) is { } start
            ? new PoseFit(scene.Levels, model, held).Settle(start)
            : null;

        // A small turn hardly harms a disc with a notch either. Only a large one shows that the template is round.
        return HeldAt(range.HomeAngle) is { } home && IsAsGood(home) && (turn > LargeTurn || IsAsGood(HeldAt(match.At.Angle + LargeTurn)))
            && fit.Price(home, isSoft) is var straight && straight.Score >= minScore ? straight : match;
    }
}
