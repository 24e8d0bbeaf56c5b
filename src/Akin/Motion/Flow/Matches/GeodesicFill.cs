using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Gives each cell that is not trusted the vector of the nearest one that is, where a path is long if it crosses changes of colour
/// (Revaud et al., 2015). So a hole is filled from its own side of an edge.
/// </summary>
internal static unsafe class GeodesicFill
{
    /// <summary>What a step to the next cell adds to the distance of their colours.</summary>
    private const float StepLength = 4;

    /// <summary>The guide has one pixel for each cell. With no trusted cell, nothing changes.</summary>
    public static void Fill(MatchGrid grid, Plane<float> trust, ColorGuide guide, Work work)
    {
        using var distances = new Plane<float>(grid.Width, grid.Height, border: 1);
        for (int y = -1; y <= grid.Height; y++)
        {
            for (int x = -1; x <= grid.Width; x++)
            {
                distances[x, y] = (uint)x < grid.Width && (uint)y < grid.Height && trust[x, y] > 0 ? 0 : float.PositiveInfinity;
            }
        }

        // Two rounds of raster scans follow every path that turns back at most twice.
        for (int scan = 0; scan < 4; scan++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Scan(grid, distances, guide, scan % 2 == 0 ? 1 : -1);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Scan(MatchGrid grid, Plane<float> distances, ColorGuide guide, int step)
    {
        for (int i = 0, y = step > 0 ? 0 : grid.Height - 1; i < grid.Height; i++, y += step)
        {
            float* row = distances.Row(y);
            for (int j = 0, x = step > 0 ? 0 : grid.Width - 1; j < grid.Width; j++, x += step)
            {
                for (int axis = 0; axis < 2 && row[x] > 0; axis++)
                {
                    (int fromX, int fromY) = axis == 0 ? (x - step, y) : (x, y - step);
                    float distance = distances[fromX, fromY] + StepLength + guide.Difference(x, y, fromX, fromY);
                    if (distance < row[x])
                    {
                        (row[x], grid.Row(y)[x]) = (distance, grid.Row(fromY)[fromX]);
                    }
                }
            }
        }
    }
}
