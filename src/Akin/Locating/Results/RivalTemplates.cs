using Akin.Imaging;

namespace Akin.Locating.Results;

/// <summary>Lets the matches of several templates compete. Of equal scores the larger wins, since it explains more of the scene.</summary>
internal sealed class RivalTemplates((int Template, Location At)[] matches, int side, double overlap)
    : Suppression<int>(new Int3(side, side, 1))
{
    /// <summary>Each result must hold all of its template's matches, best first: one that loses a place may win the next.</summary>
    public static LocateResult[] Settle(LocateResult[] results, LocateOptions options, CancellationToken cancellation)
    {
        (int Template, Location At)[] matches = [.. results.SelectMany((result, i) => result.Matches.Select(match => (i, match)))
            .OrderBy(each => (-each.match.Score, -each.match.Width * each.match.Height))];
        int side = 2 + (int)matches.Select(each => double.Hypot(each.At.Width, each.At.Height)).DefaultIfEmpty().Max();
        ILookup<int, Location> kept = new RivalTemplates(matches, side, options.Overlap)
            .Select(matches.Select((_, rank) => (true, rank)), int.MaxValue, cancellation)
            .ToLookup(rank => matches[rank].Template, rank => matches[rank].At);
        return [.. results.Select((result, i) => result.Best is null ? result
            : new LocateResult([.. kept[i].Take(options.MatchLimit)], kept[i].Any() ? null : result.Best, options.Sort)
            {
                Warnings = result.Warnings,
                IsOutbid = !kept[i].Any(),
            })];
    }

    protected override Int3 PlaceOf(int candidate) => new((int)matches[candidate].At.CenterX, (int)matches[candidate].At.CenterY, 0);

    protected override bool Clash(int result, int candidate)
    {
        ((int first, Location a), (int second, Location b)) = (matches[result], matches[candidate]);
        return first != second
            && new Placement(a.CenterX, a.CenterY, 1, a.Angle).SharedArea(
                new Placement(b.CenterX, b.CenterY, 1, b.Angle), a.Width, a.Height, (b.Width, b.Height))
            > 1e-6 + (overlap * Math.Min(a.Width * a.Height, b.Width * b.Height));
    }
}
