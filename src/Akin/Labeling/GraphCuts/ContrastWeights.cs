using Akin.Imaging;

namespace Akin.Labeling;

internal static unsafe class ContrastWeights
{
    private const double LeastShare = 1.0 / 6, HalfStep = 6;

    /// <summary>
    /// The problem with weights that follow a picture of its size, whose border is at least 1: labels change most cheaply across edges.
    /// A weight falls from the problem's own, between equal pixels, toward the least share of it.
    /// </summary>
    public static LabelingProblem AlongEdgesOf(this LabelingProblem problem, Plane<byte> gray)
    {
        static double Share(double step) => LeastShare + ((1 - LeastShare) * HalfStep * HalfStep / ((HalfStep * HalfStep) + (step * step)));
        int[] table = [.. Enumerable.Range(0, 256).Select(step => (int)Math.Round(problem.Weight * Share(step)))];
        int[] right = new int[gray.Width * gray.Height], down = new int[right.Length];
        for (int y = 0, site = 0; y < gray.Height; y++)
        {
            byte* row = gray.Row(y), below = gray.Row(y + 1);
            for (int x = 0; x < gray.Width; x++, site++)
            {
                (right[site], down[site]) = (table[Math.Abs(row[x] - row[x + 1])], table[Math.Abs(row[x] - below[x])]);
            }
        }

        return problem with { RightWeights = right, DownWeights = down };
    }
}
