using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>
/// Greedy descents from the most promising tiles to single positions. They only lower the limit and supply the closest miss:
/// a dive that goes wrong costs time, never a result.
/// </summary>
internal sealed unsafe class Dives(SceneChunk chunk, TemplateModel model, TileBounds bounds, Candidates found, Work work)
{
    private const int FewTiles = 4, MostWanted = 32, MostSteps = 32;

    private readonly Box positions = chunk.PositionsOf(model);
    private readonly List<Box> explored = [];
    private readonly List<(Box Tile, int Level)> promising = [];

    /// <summary>Dives into the most promising tiles of a level that has just been bounded.</summary>
    public void Explore(TileRuns tiles, int level)
    {
        // With no count to fill, the limit is the threshold, and dives could not lower it.
        bool lowersLimit = found.Wanted <= MostWanted;
        if (!lowersLimit && level > 0)
        {
            return;
        }

        List<Box> seeds = Pick(tiles, FewTiles + (lowersLimit ? 2 * (found.Wanted - 1) : 0), livingOnly: level > 0);
        promising.AddRange(level == 0 ? seeds.Take(FewTiles).Select(tile => (tile, level)) : []);
        if (!lowersLimit)
        {
            return;
        }

        var ends = new Position[seeds.Count];
        work.For(seeds.Count, i => ends[i] = Descend(seeds[i], level));
        Array.Sort(ends);
        int climbs = found.Wanted == 1 ? 1 : ends.Length;
        work.For(Math.Min(climbs, ends.Length), i => Climb(ends[i]));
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

    private List<Box> Pick(TileRuns tiles, int count, bool livingOnly)
    {
        List<Box> seeds = [];
        int size = tiles.Size;
        (int X, int Y) apart = found.Wanted == 1 ? (2 * size, 2 * size) : (model.Width, model.Height);
        while (seeds.Count < count)
        {
            (float Value, Box Tile) best = (float.PositiveInfinity, default);
            for (int i = 0; i < tiles.Count; i++)
            {
                ref TileRun run = ref tiles[i];
                if (run.Promise.Value < best.Value && (run.Alive != 0 || !livingOnly))
                {
                    var tile = new Box(run.Promise.X * size, run.Y * size, size, size);
                    best = IsNear(seeds, tile, apart) ? best : (run.Promise.Value, tile);
                }
            }

            if (best.Tile.IsEmpty)
            {
                break;
            }

            seeds.Add(best.Tile);
        }

        seeds.RemoveAll(seed => explored.Exists(tile => tile.Contains(seed)));
        explored.AddRange(seeds);
        return seeds;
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

    /// <summary>The next level whose tiles are smaller and that costs nothing to set up, or -1.</summary>
    private int NextLevel(int level) =>
        Array.FindIndex(bounds.Levels, next => next.Size < bounds.Levels[level].Size && next.ServesDives);

    /// <summary>Bounds the parts of a tile at a finer level.</summary>
    private (Box Tile, float Bound, float Promise)[] Parts(Box tile, TileLevel level)
    {
        Box inside = tile.Intersect(positions);
        int size = level.Size, columns = (inside.Width + size - 1) / size, rows = (inside.Height + size - 1) / size;
        var parts = new (Box, float, float)[columns * rows];
        float* values = stackalloc float[TileRun.Length], promises = stackalloc float[TileRun.Length];
        for (int row = 0; row < rows; row++)
        {
            level.Bound(new TileRun(tile.X / size, (tile.Y / size) + row, (1UL << columns) - 1), float.PositiveInfinity, values, promises);
            for (int i = 0; i < columns; i++)
            {
                parts[(row * columns) + i] = (new Box(tile.X + (i * size), tile.Y + (row * size), size, size), values[i], promises[i]);
            }
        }

        return parts;
    }

    private Position Descend(Box tile, int level)
    {
        while ((level = NextLevel(level)) >= 0)
        {
            tile = Parts(tile, bounds.Levels[level]).MinBy(part => part.Promise).Tile;
        }

        return BestOf(tile, new Position(0, 0, double.PositiveInfinity));
    }

    private void SearchFully(Box tile, int level, ref Position best)
    {
        if ((level = NextLevel(level)) < 0)
        {
            best = BestOf(tile, best);
            return;
        }

        foreach ((Box part, float bound, _) in Parts(tile, bounds.Levels[level]))
        {
            if (!(bound > bounds.Levels[level].Reach(best.Cost)))
            {
                SearchFully(part, level, ref best);
            }
        }
    }

    private void Climb(Position best)
    {
        // Whether a position on the chunk's edge beats its neighbours is not known here.
        var inner = new Box(1, 1, positions.Width - 2, positions.Height - 2);
        for (int step = 0; step < MostSteps; step++)
        {
            Position next = BestOf(new Box(best.X - 1, best.Y - 1, 3, 3), best);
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

    private Position BestOf(Box box, Position best)
    {
        SamplePlanes samples = chunk.Samples(work);
        box = box.Intersect(positions);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            for (int x = box.X; x < box.Right; x++)
            {
                var position = new Position(x, y, model.CostAt(samples, x, y));
                best = position.Beats(best) || double.IsInfinity(best.Cost) ? position : best;
            }
        }

        return best;
    }
}
