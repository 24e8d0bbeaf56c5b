using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>
/// Tries every pose of the grid at every position of its level. Patterns come in batches, so memory does not grow with the grid.
/// </summary>
internal sealed class CoarseScan(ScaleSpace scene, Box bounds, PoseModel model, Similarity similarity)
{
    private const int PatternsPerBatch = 256, PatternsPerTile = 16;

    /// <summary>A glance is noisier than all the taps, so it dismisses a position only this far below the bar.</summary>
    private const float GlanceMargin = 0.1f;

    public List<Peak> Run(GridPose[] grid, int capacity, float bar, Work work)
    {
        var peaks = new Peaks(capacity, bar);
        double total = grid.Sum(pose => Math.ScaleB(1, -2 * pose.Level)), done = 0;

        // The cheap levels come first, and raise the floor for the dear ones.
        foreach (GridPose[] batch in grid.GroupBy(pose => (pose.Level, pose.IsSmoothed)).Reverse().SelectMany(level => Batches([.. level])))
        {
            scene.Prepare(batch[0].Level, work);
            var patterns = new ScanPattern[batch.Length];
            work.For(batch.Length, i => patterns[i] = new ScanPattern(model, batch[i]));
            Scan(patterns, Math.Max(bar, peaks.SettledFloor()) - GlanceMargin, peaks, work);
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

    private void Scan(ScanPattern[] patterns, float cut, Peaks peaks, Work work)
    {
        Box[] allowed = Array.ConvertAll(patterns, PositionsOf);
        Box all = allowed.Aggregate((a, b) => a.Union(b));
        int across = ((all.Width - 1) / ScanTile.Width) + 1, down = ((all.Height - 1) / ScanTile.Height) + 1;
        int groups = ((patterns.Length - 1) / PatternsPerTile) + 1, height = ((all.Height - 1) / down) + 1;
        work.For(across * down * groups, job =>
        {
            (int index, int group) = Math.DivRem(job, groups);
            Box area = new Box(all.X + (index % across * ScanTile.Width), all.Y + (index / across * height), ScanTile.Width, height)
                .Intersect(all);
            int first = group * patterns.Length / groups, end = (group + 1) * patterns.Length / groups;
            using var tile = new ScanTile(scene, model, area, patterns.AsSpan(first..end));
            for (int i = first; i < end; i++)
            {
                tile.Scan(patterns[i], allowed[i], similarity, cut, peaks);
            }
        });
    }

    /// <summary>The pixels of the level that are nearest to a centre at which the template lies inside.</summary>
    private Box PositionsOf(ScanPattern pattern)
    {
        double size = 1 << pattern.Pose.Level;
        int left = (int)Math.Floor(pattern.Reach.X - pattern.Phase.X), top = (int)Math.Floor(pattern.Reach.Y - pattern.Phase.Y);
        int right = (int)Math.Floor((bounds.Width / size) - pattern.Reach.X - pattern.Phase.X);
        int bottom = (int)Math.Floor((bounds.Height / size) - pattern.Reach.Y - pattern.Phase.Y);
        return new Box(left, top, Math.Max(1, right - left + 1), Math.Max(1, bottom - top + 1));
    }
}
