using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>Gathers the changed pixels into a few boxes.</summary>
internal static class Regions
{
    public const int Most = 12;

    // Changes this close are one thing to a reader, like the letters of a word.
    private const int Gap = 12;

    // Merging by pairs is cubic, so a grid first brings the count down to this.
    private const int MostToMerge = 64;

    /// <summary>The boxes, by falling sum of strengths, and then those of content that did nothing but move.</summary>
    public static Box[] Around(ChangeMap changes, ContentMove[] moves, Box expected)
    {
        List<Change> found = changes.Cells();
        for (int side = UnequalCells.Side; found.Count > MostToMerge; side *= 2)
        {
            found = Connect(found, side, changes.Bounds);
        }

        IEnumerable<Box> bands = Bands(moves, expected, changes.Bounds).Where(box => !box.IsEmpty);
        found.AddRange(bands.Select(box => new Change(box, box.Area * ChangeMap.Unmatched)));
        Box[] moved = [.. moves.Where(move => move.Added is null && move.Removed is null).Select(move => move.Box)];
        Merge(found, Most - moved.Length);
        return [.. found.OrderByDescending(change => change.Weight).Select(change => change.Box), .. moved];
    }

    /// <summary>
    /// What changed without leaving pixels in the map: new bands, the seams of lost ones, and what the actual picture lacks.
    /// </summary>
    private static IEnumerable<Box> Bands(ContentMove[] moves, Box expected, Box actual)
    {
        foreach (ContentMove move in moves)
        {
            yield return move.Added ?? Seam(move);
        }

        if (!moves.Any(move => move.Dx != 0 && move.Dx == actual.Width - expected.Width))
        {
            yield return new Box(actual.Width, 0, expected.Width - actual.Width, expected.Height);
        }

        if (!moves.Any(move => move.Dy != 0 && move.Dy == actual.Height - expected.Height))
        {
            yield return new Box(0, actual.Height, Math.Min(expected.Width, actual.Width), expected.Height - actual.Height);
        }
    }

    /// <summary>The line in the actual picture where a band was taken out, or an empty box.</summary>
    public static Box Seam(ContentMove move) =>
        move.Removed is null ? default : move.Box.Intersect(move.Dx == 0 ? move.Box with { Height = 2 } : move.Box with { Width = 2 });

    /// <summary>Joins the changes whose middles lie in the same or in touching squares of a grid.</summary>
    private static List<Change> Connect(List<Change> changes, int side, Box bounds)
    {
        // A margin of empty squares spares the checks at the edges.
        int columns = (bounds.Width / side) + 3;
        using var grid = new Scratch<Change>((long)columns * ((bounds.Height / side) + 3));
        Span<Change> squares = grid.Clear().Span;
        foreach (Change change in changes)
        {
            Box box = change.Box;
            ref Change square = ref squares[((((box.Y + (box.Height / 2)) / side) + 1) * columns) + ((box.X + (box.Width / 2)) / side) + 1];
            square = square.Weight == 0 ? change : square.Join(change);
        }

        var joined = new List<Change>();
        var pending = new Stack<int>();
        ReadOnlySpan<int> steps = [0, -1, 1, -columns - 1, -columns, 1 - columns, columns - 1, columns, columns + 1];
        for (int start = 0; start < squares.Length; start++)
        {
            if (squares[start].Weight == 0)
            {
                continue;
            }

            var whole = new Change(squares[start].Box, 0);
            for (pending.Push(start); pending.TryPop(out int at);)
            {
                foreach (int step in steps)
                {
                    if (squares[at + step].Weight != 0)
                    {
                        (whole, squares[at + step]) = (whole.Join(squares[at + step]), default);
                        pending.Push(at + step);
                    }
                }
            }

            joined.Add(whole);
        }

        return joined;
    }

    /// <summary>Joins boxes that nearly touch, and while there are too many, the two that enclose the least unchanged area.</summary>
    private static void Merge(List<Change> changes, int most)
    {
        // A box that was joined only to lower the count is mostly empty, and must not swallow all that it comes near.
        bool forced = false;
        while (changes.Count > 1)
        {
            (long Waste, int First, int Second) best = (long.MaxValue, 0, 0);
            for (int i = 1; i < changes.Count && best.Waste > long.MinValue; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    Box a = changes[i].Box, b = changes[j].Box, both = a.Union(b);
                    bool near = forced
                        ? both.Area <= a.Area + b.Area
                        : both.Width <= a.Width + b.Width + Gap && both.Height <= a.Height + b.Height + Gap;
                    long waste = near ? long.MinValue : both.Area - a.Area - b.Area;
                    best = waste < best.Waste ? (waste, j, i) : best;
                }
            }

            if (best.Waste > long.MinValue && changes.Count <= most)
            {
                return;
            }

            forced |= best.Waste > long.MinValue;
            changes[best.First] = changes[best.First].Join(changes[best.Second]);
            changes.RemoveAt(best.Second);
        }
    }
}
