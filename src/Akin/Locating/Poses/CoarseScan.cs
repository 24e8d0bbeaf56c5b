using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>What a scan compares: the template as patterns, and the scene as tiles.</summary>
internal interface IScanSource<TPattern>
    where TPattern : ScanPattern
{
    /// <summary>A glance is noisier than all the taps, so it dismisses a position only this far below the bar.</summary>
    float GlanceMargin { get; }

    /// <summary>Builds what the tiles of a level share.</summary>
    void Prepare(int level, Work work);

    TPattern PatternAt(GridPose pose);

    ScanTile<TPattern> TileAt(Box area, ReadOnlySpan<TPattern> patterns);
}

/// <summary>
/// Tries every pose of the grid at every position of its level. Patterns come in batches, so memory does not grow with the grid.
/// </summary>
internal sealed class CoarseScan<TPattern>(IScanSource<TPattern> source, PoseRange range)
    where TPattern : ScanPattern
{
    private const int PatternsPerBatch = 256, PatternsPerTile = 16;
    private const int TileWidth = ScanTile<TPattern>.Width, TileHeight = ScanTile<TPattern>.Height;

    public List<Peak> Run(GridPose[] grid, int capacity, float bar, Work work)
    {
        var peaks = new Peaks(capacity, bar);
        double total = grid.Sum(pose => Math.ScaleB(1, -2 * pose.Level)), done = 0;

        // The cheap levels come first, and raise the floor for the dear ones.
        var levels = grid.GroupBy(pose => (pose.Level, pose.IsSmoothed)).OrderByDescending(level => level.Key);
        foreach (GridPose[] batch in levels.SelectMany(level => Batches([.. level])))
        {
            source.Prepare(batch[0].Level, work);
            var patterns = new TPattern[batch.Length];
            work.For(batch.Length, i => patterns[i] = source.PatternAt(batch[i]));
            Scan(patterns, Math.Max(bar, peaks.SettledFloor()) - source.GlanceMargin, peaks, work);
            work.Report(Math.Min(1, (done += Math.ScaleB(batch.Length, -2 * batch[0].Level)) / total));
        }

        return peaks.BestFirst();
    }

    /// <summary>Batches that grow, since the floor rises fastest at first.</summary>
    private static IEnumerable<GridPose[]> Batches(GridPose[] poses)
    {
        for (int start = 0, end; start < poses.Length; start = end)
        {
            end = Math.Min(poses.Length, start + Math.Clamp(start, PatternsPerTile, PatternsPerBatch));
            yield return poses[start..end];
        }
    }

    private void Scan(TPattern[] patterns, float cut, Peaks peaks, Work work)
    {
        Box[] allowed = Array.ConvertAll(patterns, PositionsOf);
        Box all = allowed.Aggregate((a, b) => a.Union(b));
        int across = ((all.Width - 1) / TileWidth) + 1, down = ((all.Height - 1) / TileHeight) + 1;
        int groups = ((patterns.Length - 1) / PatternsPerTile) + 1, height = ((all.Height - 1) / down) + 1;
        work.For(across * down * groups, job =>
        {
            (int index, int group) = Math.DivRem(job, groups);
            Box area = new Box(all.X + (index % across * TileWidth), all.Y + (index / across * height), TileWidth, height).Intersect(all);
            int first = group * patterns.Length / groups, end = (group + 1) * patterns.Length / groups;
            using ScanTile<TPattern> tile = source.TileAt(area, patterns.AsSpan(first..end));
            for (int i = first; i < end; i++)
            {
                tile.Scan(patterns[i], allowed[i], cut, peaks);
            }
        });
    }

    /// <summary>A template that only just fits still gets one position.</summary>
    private Box PositionsOf(TPattern pattern)
    {
        Box positions = pattern.PositionsIn(range.Scene, range.Outside);
        return positions with { Width = Math.Max(1, positions.Width), Height = Math.Max(1, positions.Height) };
    }
}
