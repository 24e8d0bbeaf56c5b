using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Results;

/// <summary>
/// Picks the results from a search's candidates: best first, each a position that beats its eight neighbours and does not overlap
/// a better result too much. Costs are made exact only for the candidates that get that far.
/// </summary>
internal sealed class LocalBests(SearchScene scene, TemplateModel model, double overlap, Work work)
{
    private readonly Dictionary<long, double> costs = [];

    // Results by a grid of the template's size: only those in neighbouring cells can overlap.
    private readonly Dictionary<long, List<Position>> cells = [];

    public List<Position> Select(Candidates found)
    {
        if (found.Wanted == 1)
        {
            return found.HasMatch ? [found.Best!.Value] : [];
        }

        var queue = new PriorityQueue<bool, Position>(found.Several.Select(candidate => (candidate.IsExact, candidate.Position)));
        List<Position> results = [];
        while (results.Count < found.Wanted && queue.TryDequeue(out bool isExact, out Position next) && next.Cost <= found.Limit)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (OverlapsAResult(next))
            {
                continue;
            }

            if (!isExact)
            {
                queue.Enqueue(true, At(next.X, next.Y));
            }
            else if (BeatsItsNeighbors(next))
            {
                results.Add(next);
                long key = Key(next.X / model.Width, next.Y / model.Height);
                (cells.TryGetValue(key, out List<Position>? cell) ? cell : cells[key] = []).Add(next);
            }
        }

        return results;
    }

    private static long Key(int x, int y) => ((long)y * (Picture.MaxSide + 7)) + x;

    private Position At(int x, int y) =>
        new(x, y, costs.TryGetValue(Key(x, y), out double known) ? known : costs[Key(x, y)] = scene.CostAt(model, x, y, work));

    private bool BeatsItsNeighbors(Position position)
    {
        Box around = new Box(position.X - 1, position.Y - 1, 3, 3).Intersect(scene.PositionsOf(model));
        costs[Key(position.X, position.Y)] = position.Cost;
        for (int y = around.Y; y < around.Bottom; y++)
        {
            for (int x = around.X; x < around.Right; x++)
            {
                if (At(x, y).Beats(position))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private bool OverlapsAResult(Position position)
    {
        var box = new Box(position.X, position.Y, model.Width, model.Height);
        for (int i = 0; i < 9; i++)
        {
            if (!cells.TryGetValue(Key((box.X / box.Width) + (i % 3) - 1, (box.Y / box.Height) + (i / 3) - 1), out List<Position>? cell))
            {
                continue;
            }

            foreach (Position result in cell)
            {
                if (box.Intersect(box with { X = result.X, Y = result.Y }).Area > overlap * box.Area)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
