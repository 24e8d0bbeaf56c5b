using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Exact;

/// <summary>
/// Greedy descents from the most promising tiles to single positions. They only lower the limit and supply the closest miss:
/// a descent that goes wrong costs time, never a result.
/// </summary>
internal sealed unsafe class GreedyDescents(SceneChunk chunk, TemplateModel model, TileBounds bounds, Candidates found, Work work)
{
    private const int FewTiles = 4, MostWanted = 32, MostSteps = 32;

    private readonly Box positions = chunk.PositionsOf(model);
    private readonly List<Box> explored = [];
    private readonly List<(Box Tile, int Level)> promising = [];

    /// <summary>Descends into the most promising tiles of a level that has just been bounded.</summary>
    public void Explore(TileRuns tiles, int level)
    {
        // With no count to fill, the limit is the threshold, and descents could not lower it.
        bool lowersLimit = found.Wanted <= MostWanted;

        // Where few tiles are left, the limit is good already, and many descents would cost more than the next level.
        int descents = (int)Math.Min(bounds.Descents, FewTiles + (tiles.CountPositions() / 4096));
        List<Box> seeds = Pick(tiles, lowersLimit ? descents + (2 * (found.Wanted - 1)) : FewTiles);
        promising.AddRange(seeds.Take(level == 0 ? FewTiles : FewTiles / 2).Select(tile => (tile, level)));
        if (!lowersLimit)
        {
            return;
        }

        var ends = new Position[seeds.Count];
        work.For(seeds.Count, i => ends[i] = Descend(seeds[i], level));
        Array.Sort(ends);
        int climbs = found.Wanted > 1 ? ends.Length : ends.Length > 0 && !(ends[0].Cost >= found.Best?.Cost) ? 1 : 0;
        work.For(climbs, i => Climb(ends[i]));
    }

    /// <summary>Searches the most promising tiles fully, whatever the threshold.</summary>
    public void FindClosest()
    {
        var ends = new Position[promising.Count];
        work.For(ends.Length, i =>
        {
            ends[i] = Descend(promising[i].Tile, promising[i].Level);
            SearchFully(promising[i].Tile, promising[i].Level, ref ends[i]);
        });
        if (ends.Length > 0)
        {
            Climb(ends.Min());
        }
    }

    /// <summary>The most promising tiles, at most one from each run and none close to a better one.</summary>
    private List<Box> Pick(TileRuns tiles, int count)
    {
        // Twice as many runs as seeds leaves room for those that are too close. The queue's head is the worst of them.
        int room = Math.Min(tiles.Count, (found.Wanted == 1 ? 2 : 16) * count), size = tiles.Size;
        var kept = new PriorityQueue<int, float>(room + 1);
        float worst = float.PositiveInfinity;
        for (int i = 0; i < tiles.Count; i++)
        {
            if (tiles[i].Promise.Value < worst)
            {
                kept.Enqueue(i, -tiles[i].Promise.Value);
                worst = kept.Count > room ? tiles[kept.Dequeue()].Promise.Value : worst;
            }
        }

        int[] ranks = new int[kept.Count];
        for (int i = ranks.Length - 1; i >= 0; i--)
        {
            ranks[i] = kept.Dequeue();
        }

        List<Box> seeds = [];
        (int X, int Y) apart = found.Wanted == 1 ? (2 * size, 2 * size) : (model.Width, model.Height);
        for (int i = 0; i < ranks.Length && seeds.Count < count; i++)
        {
            ref TileRun run = ref tiles[ranks[i]];
            var tile = new Box(run.Promise.X * size, run.Y * size, size, size);
            if (!IsNear(seeds, tile, apart))
            {
                seeds.Add(tile);
            }
        }

        seeds.RemoveAll(IsExplored);
        explored.AddRange(seeds);
        return seeds;
    }

    private bool IsExplored(Box seed)
    {
        foreach (Box tile in explored)
        {
            if (tile.Contains(seed))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsNear(List<Box> seeds, Box tile, (int X, int Y) apart)
    {
        foreach (Box seed in seeds)
        {
            if (Math.Abs(seed.X - tile.X) < apart.X && Math.Abs(seed.Y - tile.Y) < apart.Y)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The next level that costs nothing to set up, or -1.</summary>
    private int NextLevel(int level)
    {
        int next = level + 1;
        while (next < bounds.Levels.Length && !bounds.Levels[next].ServesDescents)
        {
            next++;
        }

        return next < bounds.Levels.Length ? next : -1;
    }

    /// <summary>The parts of a tile at a finer level, as one run for each row.</summary>
    private (TileRun First, int Rows) PartsOf(Box tile, int size)
    {
        Box inside = tile.Intersect(positions);
        int columns = (inside.Width + size - 1) / size, rows = (inside.Height + size - 1) / size;
        return (new TileRun(tile.X / size, tile.Y / size, (1UL << columns) - 1), rows);
    }

    private Box MostPromisingPart(Box tile, TileLevel level)
    {
        float* values = stackalloc float[TileRun.Length], promises = stackalloc float[TileRun.Length];
        (TileRun first, int rows) = PartsOf(tile, level.Size);
        (float Promise, float Bound, int X, int Y) best = (float.PositiveInfinity, float.PositiveInfinity, first.X, first.Y);
        for (int y = first.Y; y < first.Y + rows; y++)
        {
            level.Bound(first with { Y = y }, best.Bound, values, promises);
            for (int i = 0; first.Alive >> i != 0; i++)
            {
                best = promises[i] < best.Promise ? (promises[i], values[i], first.X + i, y) : best;
            }
        }

        return new Box(best.X * level.Size, best.Y * level.Size, level.Size, level.Size);
    }

    private Position Descend(Box tile, int level)
    {
        while ((level = NextLevel(level)) >= 0)
        {
            tile = MostPromisingPart(tile, bounds.Levels[level]);
        }

        // A template this large has enough coarse detail to lead from the middle of the tile to its best.
        Box inside = tile.Intersect(positions), middle = new(inside.X + (inside.Width / 2), inside.Y + (inside.Height / 2), 1, 1);
        return BestOf(model.CyclesPerPosition > Cycles.OfDearWindow ? middle : inside, new Position(0, 0, double.PositiveInfinity));
    }

    private void SearchFully(Box tile, int level, ref Position best)
    {
        if ((level = NextLevel(level)) < 0)
        {
            best = BestOf(tile, best);
            return;
        }

        float* values = stackalloc float[TileRun.Length], promises = stackalloc float[TileRun.Length];
        TileLevel finer = bounds.Levels[level];
        (TileRun first, int rows) = PartsOf(tile, finer.Size);
        for (int y = first.Y; y < first.Y + rows; y++)
        {
            finer.Bound(first with { Y = y }, finer.Reach(best.Cost), values, promises);
            for (int i = 0; first.Alive >> i != 0; i++)
            {
                if (!(values[i] > finer.Reach(best.Cost)))
                {
                    SearchFully(new Box((first.X + i) * finer.Size, y * finer.Size, finer.Size, finer.Size), level, ref best);
                }
            }
        }
    }

    private void Climb(Position best)
    {
        Box seen = new(best.X, best.Y, 1, 1);

        // Whether a position on the chunk's edge beats its neighbours is not known here.
        var inner = new Box(1, 1, positions.Width - 2, positions.Height - 2);
        for (int step = 0; step < MostSteps; step++)
        {
            var around = new Box(best.X - 1, best.Y - 1, 3, 3);
            Position next = BestOf(around, best, seen);
            seen = around;
            if (next == best)
            {
                if (found.Wanted > 1 && inner.Contains(new Box(best.X, best.Y, 1, 1)))
                {
                    found.NoteLocalBest(best.Moved(chunk.Area.X, chunk.Area.Y));
                }

                break;
            }

            best = next;
        }

        found.Note(best.Moved(chunk.Area.X, chunk.Area.Y));
    }

    private Position BestOf(Box box, Position best, Box skipped = default)
    {
        SamplePlanes samples = chunk.Samples(work);
        box = box.Intersect(positions);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            for (int x = box.X; x < box.Right; x++)
            {
                var position = skipped.Contains(new Box(x, y, 1, 1)) ? best : new Position(x, y, model.CostAt(samples, x, y));
                best = position.Beats(best) || double.IsInfinity(best.Cost) ? position : best;
            }
        }

        return best;
    }
}
