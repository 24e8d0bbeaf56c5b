using Akin.Imaging;

namespace Akin.Locating.Results;

/// <summary>Picks the results from refined poses: best first, each part once, and none that overlaps a better one too much.</summary>
internal sealed class DistinctMatches(int width, int height, double overlap, double scoreNoise = 0.001)
{
    /// <summary>Boxes that share this much, and a centre or a score, show one part, whatever overlap is allowed.</summary>
    private const double SamePart = 0.6;

    /// <summary>Whether a score is as good as the best, but for noise and resampling.</summary>
    public bool Ties(double score, double best) => score >= best - scoreNoise - (0.05 * (1 - best));

    public static IEnumerable<PoseMatch> BestFirst(IEnumerable<PoseMatch> matches) =>
        matches.OrderBy(match => (-match.Score, match.Cost, TurnOf(match), match.At.Y, match.At.X));

    public List<PoseMatch> Select(IEnumerable<PoseMatch> found, int limit)
    {
        PoseMatch[] matches = [.. BestFirst(found)];
        int side = 2 + (int)(double.Hypot(width, height) * matches.Select(match => LongerScale(match.At)).DefaultIfEmpty(1).Max());
        List<int> ranks = new Ranks(this, matches, side).Select(matches.Select((_, rank) => (true, rank)), limit, default);
        return [.. BestFirst(ranks.Select(rank => matches[rank]))];
    }

    private static double LongerScale(Placement pose) => pose.Scale * Math.Max(1, pose.Aspect);

    private static double TurnOf(PoseMatch match) => Math.Abs(Placement.Wrap(match.At.Angle));

    private bool IsTwin(PoseMatch best, PoseMatch other) =>
        Ties(other.Score, best.Score) && TurnOf(other) < TurnOf(best) - 5 && Share(best.At, other.At) > SamePart;

    private bool Clash(PoseMatch taken, PoseMatch next)
    {
        double share = Share(taken.At, next.At), near = Math.Max(1.5, 0.15 * Math.Min(width, height) * taken.At.Scale);
        bool isSame = !(taken.IsPlain && next.IsPlain) && (taken.At.DistanceTo(next.At) <= near || IsTwin(next, taken));
        return share > (isSame ? Math.Min(overlap, SamePart) : overlap);
    }

    /// <summary>Of the smaller box. A strip a tenth of a pixel wide is let off, so that boxes which only touch never overlap.</summary>
    private double Share(Placement a, Placement b)
    {
        double scale = Math.Min(a.MeanScale, b.MeanScale);
        return 2 * a.DistanceTo(b) > double.Hypot(width, height) * (LongerScale(a) + LongerScale(b)) ? 0
            : (a.SharedArea(b, width, height) - (0.1 * scale * Math.Max(width, height))) / (scale * scale * width * height);
    }

    /// <summary>The candidates are places in a list of matches, best first.</summary>
    private sealed class Ranks(DistinctMatches rules, PoseMatch[] matches, int side) : Suppression<int>(new Int3(side, side, 1))
    {
        private ILookup<Int3, int> Cells => field ??= Enumerable.Range(0, matches.Length).ToLookup(CellOf);

        protected override Int3 PlaceOf(int candidate) => new((int)matches[candidate].At.X, (int)matches[candidate].At.Y, 0);

        protected override bool Clash(int result, int candidate) => rules.Clash(matches[result], matches[candidate]);

        // A symmetric part fits at several angles, and reports the one nearest to 0.
        protected override int? Admit(int candidate) => TurnOf(matches[candidate]) == 0
            ? candidate
            : CellsAround(candidate).SelectMany(near => Cells[near])
                .Where(other => rules.IsTwin(matches[candidate], matches[other]) && IsFree(other))
                .Append(candidate).MinBy(other => (Math.Round(TurnOf(matches[other])), other));
    }
}
