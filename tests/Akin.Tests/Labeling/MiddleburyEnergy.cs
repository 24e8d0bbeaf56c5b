using Akin.Imaging;

namespace Akin.Labeling;

/// <summary>The stereo energies of the Middlebury MRF benchmark (Szeliski et al., 2008), shared by the tests and the benchmarks.</summary>
internal sealed record MiddleburyEnergy(string Scene, int Labels, int Cap, int Weight, int Limit, int Gradient, int Penalty, long Reference)
{
    public static MiddleburyEnergy Tsukuba { get; } = new("tsukuba", 16, 765, 20, 2, 8, 2, 370_825);

    public static MiddleburyEnergy Teddy { get; } = new("teddy", 60, 48, 10, 1, 10, 3, 1_344_017);

    /// <summary>The problem for a pair of 8-bit colour pictures.</summary>
    public LabelingProblem For(Picture left, Picture right)
    {
        int width = left.Width, height = left.Height;
        int[] volume = new int[Labels * height * width], rightWeights = new int[width * height], downWeights = new int[width * height];
        for (int y = 0; y < height; y++)
        {
            (int Value, int Low, int High)[] ours = Intervals(left, y), theirs = Intervals(right, y);
            for (int x = 0; x < width; x++)
            {
                rightWeights[(y * width) + x] = EdgeWeight(left, x, y, Math.Min(x + 1, width - 1), y);
                downWeights[(y * width) + x] = EdgeWeight(left, x, y, x, Math.Min(y + 1, height - 1));
                for (int d = 0; d < Labels; d++)
                {
                    int sum = x < d ? Cap : 0;
                    for (int c = 0; c < 3 && x >= d; c++)
                    {
                        var (a, b) = (ours[(3 * x) + c], theirs[(3 * (x - d)) + c]);
                        int fromLeft = Math.Max(a.Value - b.High, b.Low - a.Value), fromRight = Math.Max(b.Value - a.High, a.Low - b.Value);
                        sum += Math.Max(0, Math.Min(fromLeft, fromRight));
                    }

                    volume[(((d * height) + y) * width) + x] = Math.Min(sum, Cap);
                }
            }
        }

        return new(width, height, Labels, (d, y, costs) => volume.AsSpan(((d * height) + y) * width, width).CopyTo(costs))
        {
            Limit = Limit,
            RightWeights = rightWeights,
            DownWeights = downWeights,
        };
    }

    private static int At(Picture picture, int x, int y, int channel) => picture.Row<byte>(y)[(x * picture.Channels) + channel];

    private static (int, int, int)[] Intervals(Picture picture, int y) => [.. Enumerable.Range(0, 3 * picture.Width).Select(i =>
    {
        int x = i / 3, value = At(picture, x, y, i % 3);
        int before = (value + At(picture, Math.Max(x - 1, 0), y, i % 3)) / 2;
        int after = (value + At(picture, Math.Min(x + 1, picture.Width - 1), y, i % 3)) / 2;
        return (value, Math.Min(value, Math.Min(before, after)), Math.Max(value, Math.Max(before, after)));
    })];

    private int EdgeWeight(Picture picture, int x, int y, int nextX, int nextY) =>
        Enumerable.Range(0, 3).Sum(c => Math.Pow(At(picture, x, y, c) - At(picture, nextX, nextY, c), 2)) < 3 * Gradient * Gradient
            ? Weight * Penalty
            : Weight;
}
