using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>The core holds the changes that a move explains. The reach adds the lines around it that fit the move too.</summary>
internal sealed record VerifiedMove(Box Core, Box Reach, int Dx, int Dy);

/// <summary>
/// Finds the band that caused a move. Where a move goes further than the one before it, a band may be new, and where it goes less
/// far, a band may be gone. But rows that grow and columns that shrink do the same, so a band is named only if its content is
/// new or gone: it is not blank, it did not move elsewhere, and what lies before it is accounted for.
/// </summary>
internal sealed unsafe class MoveBands(List<VerifiedMove> all, Box area, PixelPair pair, ChangeMap unexplained)
{
    /// <summary>Content shorter than this along its move is an element that shifted, not a page that a band pushed.</summary>
    public const int LeastPushed = 64;

    // The lines before a band, about one of text, in which no more pixels than those of a letter may be unexplained.
    private const int Before = 24, MostUnexplained = 32;

    // The levels within which a line repeats another.
    private const int Alike = 3;

    public ContentMove Describe(VerifiedMove move)
    {
        // A move along the rows is a move down the columns of the transposed picture.
        bool across = move.Dy == 0;
        Box Turn(Box box) => across ? new Box(box.Y, box.X, box.Height, box.Width) : box;
        Box core = Turn(move.Core), reach = Turn(move.Reach);
        VerifiedMove? above = all
            .Where(other => (across ? other.Dy : other.Dx) == 0 && Turn(other.Core) is var box && box.Y < core.Y)
            .Where(other => Turn(other.Core) is var box && box.X < core.Right && core.X < box.Right)
            .MaxBy(other => Turn(other.Core).Y);
        int shift = move.Dx + move.Dy, gap = shift - (above is null ? 0 : above.Dx + above.Dy);
        bool added = gap > 0;

        // Blank lines leave the seam's place open. A band cannot start before the first change, or inside the content above.
        int top = Math.Max(reach.Y, (above is null ? Turn(area).Y : Math.Min(Turn(above.Core).Bottom, core.Y - gap)) + Math.Max(gap, 0));
        Box band = reach with { Y = added ? top - gap : top - shift + gap, Height = Math.Abs(gap) };
        Box before = reach with { Y = top - Math.Max(gap, 0) - Before, Height = Before };
        Box Line(int y) => Turn(band with { Y = y, Height = 1 });
        Picture holder = added ? pair.WholeActual : pair.WholeExpected;
        bool caused = (move.Dx == 0 || move.Dy == 0) && core.Bottom - top >= LeastPushed && holder.Bounds.Contains(Turn(band))
            && unexplained.Count(Turn(before)) <= MostUnexplained
            && !all.Any(other => other != move && Covers(other, Turn(band), added))
            && !Repeats(holder, Turn(band), Line(band.Y - 1), Line(band.Bottom));
        Box content = Turn(reach with { Y = top, Height = reach.Bottom - top });
        return caused
            ? new ContentMove(content, move.Dx, move.Dy, added ? Turn(band) : null, added ? null : Turn(band))
            : new ContentMove(move.Core, move.Dx, move.Dy, null, null);
    }

    /// <summary>Whether another move brought much of a new band, or took much of a lost one away.</summary>
    private static bool Covers(VerifiedMove other, Box band, bool added)
    {
        Box Place(Box box) => added ? box : box with { X = box.X - other.Dx, Y = box.Y - other.Dy };
        return !Place(other.Core).Intersect(band).IsEmpty && 2 * Place(other.Reach).Intersect(band).Area >= band.Area;
    }

    /// <summary>Whether each pixel of a band only continues the line before it or the line after it, as a wider margin does.</summary>
    private static bool Repeats(Picture picture, Box band, Box before, Box after)
    {
        using var rows = new Scratch<uint>(3L * band.Width);
        uint* own = rows.Pointer, first = own + band.Width, second = first + band.Width;
        for (int y = band.Y; y < band.Bottom; y++)
        {
            SeenPixels.Read(picture, band.X, y, band.Width, own);
            ReadLine(picture.Bounds.Contains(before) ? before : after, y, first);
            ReadLine(picture.Bounds.Contains(after) ? after : before, y, second);
            for (int x = 0; x < band.Width; x++)
            {
                if (Math.Min(SeenPixels.Distance(own[x], first[x]), SeenPixels.Distance(own[x], second[x])) > Alike)
                {
                    return false;
                }
            }
        }

        return true;

        // The pixels of a line that lie across from a row of the band.
        void ReadLine(Box line, int y, uint* target)
        {
            bool isRow = line.X == band.X;
            SeenPixels.Read(picture, line.X, isRow ? line.Y : y, line.Width, target);
            new Span<uint>(target + line.Width, band.Width - line.Width).Fill(target[0]);
        }
    }
}
