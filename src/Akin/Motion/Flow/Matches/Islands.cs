using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Two regions without a true match, such as the parts that a pan leaves and uncovers, hold patches that fit each other by chance and
/// pass the forward-backward check. They form small islands of like vectors that cost more than true matches do.
/// </summary>
internal static unsafe class Islands
{
    // A match of the mean cost weighs 1.
    private const float LeastWeight = 0.125f, MostWeight = 2, NeededCells = 6, NeededPixels = 48;

    /// <summary>Takes the trust from every island whose cells weigh too little. A cell weighs more, the less its match costs.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Drop(MatchGrid grid, int tolerance, Plane<float> trust)
    {
        int width = grid.Width, count = 0;
        using var links = new Scratch<int>((long)width * grid.Height);
        using var weights = new Scratch<float>(links.Length).Clear();
        int* parents = links.Pointer;
        GridMatch* cells = grid.Row(0);
        double totalCost = 0;
        for (int y = 0, i = 0; y < grid.Height; y++)
        {
            float* row = trust.Row(y), above = trust.Row(Math.Max(0, y - 1));
            for (int x = 0; x < width; x++, i++)
            {
                GridMatch match = cells[i];
                if ((parents[i] = row[x] > 0 ? i : -1) < 0)
                {
                    continue;
                }

                (totalCost, count) = (totalCost + match.Cost, count + 1);
                if (x > 0 && row[x - 1] > 0 && cells[i - 1].DistanceTo(match.Dx, match.Dy) <= tolerance)
                {
                    parents[i] = parents[i - 1];
                }

                if (y > 0 && above[x] > 0 && cells[i - width].DistanceTo(match.Dx, match.Dy) <= tolerance)
                {
                    int a = Root(parents, i), b = Root(parents, i - width);
                    parents[Math.Max(a, b)] = Math.Min(a, b);
                }
            }
        }

        // A parent precedes its children, so one sweep in order leaves every cell pointing at its root.
        float typical = (float)(totalCost / Math.Max(1, count)) + 1e-30f, heaviest = 0;
        for (int i = 0; i < links.Length; i++)
        {
            if (parents[i] >= 0)
            {
                float merit = typical / (cells[i].Cost + 1e-30f);
                float weight = weights[parents[i] = parents[parents[i]]] += float.ClampNative(merit * merit, LeastWeight, MostWeight);
                heaviest = float.MaxNative(heaviest, weight);
            }
        }

        // A tiny picture is one small island.
        float needed = Math.Min(heaviest, grid.CellBits == 0 ? NeededPixels : NeededCells);
        for (int y = 0, i = 0; y < grid.Height; y++)
        {
            float* row = trust.Row(y);
            for (int x = 0; x < width; x++, i++)
            {
                row[x] = parents[i] >= 0 && weights[parents[i]] >= needed ? 1 : 0;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int Root(int* parents, int cell)
    {
        while (parents[cell] != cell)
        {
            cell = parents[cell] = parents[parents[cell]];
        }

        return cell;
    }
}
