using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// Finds the stretch that takes what pictures really use to the levels of an ordinary 8-bit photograph, so that one set of thresholds
/// serves every depth and exposure.
/// </summary>
internal static class Contrast
{
    private const int GridSide = 32;

    /// <summary>A lesser ratio of contrasts comes from what the views show, not from the cameras.</summary>
    private const double LeastContrastRatio = 1.15;

    /// <summary>Takes the range of a grid of samples to 0..255, less the outer thousandths: hot pixels must not darken the rest.</summary>
    public static Stretch OfRange<T>(Plane<T> first, Plane<T> second)
        where T : unmanaged, INumber<T>
    {
        int columns = Math.Min(first.Width, 61), rows = Math.Min(first.Height, 61), count = 0;
        float[] samples = new float[2 * columns * rows];
        for (int j = 0; j < rows; j++)
        {
            for (int i = 0; i < columns; i++)
            {
                int x = (int)((long)i * first.Width / columns), y = (int)((long)j * first.Height / rows);
                samples[count++] = float.CreateTruncating(first[x, y]);
                samples[count++] = float.CreateTruncating(second[x, y]);
            }
        }

        // Whole levels are never pulled apart: that would pass their rounding off as texture.
        return OfRange(samples, leastSpan: typeof(T) == typeof(float) ? 0 : 255);
    }

    /// <summary>The same for each of two views, with gains that give views of different exposure like gradients.</summary>
    public static (Stretch Left, Stretch Right) OfViews(Picture left, Picture right)
    {
        (Stretch leftStretch, double leftContrast) = Measure(left);
        (Stretch rightStretch, double rightContrast) = Measure(right);
        double ratio = leftContrast > 0 && rightContrast > 0 ? Math.Clamp(leftContrast / rightContrast, 1e-6, 1e6) : 1;
        ratio = Math.Max(ratio, 1 / ratio) < LeastContrastRatio ? 1 : ratio;

        // The view of more contrast sets the scale.
        (float leftGain, float rightGain) = ratio >= 1
            ? (leftStretch.Gain, (float)(leftStretch.Gain * ratio))
            : ((float)(rightStretch.Gain / ratio), rightStretch.Gain);
        return (leftStretch with { Gain = leftGain }, rightStretch with { Gain = rightGain });
    }

    /// <summary>
    /// Takes the pair's mean luma to 0, and the mean distance from it to so many levels. Unlike the range, that follows the bulk of a
    /// picture, and not its lamps.
    /// </summary>
    public static Stretch OfDeviation(Picture first, Picture second, double levels)
    {
        // Some rows are enough, unless they miss all that there is to see.
        (double mean, double spread) = Spread(first, second, rowStep: Math.Max(1, first.Height / 24));
        if (spread == 0)
        {
            (mean, spread) = Spread(first, second, rowStep: 1);
        }

        return new Stretch((float)mean, (float)Math.Min(levels / spread, 1e30));
    }

    /// <summary>From samples, which this sorts.</summary>
    private static Stretch OfRange(Span<float> samples, double leastSpan)
    {
        samples.Sort();
        double black = samples[samples.Length / 1000], white = samples[^(1 + (samples.Length / 1000))];
        double span = Math.Max(white - black, leastSpan);
        return new Stretch((float)black, span > 1e-30 ? (float)(255 / span) : 255);
    }

    /// <summary>The stretch of a grid of samples, and the sum of the steps along its rows.</summary>
    private static (Stretch Stretch, double Contrast) Measure(Picture picture)
    {
        int rows = Math.Min(picture.Height, GridSide), columns = Math.Min(picture.Width, GridSide), channels = picture.IsColor ? 3 : 1;
        int width = Math.Min(picture.Width, 1 << 14), stride = Math.Max(1, width / 256);
        float[] row = new float[width], samples = new float[rows * columns];
        double contrast = 0;
        for (int j = 0; j < rows; j++)
        {
            // Each row shows one channel in turn, so that a strong colour is not clipped.
            int y = (int)(((2L * j) + 1) * picture.Height / (2 * rows));
            PixelRows.Read(picture, (picture.Width - width) / 2, y, channels == 1 ? Channel.Luma : (Channel)(j % 3), row.AsSpan());
            for (int i = 0; i < columns; i++)
            {
                samples[(j * columns) + i] = row[i * width / columns];
            }

            for (int x = 0; x + 2 < width; x += stride)
            {
                contrast += Math.Abs((double)row[x + 2] - row[x]);
            }
        }

        // Whole levels are pulled apart at most twofold: more would pass their rounding off as texture.
        double leastSpan = picture.SampleType == SampleType.Float32 ? 0 : 127.5 / picture.SampleType.FullScale();
        return (OfRange(samples, leastSpan), contrast);
    }

    [MethodImpl(Jit.Kernel)]
    private static (double Mean, double Spread) Spread(Picture first, Picture second, int rowStep)
    {
        using var row = new Scratch<float>(first.Width);
        double mean = 0, spread = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            double sum = 0, count = 0;
            for (int y = rowStep / 2; y < first.Height; y += rowStep, count += 2 * first.Width)
            {
                foreach (Picture picture in (ReadOnlySpan<Picture>)[first, second])
                {
                    PixelRows.Read(picture, 0, y, Channel.Luma, row.Span);
                    foreach (float sample in row.Span)
                    {
                        sum += pass == 0 ? sample : Math.Abs(sample - mean);
                    }
                }
            }

            (mean, spread) = pass == 0 ? (sum / count, 0) : (mean, sum / count);
        }

        return (mean, spread);
    }
}
