using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// A plain wall has no matches, so the fill would give it the motion of whatever passes in front. While the camera stands still, a plain
/// area that reaches the frame's edge and does not change is taken to stand still too. The plain inside of a thing does not reach it.
/// </summary>
internal static unsafe class StillBackground
{
    /// <summary>In levels, between neighbouring cells and between the two pictures.</summary>
    private const float Plain = 8;

    /// <summary>Gives such cells no motion, and the trust that is given. The level has one pixel for each cell.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Mark(MatchGrid grid, Plane<float> trust, FlowFrames frames, int level, float given)
    {
        if (!IsCameraStill(grid, trust, frames.SeemsToPan))
        {
            return;
        }

        (Plane<float> first, Plane<float> second) = (frames.First[level], frames.Second[level]);
        Stack<(int X, int Y)> pending = [];
        void Visit(int x, int y)
        {
            if ((uint)x < grid.Width && (uint)y < grid.Height && trust[x, y] == 0 && Math.Abs(first[x, y] - second[x, y]) < Plain
                && Math.Abs(first[x + 1, y] - first[x - 1, y]) + Math.Abs(first[x, y + 1] - first[x, y - 1]) < 2 * Plain)
            {
                (grid.Row(y)[x], trust[x, y]) = (default, given);
                pending.Push((x, y));
            }
        }

        for (int i = 0; i < Math.Max(grid.Width, grid.Height); i++)
        {
            Visit(i, 0);
            Visit(i, grid.Height - 1);
            Visit(0, i);
            Visit(grid.Width - 1, i);
        }

        while (pending.TryPop(out (int X, int Y) cell))
        {
            Visit(cell.X - 1, cell.Y);
            Visit(cell.X + 1, cell.Y);
            Visit(cell.X, cell.Y - 1);
            Visit(cell.X, cell.Y + 1);
        }
    }

    /// <summary>
    /// Whether most trusted cells of the outer sixth of the frame stand still. If it has next to none, only features can say that it moved.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private static bool IsCameraStill(MatchGrid grid, Plane<float> trust, bool seemsToPan)
    {
        long cells = 0, moving = 0, still = 0;
        for (int y = 0; y < grid.Height; y += 2)
        {
            bool isInner = y > grid.Height / 6 && y < grid.Height * 5 / 6;
            for (int x = 0; x < grid.Width; x += 2)
            {
                if (!isInner || x <= grid.Width / 6 || x >= grid.Width * 5 / 6)
                {
                    bool isTrusted = trust[x, y] > 0, moves = grid.Row(y)[x].DistanceTo(0, 0) > 0;
                    (cells, moving, still) = (cells + 1, moving + (isTrusted && moves ? 1 : 0), still + (isTrusted && !moves ? 1 : 0));
                }
            }
        }

        return moving <= (still / 2) + (cells / (seemsToPan ? 400 : 25));
    }
}
