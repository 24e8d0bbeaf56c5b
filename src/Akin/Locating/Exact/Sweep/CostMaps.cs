using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>The cost at every position.</summary>
internal static class CostMaps
{
    public static Picture Compute(SearchScene scene, TemplateModel model, Work work)
    {
        Box all = scene.PositionsOf(model);
        Picture map = Picture.AllocateMap(all.Width, all.Height);
        scene.ForEachChunk(model, work, (chunk, stage) =>
        {
            SamplePlanes samples = chunk.Samples(stage);
            using Sweep sweep = Sweep.For(model, samples, chunk.PositionsOf(model));
            sweep.ForEachCell(null, stage, (cell, inner) =>
            {
                using var costs = new Plane<float>(cell.Width, cell.Height);
                sweep.Estimate(cell, new Estimates(null, costs, null), inner);
                if (model.IsQuadratic)
                {
                    SettleNearZero(samples, model, cell, costs);
                }

                for (int y = 0; y < cell.Height; y++)
                {
                    costs.RowSpan(y).CopyTo(map.WritableRow<float>(chunk.Area.Y + cell.Y + y)[(chunk.Area.X + cell.X)..]);
                }
            });
        });
        return map;
    }

    /// <summary>A correlation's rounding would leave equal pixels with a small cost, so the smallest are worked out exactly.</summary>
    private static void SettleNearZero(SamplePlanes samples, TemplateModel model, Box cell, Plane<float> costs)
    {
        using var near = new Scratch<(int X, int Y)>(cell.Area);
        int count = RowScans.Between(costs, 0, (float)model.Scores.LimitFor(1 - 1e-4), near);
        using RepeatedWindows? copies = RepeatedWindows.Pays(model, cell, count) ? new RepeatedWindows(samples, model, cell) : null;
        foreach ((int x, int y) in near.Span[..count])
        {
            int copy = copies?[x, y] ?? 0;
            costs[x, y] = (copy & RepeatedWindows.AsLeft) != 0 && x > 0 ? costs[x - 1, y]
                : (copy & RepeatedWindows.AsAbove) != 0 && y > 0 ? costs[x, y - 1]
                : (float)model.CostAt(samples, cell.X + x, cell.Y + y);
        }
    }
}
