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

    // In heavy noise all matches cost alike, and those of a chance island are barely better than chance. This is their least sum.
    private const float NeededEvidence = 400;

    // How far an island may stray from the mean motion, in sides of a square of its weight. Far mistakes do the most harm.
    private const float FurthestInSides = 12;

    /// <summary>Takes the trust from every island whose cells weigh too little. A cell weighs more, the less its match costs.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Drop(MatchGrid grid, int steps, Plane<float> trust)
    {
        int width = grid.Width, count = 0;
        using var links = new Scratch<int>((long)width * grid.Height);
        using var weights = new Scratch<float>(links.Length).Clear();
        using var evidence = new Scratch<float>(links.Length).Clear();
        int* parents = links.Pointer;
        GridMatch* cells = grid.Row(0);
        double totalCost = 0;
        long totalDx = 0, totalDy = 0;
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

                (totalCost, totalDx, totalDy, count) = (totalCost + match.Cost, totalDx + match.Dx, totalDy + match.Dy, count + 1);
                int tolerance = (2 * steps) + (match.Slopes.Size >> 6);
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

        // A parent precedes its children, so one pass in order leaves every cell pointing at its root.
        float typical = (float)(totalCost / Math.Max(1, count)) + 1e-30f, heaviest = 0;
        for (int i = 0; i < links.Length; i++)
        {
            if (parents[i] >= 0)
            {
                float merit = typical / (cells[i].Cost + 1e-30f);
                float weight = weights[parents[i] = parents[parents[i]]] += float.ClampNative(merit * merit, LeastWeight, MostWeight);
                evidence[parents[i]] += grid.Evidence?[i % width, i / width] ?? NeededEvidence;
                heaviest = float.MaxNative(heaviest, weight);
            }
        }

        (int meanDx, int meanDy) = ((int)(totalDx / Math.Max(1, count)), (int)(totalDy / Math.Max(1, count)));
        float least = grid.CellBits == 0 ? NeededPixels : NeededCells, sidePerStep = 1 / (FurthestInSides * (steps << grid.CellBits));
        for (int y = 0, i = 0; y < grid.Height; y++)
        {
            float* row = trust.Row(y);
            for (int x = 0; x < width; x++, i++)
            {
                if (parents[i] >= 0)
                {
                    // The heaviest island needs no weight, and little evidence in a tiny picture, which has no other.
                    float side = cells[i].DistanceTo(meanDx, meanDy) * sidePerStep;
                    float weight = weights[parents[i]];
                    bool isHeavy = weight >= float.MinNative(heaviest, float.MaxNative(least, side * side));
                    float needed = weight == heaviest ? Math.Min(NeededEvidence, links.Length) : NeededEvidence;
                    row[x] = isHeavy && evidence[parents[i]] >= needed ? 1 : 0;
                }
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
