using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>A user's field from the first picture of a pair to the second: a flow, or without the second map, disparities.</summary>
internal sealed record GivenField(Picture Across, Picture? Down)
{
    /// <summary>Where several pixels claim one match, the one whose surroundings agree best with it wins.</summary>
    /// <param name="forward">The field to invert.</param>
    /// <param name="known">Which of its pixels have a shift.</param>
    /// <param name="pictures">Estimates of the two pictures.</param>
    /// <param name="work">Threads and cancellation.</param>
    /// <param name="reached">Which pixels of the second picture are some pixel's match.</param>
    [MethodImpl(Jit.Kernel)]
    public static ShiftField Invert(ShiftField forward, bool[] known, Plane<float>[] pictures, Work work, out bool[] reached)
    {
        (int width, int height) = (forward.Cells.Width, forward.Cells.Height);
        using var planes = new FloatPlanes(width, height);
        Plane<float> squares = planes.New(), least = planes.New();
        forward.Warp(pictures[1], squares, work);
        FloatPlanes.Combine(squares, 1, pictures[0], -1, squares, work);
        FloatPlanes.Multiply(squares, squares, squares, work);
        squares.ExtendEdges();
        using Plane<float> mismatch = Blur.Gaussian(1.5, 1.5).Apply(squares, work);

        var backward = new ShiftField(forward.Cells, forward.Grid.Reversed);
        reached = new bool[known.Length];
        for (int i = 0; i < known.Length; i++)
        {
            // A fractional match claims the pixels on both sides, or a stretched surface would crack.
            (int y, int x) = Math.DivRem(i, width);
            (float dx, float dy) = (forward.X[x, y], forward.Y[x, y]);
            for (int v = (int)MathF.Floor(y + dy); known[i] && v < y + dy + 1; v++)
            {
                for (int u = (int)MathF.Floor(x + dx); u < x + dx + 1; u++)
                {
                    if ((uint)u < width && (uint)v < height && (!reached[(v * width) + u] || mismatch[x, y] < least[u, v]))
                    {
                        (reached[(v * width) + u], least[u, v], backward.X[u, v], backward.Y[u, v]) = (true, mismatch[x, y], -dx, -dy);
                    }
                }
            }
        }

        return backward;
    }

    /// <summary>A shift that is NaN or longer than the picture is not known, and becomes zero.</summary>
    [MethodImpl(Jit.Kernel)]
    public ShiftField ToShifts(out bool[] known)
    {
        (int width, int height) = (Across.Width, Across.Height);
        (float X, float Y) At(int i) => Down is null
            ? (0 - Across.Row<float>(i / width)[i % width], 0)
            : (Across.Row<float>(i / width)[i % width], Down.Row<float>(i / width)[i % width]);

        known = new bool[width * height];
        float reachX = 0, reachY = 0;
        for (int i = 0; i < known.Length; i++)
        {
            (float dx, float dy) = At(i);
            known[i] = Math.Abs(dx) < width && Math.Abs(dy) < height;
            (reachX, reachY) = known[i] ? (Math.Max(reachX, Math.Abs(dx)), Math.Max(reachY, Math.Abs(dy))) : (reachX, reachY);
        }

        var field = new ShiftField(new Cells(width, height, 1), ShiftGrid.Around((int)Math.Ceiling(reachX), (int)Math.Ceiling(reachY)));
        for (int i = 0; i < known.Length; i++)
        {
            (field.X[i % width, i / width], field.Y[i % width, i / width]) = known[i] ? At(i) : default;
        }

        return field;
    }
}
