using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Exact;

/// <summary>
/// Branch and bound over one chunk, level by level: bound all living tiles, descend into the most promising to lower the limit,
/// drop the tiles over it, and split the rest. Before each level its price is known, so that where bounds do not prune, the search
/// turns to a sweep having lost only a part of a sweep's time.
/// </summary>
internal sealed unsafe class TileSearch(SceneChunk chunk, TemplateModel model, TileBounds? bounds, Candidates found, Work work)
    : IDisposable
{
    private readonly Sweep sweep = Sweep.For(model, chunk.Samples(work), chunk.PositionsOf(model));
    private readonly GreedyDescents? descents = bounds is null ? null : new GreedyDescents(chunk, model, bounds, found, work);
    private TileRuns tiles = TileRuns.All(chunk.PositionsOf(model), bounds?.Levels[0].Size ?? 16);

    public void Run()
    {
        double budget = (bounds?.ShareOfSweep ?? 0) * sweep.CyclesForAll;
        for (int i = 0; i < (bounds?.Levels.Length ?? 0) && tiles.Count > 0; i++)
        {
            TileLevel level = bounds!.Levels[i];
            double swept = i == 0 ? sweep.CyclesForAll : sweep.CyclesFor(tiles);
            double without = Math.Min(tiles.CountPositions() * model.CyclesPerPosition, swept);
            if (i > 0)
            {
                SplitTo(level.Size);
            }

            double cycles = level.CyclesFor(tiles);
            if (cycles > 0.6 * without || cycles > Math.Max(budget, 0.05 * without))
            {
                break;
            }

            budget -= cycles;
            Prune(i, cycles, work.Stage(0.1 * i, 0.1 * (i + 1)));
            SplitTo(level.Size);
        }

        if (tiles.CountPositions() * model.CyclesPerPosition <= sweep.CyclesFor(tiles))
        {
            SplitTo(1);
            Finish();
        }
        else
        {
            new SweepSearch(chunk, model, sweep, found).Run(tiles, work);
        }

        if (!found.HasMatch)
        {
            descents?.FindClosest();
        }
    }

    public void Dispose()
    {
        tiles.Dispose();
        sweep.Dispose();
    }

    private int BatchOf(double cycles) => (int)Math.Clamp(Cycles.OfBatch * tiles.Count / Math.Max(1, cycles), 1, 4096);

    private double LimitAt(TileLevel level) =>
        bounds is BlockBounds && level.Size > 2 ? Math.Min(found.Limit, found.LimitOfBlocks) : found.Limit;

    private void SplitTo(int size)
    {
        using TileRuns whole = tiles;
        tiles = whole.Split(size);
    }

    private void Prune(int levelIndex, double cycles, Work stage)
    {
        TileLevel level = bounds!.Levels[levelIndex];
        using var values = new Scratch<float>((long)tiles.Count * TileRun.Length);
        float reach = level.Reach(LimitAt(level));
        level.Bound(tiles, reach, values.Pointer, BatchOf(cycles), stage);
        descents!.Explore(tiles, levelIndex);
        float lower = level.Reach(LimitAt(level));
        int lastRow = (found.LastUsefulRow - chunk.Area.Y) / level.Size;
        for (int i = 0; i < tiles.Count; i++)
        {
            ref TileRun run = ref tiles[i];
            run.Alive = run.Y > lastRow ? 0 : run.Alive;
            if (run.Alive != 0 && lower < reach)
            {
                run.Tighten(values.Pointer + ((long)i * TileRun.Length), lower);
            }
        }

        stage.Report(1);
    }

    private void Finish()
    {
        SamplePlanes samples = chunk.Samples(work);
        Box area = chunk.Area;
        work.Bands(tiles.Count, BatchOf(tiles.CountPositions() * model.CyclesPerPosition), (first, end) =>
        {
            var best = new Position(0, 0, double.PositiveInfinity);
            for (int i = first; i < end && tiles[i].Y + area.Y <= found.LastUsefulRow; i++)
            {
                for (ulong rest = tiles[i].Alive; rest != 0; rest &= rest - 1)
                {
                    int x = tiles[i].X + BitOperations.TrailingZeroCount(rest), y = tiles[i].Y;
                    var position = new Position(area.X + x, area.Y + y, model.CostAt(samples, x, y));
                    if (position.Cost <= found.Limit || position.Beats(best))
                    {
                        best = position.Beats(best) ? position : best;
                        found.Add(position);
                    }
                }
            }
        });
    }
}
