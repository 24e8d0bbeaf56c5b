using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Excuses the changes that another system or graphics library could have made. It only takes marks away, so what passes by default
/// passes here. A mark stands if a colour differs there (<see cref="ShadeRule"/>), or a straight line (<see cref="LineRule"/>), or a
/// shape (<see cref="ShapeRule"/>).
/// </summary>
internal static class OtherRenderer
{
    // Areas are wide, so that a line of text stays whole, and low, so that their planes stay small.
    private const int AreaHeight = 6 * UnequalCells.Side, WidestArea = 4096, WidestGap = 64;

    /// <param name="pair">The pictures.</param>
    /// <param name="tolerance">In levels.</param>
    /// <param name="changes">The marks of the default verdict.</param>
    /// <param name="enough">Once more marks than this stand, the rest need not be looked at.</param>
    /// <param name="work">The threads.</param>
    public static void Excuse(PixelPair pair, float tolerance, ChangeMap changes, long enough, Work work)
    {
        List<Change> areas = Areas(changes.Cells());
        areas.Sort((a, b) => b.Weight.CompareTo(a.Weight));
        long standing = 0;
        work.For(areas.Count, i =>
        {
            if (Volatile.Read(ref standing) <= enough)
            {
                Judge(pair, areas[i].Box, tolerance, changes);
                Interlocked.Add(ref standing, changes.Count(areas[i].Box));
            }
        });
    }

    private static void Judge(PixelPair pair, Box marked, float tolerance, ChangeMap changes)
    {
        using var area = new MarkedArea(pair, marked, changes);
        using ChannelPair luma = area.Read(Opponent.Luma);
        using ChannelPair? alpha = area.AlphaDiffers ? area.Read(Opponent.Alpha) : null;
        ChannelPair[] patterns = alpha is null ? [luma] : [luma, alpha];

        // The cheap rules go first, and spare the last one the marks that they uphold.
        ShadeRule.Uphold(area, patterns, tolerance);
        Array.ForEach(patterns, pattern => LineRule.Uphold(area, pattern, tolerance));
        Array.ForEach(patterns, pattern => ShapeRule.Uphold(area, pattern, tolerance));
        area.ExcuseTheRest(changes);
    }

    private static List<Change> Areas(List<Change> cells)
    {
        var areas = new List<Change>();
        foreach (IGrouping<int, Change> band in cells.GroupBy(cell => cell.Box.Y / AreaHeight))
        {
            int first = areas.Count;
            foreach (Change cell in band.OrderBy(cell => cell.Box.X))
            {
                // Areas part between columns of cells, so no two share a pixel.
                int left = cell.Box.X / UnequalCells.Side * UnequalCells.Side;
                if (areas.Count > first && left - areas[^1].Box.Right <= WidestGap && left - areas[^1].Box.X < WidestArea)
                {
                    areas[^1] = areas[^1].Join(cell);
                }
                else
                {
                    areas.Add(cell);
                }
            }
        }

        return areas;
    }
}
