using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Which cells of a grid to trust: those that pass the two-way check, and do not stand alone.</summary>
internal static unsafe class MatchCheck
{
    /// <summary>Of the 3 x 3 cells around a trusted one, this many pass the check with about the same vector.</summary>
    private const int Witnesses = 5;

    private const int BandHeight = 32;

    /// <summary>1 for each cell whose match does not lead back to within a pixel, and for a border of 1, and 0 for the others.</summary>
    public static Plane<byte> Strays(MatchGrid forward, MatchGrid backward, int steps, Work work)
    {
        // In units of cells, a grid is a field like any other.
        using FlowPlanes there = forward.ToPlanes(steps << forward.CellBits), back = backward.ToPlanes(steps << forward.CellBits);
        var strays = new Plane<byte>(forward.Width, forward.Height, border: 1);
        float pixel = 1f / (1 << forward.CellBits), phase = forward.CellBits == 0 ? 0 : pixel / 2;
        TwoWayCheck.Mark(there.View with { Phase = phase }, back.View, strays, 1, work, tolerance: 1.001f * pixel);
        strays.FillBorder(1);
        return strays;
    }

    /// <summary>1 for each cell whose match returns and is shared by most of its neighbours, and 0 for the others.</summary>
    public static Plane<float> Trust(MatchGrid forward, MatchGrid backward, int steps, Work work)
    {
        using Plane<byte> strays = Strays(forward, backward, steps, work);
        var trust = new Plane<float>(forward.Width, forward.Height);
        work.Bands(forward.Height, BandHeight, (top, bottom) => DropLoners(forward, 2 * steps, strays, trust, top, bottom));
        Islands.Drop(forward, steps, trust);
        return trust;
    }

    [MethodImpl(Jit.Kernel)]
    private static void DropLoners(MatchGrid grid, int tolerance, Plane<byte> strays, Plane<float> trust, int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            for (int column = 0; column < grid.Width; column++)
            {
                GridMatch match = grid.Row(row)[column];
                int alike = 0;
                for (int y = row - 1; y <= row + 1 && alike < Witnesses && strays[column, row] == 0; y++)
                {
                    byte* marks = strays.Row(y);
                    GridMatch* cells = grid.Row(y);
                    for (int x = column - 1; x <= column + 1; x++)
                    {
                        alike += marks[x] == 0 && cells[x].DistanceTo(match.Dx, match.Dy) <= tolerance ? 1 : 0;
                    }
                }

                trust[column, row] = alike >= Witnesses ? 1 : 0;
            }
        }
    }
}
