using System.Runtime.InteropServices;
using Akin.Locating.Model;

namespace Akin.Locating.Results;

/// <summary>Picks the results from refined poses: best first, each part once, and none that overlaps a better one too much.</summary>
internal sealed class DistinctMatches(int width, int height, double overlap)
{
    /// <summary>Boxes that share this much, and a centre or a score, show one part, whatever overlap is allowed.</summary>
    private const double SamePart = 0.6;

    /// <summary>Whether a score is as good as the best, but for noise and resampling.</summary>
    public static bool Ties(double score, double best) => score >= best - 0.001 - (0.05 * (1 - best));

    public static IEnumerable<PoseMatch> BestFirst(IEnumerable<PoseMatch> matches) =>
        matches.OrderBy(match => (-match.Score, match.Cost, TurnOf(match), match.At.Y, match.At.X));

    public List<PoseMatch> Select(IEnumerable<PoseMatch> found, int limit)
    {
        PoseMatch[] matches = [.. BestFirst(found)];
        double cell = double.Hypot(width, height) * matches.Select(match => match.At.Scale).DefaultIfEmpty(1).Max();
        ILookup<(int, int), int> cells = Enumerable.Range(0, matches.Length).ToLookup(i => CellOf(matches[i], 4));
        Dictionary<(int, int), List<PoseMatch>?> taken = [];
        List<PoseMatch> results = [];
        for (int i = 0; i < matches.Length && results.Count < limit; i++)
        {
            if (!IsFree(i))
            {
                continue;
            }

            // A symmetric part fits at several angles, and reports the one nearest to 0.
            int best = i;
            int chosen = TurnOf(matches[i]) == 0 ? i : Near(i).Where(other => IsTwin(matches[best], matches[other]) && IsFree(other))
                .Append(i).MinBy(other => (Math.Round(TurnOf(matches[other])), other));
            (CollectionsMarshal.GetValueRefOrAddDefault(taken, CellOf(matches[chosen], 4), out _) ??= []).Add(matches[chosen]);
            results.Add(matches[chosen]);
        }

        return [.. BestFirst(results)];

        // One of the nine cells around a match, in reading order, so the fifth is its own.
        (int, int) CellOf(PoseMatch match, int k) => ((int)(match.At.X / cell) + (k % 3) - 1, (int)(match.At.Y / cell) + (k / 3) - 1);

        IEnumerable<int> Near(int i) => Enumerable.Range(0, 9).SelectMany(k => cells[CellOf(matches[i], k)]);

        bool IsFree(int i) =>
            !Enumerable.Range(0, 9)
                .Any(k => taken.GetValueOrDefault(CellOf(matches[i], k))?.Exists(other => Clash(other, matches[i])) ?? false);
    }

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
        double scale = Math.Min(a.Scale, b.Scale);
        return 2 * a.DistanceTo(b) > double.Hypot(width, height) * (a.Scale + b.Scale) ? 0
            : (a.SharedArea(b, width, height) - (0.1 * scale * Math.Max(width, height))) / (scale * scale * width * height);
    }
}
