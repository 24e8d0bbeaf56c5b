using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

internal static class Spoiling
{
    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>Adds Gaussian noise, and turns a share of the samples black or white.</summary>
    public static void Spoil(this Random random, Span<byte> samples, double noise, double outliers)
    {
        foreach (ref byte sample in samples)
        {
            double noisy = Math.Round(sample + (noise * random.Gaussian()));
            sample = byte.CreateSaturating(random.NextDouble() < outliers ? 255 * random.Next(2) : noisy);
        }
    }

    /// <summary>People crop something that can be told from its surroundings.</summary>
    public static Rect SharpWindow(this Random random, Mat picture, int size) => Enumerable.Range(0, 12)
        .Select(_ => new Rect(random.Next(picture.Width - size), random.Next(picture.Height - size), size, size))
        .MaxBy(window =>
        {
            using Mat crop = picture[window];
            return Math.Min(
                Cv2.Norm(crop.RowRange(1, size), crop.RowRange(0, size - 1), NormTypes.L1),
                Cv2.Norm(crop.ColRange(1, size), crop.ColRange(0, size - 1), NormTypes.L1));
        });
}
