using Akin.Comparing;
using OpenCvSharp;
using OpenCvSharp.Quality;

namespace Akin.Benchmarks.Comparing;

/// <summary>Spearman's correlation with people's scores on the LIVE pictures (Sheikh, Wang, Cormack and Bovik).</summary>
internal sealed class HumanScores : IExperiment
{
    public string Name => "compare-live";

    public void Run(string[] arguments)
    {
        string[] names = ["similarity", "difference", "SSIM, grey at half size", "PSNR"];
        double[][] rows = [.. File.ReadLines(Peer.DataPath("compare/live/dmos.csv")).Skip(1).Select(line => Score(line.Split(',')))];
        double[] people = Ranks(rows.Select(row => row[^1]));
        Console.WriteLine($"| measure | Spearman over {rows.Length} pairs |\n|---|---|");
        for (int i = 0; i < names.Length; i++)
        {
            double squares = Ranks(rows.Select(row => row[i])).Zip(people, (a, b) => (a - b) * (a - b)).Sum(), n = rows.Length;
            Console.WriteLine($"| {names[i]} | {1 - (6 * squares / (n * ((n * n) - 1))):0.000} |");
        }
    }

    /// <summary>Each measure, and last the people's, signed so that higher is better.</summary>
    private static double[] Score(string[] fields)
    {
        using Mat distorted = Peer.Read($"compare/live/{fields[0]}"), reference = Peer.Read($"compare/live/{fields[1]}");
        using Mat first = HalfGray(reference), second = HalfGray(distorted);
        CompareResult result = PictureComparer.Compare(reference.AsPicture(), distorted.AsPicture());
        double ssim = QualitySSIM.Compute(first, second, null).Val0;
        return [result.Similarity, -result.Difference, ssim, Cv2.PSNR(reference, distorted), -double.Parse(fields[4], null)];
    }

    private static Mat HalfGray(Mat color)
    {
        using Mat gray = color.CvtColor(ColorConversionCodes.BGR2GRAY);
        return gray.Resize(default, 0.5, 0.5, InterpolationFlags.Area);
    }

    private static double[] Ranks(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return [.. all.Select(value => all.Count(other => other < value) + (all.Count(other => other == value) / 2.0))];
    }
}
