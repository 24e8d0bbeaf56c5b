using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;
using Akin.Matching;

namespace Akin.Locating.Pyramids;

/// <summary>Searches a picture by p-pyramids, and hands what it finds to the candidates.</summary>
internal sealed class PyramidSearch(SearchScene scene, TemplateModel model, Candidates found, Work work) : Goal
{
    /// <summary>For more results than this, looking for local bests on the way costs more than their limit saves.</summary>
    private const int MostWantedForALimit = 64;

    private readonly Dictionary<(int X, int Y), double> leastInCell = [];

    public override double Limit => found.Limit;

    public void Run(LocateOptions options)
    {
        var slabs = new SlabSearch(model, 1, options.Search, options.Pyramid, work);
        bool isApproximate = slabs.Plan.IsApproximate;
        Shortlist? shortlist =
            found.Wanted == 1 || isApproximate ? new(found.Wanted, found.Limit, slabs.TemplateSize, options.Overlap) : null;
        Goal goal = shortlist ?? (Goal)this;
        slabs.Run([scene.Picture], goal, work);

        List<(double Cost, Int3 Site)> winners = shortlist?.Select(isApproximate ? null : site => At(site).Cost, work.Cancellation) ?? [];
        foreach (Position position in winners.Select(winner => isApproximate ? Descend(winner.Site) : At(winner.Site)).Distinct())
        {
            found.Add(position);
        }

        if (found.Best is null)
        {
            found.Note(Descend(goal.MostPromising));
        }
    }

    /// <summary>When several local bests are wanted, only local bests can lower the limit. Each new low of a cell leads to one.</summary>
    public override void Offer(Int3 site, double lower, double upper)
    {
        found.AddBound(new Position(site.X, site.Y, lower));
        if (found.Wanted > MostWantedForALimit)
        {
            return;
        }

        (int, int) cell = (site.X / model.Width, site.Y / model.Height);
        lock (leastInCell)
        {
            if (upper < Math.Min(Limit, leastInCell.GetValueOrDefault(cell, double.PositiveInfinity)))
            {
                Position bottom = Descend(site);
                leastInCell[cell] = bottom.Cost;
                found.NoteLocalBest(bottom);
            }
        }
    }

    private Position At(Int3 site) => new(site.X, site.Y, scene.CostAt(model, site.X, site.Y, work.Serial));

    /// <summary>Walks downhill to a position that beats its eight neighbours.</summary>
    private Position Descend(Int3 site)
    {
        Position best = At(site), last;
        do
        {
            work.Cancellation.ThrowIfCancellationRequested();
            last = best;
            Box around = new Box(last.X - 1, last.Y - 1, 3, 3).Intersect(scene.PositionsOf(model));
            for (int i = 0; i < around.Area; i++)
            {
                Position next = At(new Int3(around.X + (i % around.Width), around.Y + (i / around.Width), 0));
                best = next.Beats(best) ? next : best;
            }
        }
        while (best != last);
        return best;
    }
}
