using Akin.Imaging;
using static Akin.Comparing.SeenPixels;

namespace Akin.Comparing;

/// <summary>
/// Takes a text cursor out of the changes. It is a thin upright bar of one colour that only one picture has, and each picture has one
/// at most. A letter such as l or I stands on the baseline of its neighbours, while a cursor reaches below it.
/// </summary>
internal static unsafe class Carets
{
    private const int LeastHeight = 8, MostHeight = 200, MostWidth = 6;

    // A cursor on the stem of a letter changes nothing there.
    private const int WidestGap = 16;

    // In levels: what counts as one colour, and as ink.
    private const int Alike = 8, Ink = 48;

    // Past this many thin changes, the pair fails whatever they are.
    private const int MostPieces = 256;

    public static void Excuse(PixelPair pair, ChangeMap changes)
    {
        List<Box> pieces = [.. changes.Cells().Select(cell => cell.Box).Where(box => box.Width <= MostWidth)];
        if (pieces.Count > MostPieces)
        {
            return;
        }

        Box[] bars = [.. Join(pieces).Where(IsBarShaped)];
        foreach ((Picture with, Picture without) in new[] { (pair.Expected, pair.Actual), (pair.Actual, pair.Expected) })
        {
            if (Array.FindAll(bars, bar => IsDrawn(bar, with, without) && !StandsOnBaseline(bar, without)) is [var caret])
            {
                changes.Fill(caret, 0);
            }
        }
    }

    private static bool IsBarShaped(Box box) =>
        box.Height is >= LeastHeight and <= MostHeight && box.Width <= Math.Clamp(box.Height / 7, 2, MostWidth);

    /// <summary>Joins pieces, which come in reading order, that lie in the same columns.</summary>
    private static List<Box> Join(List<Box> pieces)
    {
        var bars = new List<Box>();
        foreach (Box piece in pieces)
        {
            int at = bars.FindIndex(bar => piece.X <= bar.Right && bar.X <= piece.Right && piece.Y <= bar.Bottom + WidestGap);
            if (at < 0)
            {
                bars.Add(piece);
            }
            else
            {
                bars[at] = bars[at].Union(piece);
            }
        }

        return bars;
    }

    /// <summary>Whether one picture has a bar of one colour where the other has the ground that lies beside it.</summary>
    private static bool IsDrawn(Box bar, Picture with, Picture without)
    {
        uint ground = At(without, bar.X, bar.Y);
        if (Math.Min(Distance(ground, At(without, bar.X - 1, bar.Y)), Distance(ground, At(without, bar.Right, bar.Y))) > Alike)
        {
            return false;
        }

        // A cursor that inverts what lies under it has other colours where it crosses a letter.
        bool IsEven(int x) => 4 * Rows(bar).Count(y => Distance(At(with, x, y), At(with, x, bar.Y)) <= Alike) >= 3 * bar.Height;
        IEnumerable<int> columns = Enumerable.Range(bar.X, bar.Width);
        return columns.All(IsEven) && columns.Any(x => Distance(At(with, x, bar.Y), ground) >= Ink);
    }

    /// <summary>Whether the ink beside the bar falls off sharply right under its last row.</summary>
    private static bool StandsOnBaseline(Box bar, Picture picture)
    {
        uint ground = At(picture, bar.X, bar.Y);
        Box beside = picture.Bounds.Intersect(bar with { X = bar.X - (2 * bar.Height), Width = bar.Width + (4 * bar.Height) });
        int InkIn(int y) => Enumerable.Range(beside.X, beside.Width).Count(x => Distance(At(picture, x, y), ground) >= Ink);

        // What is in every row, such as the side of a field, is no text.
        int[] ink = [.. Rows(bar).Select(InkIn)];
        int always = ink.Min(), last = ink[^1] - always, below = bar.Bottom < picture.Height ? InkIn(bar.Bottom) - always : 0;
        return last > 0 && 3 * last >= ink.Max() - always && 2 * below < last;
    }

    private static IEnumerable<int> Rows(Box box) => Enumerable.Range(box.Y, box.Height);

    private static uint At(Picture picture, int x, int y)
    {
        uint pixel;
        Read(picture, Mirror(x, picture.Width), y, 1, &pixel);
        return pixel;
    }
}
