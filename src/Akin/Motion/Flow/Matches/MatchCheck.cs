using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Which cells of a grid to trust: those that pass the two-way check, and do not stand alone.</summary>
internal static unsafe class MatchCheck
{
    /// <summary>Of the 3 x 3 cells around a trusted one, this many pass the check with about the same vector.</summary>
    private const int Witnesses = 6, LenientWitnesses = 4;

    /// <summary>In pixels. On a slope, the vector of a cell is not quite that of the pixel in it on which a match lands.</summary>
    private const float CellTolerance = 2, LenientTolerance = 3, PixelTolerance = 1;

    private const int BandHeight = 32;

    /// <summary>1 for each cell whose match does not lead back, and for a border of 1, and 0 for the others.</summary>
    public static Plane<byte> Strays(MatchGrid forward, MatchGrid backward, int steps, Work work, bool isLenient = false)
    {
        // In units of cells, a grid is a field like any other.
        using FlowPlanes there = forward.ToPlanes(steps << forward.CellBits), back = backward.ToPlanes(steps << forward.CellBits);
        var strays = new Plane<byte>(forward.Width, forward.Height, border: 1);
        float pixel = 1f / (1 << forward.CellBits), phase = forward.CellBits == 0 ? 0 : pixel / 2;
        float tolerance = 1.001f * pixel * (forward.CellBits == 0 ? PixelTolerance : isLenient ? LenientTolerance : CellTolerance);
        TwoWayCheck.Mark(there.View with { Phase = phase }, back.View, strays, 1, work, tolerance);
        strays.FillBorder(1);
        return strays;
    }

    /// <summary>
    /// 1 for each cell whose match says something, returns, and is shared by most of its neighbours; 0 for the others. The lenient check
    /// is for matches that only guide a search: a steep surface has few good ones until its slopes are known.
    /// </summary>
    public static Plane<float> Agreed(MatchGrid forward, MatchGrid backward, int steps, Work work, bool isLenient = false)
    {
        using Plane<byte> strays = Strays(forward, backward, steps, work, isLenient);
        var trust = new Plane<float>(forward.Width, forward.Height);
        int witnesses = isLenient ? LenientWitnesses : Witnesses;
        work.Bands(forward.Height, BandHeight, (top, bottom) => DropLoners(forward, 2 * steps, witnesses, strays, trust, top, bottom));
        return trust;
    }

    /// <summary>The same without small islands, and without matches in the part of a warped picture that shows nothing.</summary>
    public static Plane<float> Trust(MatchGrid forward, MatchGrid backward, int steps, Work work, GlobalMotion? alignment = null)
    {
        Plane<float> trust = Agreed(forward, backward, steps, work);
        if (alignment is { } motion)
        {
            work.Bands(forward.Height, BandHeight, (top, bottom) => DropUnshown(forward, motion, trust, top, bottom));
        }

        Islands.Drop(forward, steps, trust);
        return trust;
    }

    /// <summary>Whether a place of a warped picture comes from within the picture, and not from its rim.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool IsShown(in GlobalMotion alignment, double x, double y, int width, int height)
    {
        const int Rim = 3;
        (x, y) = alignment.Map(x, y);
        return x >= Rim && y >= Rim && x < width - Rim && y < height - Rim;
    }

    [MethodImpl(Jit.Kernel)]
    private static void DropUnshown(MatchGrid grid, in GlobalMotion alignment, Plane<float> trust, int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            for (int column = 0; column < grid.Width; column++)
            {
                (int x, int y) = (grid.PixelX(column) + grid.Row(row)[column].Dx, grid.PixelY(row) + grid.Row(row)[column].Dy);
                trust[column, row] = IsShown(alignment, x, y, grid.PictureWidth, grid.PictureHeight) ? trust[column, row] : 0;
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void DropLoners(
        MatchGrid grid, int tolerance, int witnesses, Plane<byte> strays, Plane<float> trust, int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            byte* own = strays.Row(row), evidence = grid.Evidence is null ? null : grid.Evidence.Row(row);
            float* trusted = trust.Row(row);
            for (int column = 0; column < grid.Width; column++)
            {
                GridMatch match = grid.Row(row)[column];
                int alike = 0, limit = tolerance + (match.Slopes.Size >> 5);
                bool mayCount = own[column] == 0 && (evidence is null || evidence[column] > 0);
                for (int y = row - 1; y <= row + 1 && alike < witnesses && mayCount; y++)
                {
                    byte* marks = strays.Row(y);
                    GridMatch* cells = grid.Row(y);
                    for (int x = column - 1; x <= column + 1; x++)
                    {
                        alike += marks[x] == 0 && cells[x].DistanceTo(match.Dx, match.Dy) <= limit ? 1 : 0;
                    }
                }

                trusted[column] = alike >= witnesses ? 1 : 0;
            }
        }
    }
}
