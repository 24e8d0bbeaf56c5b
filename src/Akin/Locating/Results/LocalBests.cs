using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Results;

/// <summary>Picks the results from the candidates of a plain search: positions that beat their eight neighbours.</summary>
internal sealed class LocalBests(SearchScene scene, TemplateModel model, double overlap, Candidates found, Work work)
    : BoxSuppression(new Int3(model.Width, model.Height, 1), overlap, found.Limit, null)
{
    private readonly Dictionary<(int X, int Y), double> costs = [];

    public List<Position> Select()
    {
        if (found.Wanted == 1)
        {
            return found.HasMatch ? [found.Best!.Value] : [];
        }

        var candidates = found.Several.Select(each => (each.IsExact, (each.Position.Cost, new Int3(each.Position.X, each.Position.Y, 0))));
        return Select(candidates, found.Wanted, work.Cancellation).ConvertAll(best => new Position(best.Site.X, best.Site.Y, best.Cost));
    }

    protected override (double Cost, Int3 Site) MakeExact((double Cost, Int3 Site) candidate) =>
        (At(candidate.Site.X, candidate.Site.Y).Cost, candidate.Site);

    protected override (double Cost, Int3 Site)? Admit((double Cost, Int3 Site) candidate)
    {
        var position = new Position(candidate.Site.X, candidate.Site.Y, candidate.Cost);
        Box around = new Box(position.X - 1, position.Y - 1, 3, 3).Intersect(scene.PositionsOf(model));
        costs[(position.X, position.Y)] = position.Cost;
        for (int i = 0; i < around.Area; i++)
        {
            if (At(around.X + (i % around.Width), around.Y + (i / around.Width)).Beats(position))
            {
                return null;
            }
        }

        return candidate;
    }

    private Position At(int x, int y) =>
        new(x, y, costs.TryGetValue((x, y), out double known) ? known : costs[(x, y)] = scene.CostAt(model, x, y, work));
}
