using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Explains changes by content that moved. <see cref="OffsetSearch"/> proposes an offset, the verdict is taken again with the
/// expected picture moved by it, and the box in which that removes the most changed pixels is the moved content.
/// </summary>
internal static class MoveFinder
{
    private const int MostMoves = 6, MostRejections = 3, LeastGain = 48;

    /// <summary>Finds the moves, and leaves in the map only the changes that they do not explain.</summary>
    public static ContentMove[] Explain(PixelPair pair, ChangeMap changes, VerdictRule rule, Work work)
    {
        List<Change> cells = changes.Cells();
        if (cells.Count == 0)
        {
            return [];
        }

        Box area = cells.Select(cell => cell.Box).Aggregate((a, b) => a.Union(b));
        using var search = new OffsetSearch(pair, area, work);
        var found = new List<VerifiedMove>();
        for (int rejections = 0; found.Count < MostMoves && rejections < MostRejections && search.Next(changes) is { } offset;)
        {
            if (pair.Moved(area, offset.Dx, offset.Dy) is { } moved && Verify(moved, offset, changes, rule, work) is { } match)
            {
                found.Add(match);
            }
            else
            {
                search.Reject(offset);
                rejections++;
            }
        }

        return [.. found.Select(new MoveBands(found, area, pair, changes).Describe).OrderBy(move => move.Box.Y).ThenBy(move => move.Box.X)];
    }

    private static VerifiedMove? Verify(PixelPair moved, Offset offset, ChangeMap changes, VerdictRule rule, Work work)
    {
        using var left = new ChangeMap(moved.Width, moved.Height);
        DenseVerdict.Mark(moved, UnequalCells.Find(moved, work), rule, left, work);
        Box place = moved.Place;
        changes.Open(place.Y, place.Bottom);
        left.Open(0, place.Height);

        // Rows and columns are chosen in turn, starting at the probe, so that a column that stood still does not veto the rows.
        Box core = place.Intersect(offset.Probe), reach = core;
        (long was, long stays) = (0, 0);
        for (int round = 0; round < 4 && !core.IsEmpty; round++)
        {
            bool rows = round % 2 == 0;
            Box lines = rows ? core with { Y = place.Y, Height = place.Height } : reach with { X = place.X, Width = place.Width };
            (int[] before, int[] after) = (Count(changes, lines, rows), Count(left, Within(lines, place), rows));
            (int start, int end) = BestRun(before, after);
            (was, stays) = (before[start..end].Sum(), after[start..end].Sum());

            // Lines that match either way, such as blank ones, go with the move.
            int first = after.AsSpan(0, start).LastIndexOfAnyExcept(0) + 1;
            int last = after.AsSpan(end).IndexOfAnyExcept(0) is >= 0 and var next ? end + next : after.Length;
            Box Lines(Box box, int from, int to) =>
                rows ? box with { Y = place.Y + from, Height = to - from } : box with { X = place.X + from, Width = to - from };
            (core, reach) = (Lines(core, start, end), Lines(reach, first, last));
        }

        // A small thing that moved changes both its old and its new place. The end of a bar that grew changes only the gap between.
        static bool Spans(int extent, int shift) => shift == 0 || extent >= Math.Min(MoveBands.LeastPushed, Math.Abs(shift) + 8);
        if (core.IsEmpty || was < LeastGain || stays > was / 4 || !Spans(core.Width, offset.Dx) || !Spans(core.Height, offset.Dy))
        {
            return null;
        }

        for (int y = reach.Y; y < reach.Bottom; y++)
        {
            left.Row(y - place.Y).Slice(reach.X - place.X, reach.Width).CopyTo(changes.Row(y)[reach.X..]);
        }

        return new VerifiedMove(core, reach, offset.Dx, offset.Dy);
    }

    /// <summary>The changed pixels in each row or each column of a box.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int[] Count(ChangeMap map, Box box, bool rows)
    {
        int[] counts = new int[rows ? box.Height : box.Width];
        for (int y = 0; y < box.Height; y++)
        {
            ReadOnlySpan<byte> row = map.Row(box.Y + y).Slice(box.X, box.Width);
            if (rows)
            {
                counts[y] = row.Length - row.Count((byte)0);
                continue;
            }

            for (int x = Math.Max(0, row.IndexOfAnyExcept((byte)0)), last = row.LastIndexOfAnyExcept((byte)0); x <= last; x++)
            {
                counts[x] += row[x] == 0 ? 0 : 1;
            }
        }

        return counts;
    }

    /// <summary>
    /// Kadane's run of greatest gain. A wrong offset leaves about as many changes as it removes, so those left count twice.
    /// </summary>
    private static (int Start, int End) BestRun(int[] before, int[] after)
    {
        (long Gain, int Start, int End) best = default;
        long gain = 0;
        for (int i = 0, start = 0; i < before.Length; i++)
        {
            (gain, start) = gain <= 0 ? (0, i) : (gain, start);
            gain += before[i] - (2L * after[i]);
            best = gain > best.Gain ? (gain, start, i + 1) : best;
        }

        return (best.Start, best.End);
    }

    private static Box Within(Box box, Box outer) => box with { X = box.X - outer.X, Y = box.Y - outer.Y };
}
