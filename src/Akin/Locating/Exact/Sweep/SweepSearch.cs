using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Exact;

/// <summary>Searches by sweeping. The estimates only rule positions out: whatever they leave is settled by its exact cost.</summary>
internal sealed class SweepSearch(SceneChunk chunk, TemplateModel model, Sweep sweep, Candidates found)
{
    public void Run(TileRuns tiles, Work work)
    {
        SamplePlanes samples = chunk.Samples(work);
        sweep.ForEachCell(tiles, work, (cell, inner) =>
        {
            if (chunk.Area.Y + cell.Y <= found.LastUsefulRow)
            {
                Search(samples, cell, inner);
            }
        });
    }

    [MethodImpl(Jit.Kernel)]
    private void Search(SamplePlanes samples, Box cell, Work work)
    {
        using var lower = new Plane<float>(cell.Width, cell.Height);
        using Plane<float>? upper = found.Wanted > 1 ? new Plane<float>(cell.Width, cell.Height) : null;
        sweep.Estimate(cell, new Estimates(lower, null, upper), work);

        (int X, int Y) corner = (chunk.Area.X + cell.X, chunk.Area.Y + cell.Y), least = RowScans.Least(lower);
        Position Exact(int x, int y) => new(corner.X + x, corner.Y + y, model.CostAt(samples, cell.X + x, cell.Y + y));
        Position best = Exact(least.X, least.Y);
        found.Note(best);

        using var open = new Scratch<(int X, int Y)>(cell.Area);
        int count = RowScans.Between(lower, -1, TileLevel.RoundedUp(found.Limit), open);
        if (upper is not null)
        {
            count = KeepPossibleLocalBests(open.Span[..count], lower, upper);
        }

        using RepeatedWindows? copies = RepeatedWindows.Pays(model, cell, count) ? new RepeatedWindows(samples, model, cell) : null;
        foreach ((int x, int y) in open.Span[..count])
        {
            var bound = new Position(corner.X + x, corner.Y + y, lower[x, y]);
            if (copies?[x, y] > 0)
            {
                continue;
            }

            if (upper is not null)
            {
                found.AddBound(bound);
            }
            else if (bound.Beats(best) && bound.Cost <= found.Limit && Exact(x, y) is var exact && exact.Beats(best))
            {
                found.Note(best = exact);
            }

            work.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Drops the positions that a neighbour in the cell surely beats, and returns how many are left.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int KeepPossibleLocalBests(Span<(int X, int Y)> open, Plane<float> lower, Plane<float> upper)
    {
        int kept = 0;
        foreach ((int x, int y) in open)
        {
            bool isBeaten = false;
            for (int v = Math.Max(0, y - 1); v <= Math.Min(lower.Height - 1, y + 1) && !isBeaten; v++)
            {
                for (int u = Math.Max(0, x - 1); u <= Math.Min(lower.Width - 1, x + 1); u++)
                {
                    isBeaten |= upper[u, v] < lower[x, y];
                }
            }

            open[kept] = (x, y);
            kept += isBeaten ? 0 : 1;
        }

        return kept;
    }
}
