using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The forward-backward check. It fails where a pixel is hidden in the other picture, has left it, or matched by chance.</summary>
internal static unsafe class MatchCheck
{
    /// <summary>Of the 3 x 3 cells around a trusted one, this many pass the check with about the same vector.</summary>
    private const int Witnesses = 5;

    private const int BandHeight = 32;

    /// <summary>1 for each cell whose match leads back to within a pixel, and 0 for the others and in a border of 1.</summary>
    public static Plane<byte> Returns(MatchGrid forward, MatchGrid backward, int steps, Work work)
    {
        Plane<byte> returns = new Plane<byte>(forward.Width, forward.Height, border: 1).Clear();
        work.Bands(forward.Height, BandHeight, (top, bottom) => MarkReturns(forward, backward, steps, returns, top, bottom));
        return returns;
    }

    /// <summary>1 for each cell whose match returns and is shared by most of its neighbours, and 0 for the others.</summary>
    public static Plane<float> Trust(MatchGrid forward, MatchGrid backward, int steps, Work work)
    {
        using Plane<byte> returns = Returns(forward, backward, steps, work);
        var trust = new Plane<float>(forward.Width, forward.Height);
        work.Bands(forward.Height, BandHeight, (top, bottom) => DropLoners(forward, 2 * steps, returns, trust, top, bottom));
        Islands.Drop(forward, steps, trust);
        return trust;
    }

    [MethodImpl(Jit.Kernel)]
    private static void MarkReturns(MatchGrid forward, MatchGrid backward, int steps, Plane<byte> returns, int top, int bottom)
    {
        int bits = forward.CellBits;
        float pixelsPerStep = 1f / steps;
        for (int row = top; row < bottom; row++)
        {
            GridMatch* cells = forward.Row(row);
            byte* target = returns.Row(row);
            for (int column = 0, y = forward.PixelY(row); column < forward.Width; column++)
            {
                GridMatch match = cells[column];
                int toX = forward.PixelX(column) + (int)(match.Dx * pixelsPerStep), toY = y + (int)(match.Dy * pixelsPerStep);
                bool returned = (uint)toX < (uint)forward.PictureWidth && (uint)toY < (uint)forward.PictureHeight
                    && backward.Row(toY >> bits)[toX >> bits].DistanceTo(-match.Dx, -match.Dy) <= steps;
                target[column] = returned ? (byte)1 : (byte)0;
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void DropLoners(MatchGrid grid, int tolerance, Plane<byte> returns, Plane<float> trust, int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            for (int column = 0; column < grid.Width; column++)
            {
                GridMatch match = grid.Row(row)[column];
                int alike = 0;
                for (int y = row - 1; y <= row + 1 && alike < Witnesses && returns[column, row] != 0; y++)
                {
                    byte* marks = returns.Row(y);
                    GridMatch* cells = grid.Row(y);
                    for (int x = column - 1; x <= column + 1; x++)
                    {
                        alike += marks[x] != 0 && cells[x].DistanceTo(match.Dx, match.Dy) <= tolerance ? 1 : 0;
                    }
                }

                trust[column, row] = alike >= Witnesses ? 1 : 0;
            }
        }
    }
}
