using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Comparing;

/// <summary>
/// Matković's colour image difference (Tone Mapping Techniques and Color Image Difference in Global Illumination, chapter 8):
/// the mean, over quasi-random rectangles, of the distance in a modified LUV between the two pictures' average colours.
/// </summary>
internal static unsafe class ColorDifference
{
    private const int Batch = 16384;

    // Linear sRGB to XYZ, under D65.
    private const double XRed = 0.4124564, XGreen = 0.3575761, XBlue = 0.1804375;
    private const double YRed = 0.2126729, YGreen = 0.7151522, YBlue = 0.0721749;
    private const double ZRed = 0.0193339, ZGreen = 0.1191920, ZBlue = 0.9503041;
    private const double WhiteX = XRed + XGreen + XBlue, WhiteZ = ZRed + ZGreen + ZBlue;
    private const double WhiteU = 4 * WhiteX / (WhiteX + 15 + (3 * WhiteZ)), WhiteV = 9 / (WhiteX + 15 + (3 * WhiteZ));

    /// <summary>The metric over all the rectangles.</summary>
    public static double Of(PixelPair pair, UnequalCells unequal, CompareOptions options, Work work)
    {
        using var distances = new Scratch<double>(Batch);
        double sum = 0;
        for (int first = 0; first < options.Rectangles && unequal.Any; first += Batch)
        {
            int count = Math.Min(Batch, options.Rectangles - first);
            Measure(pair, unequal, options.PixelsPerDegree, first, distances.Span[..count], work);
            foreach (double distance in distances.Span[..count])
            {
                sum += distance;
            }
        }

        return sum / options.Rectangles;
    }

    /// <summary>The metric after each rectangle.</summary>
    public static IEnumerable<double> Running(PixelPair pair, UnequalCells unequal, CompareOptions options, Work work)
    {
        double[] distances = new double[Math.Min(Batch, options.Rectangles)];
        double sum = 0;
        for (int i = 0; i < options.Rectangles; i++)
        {
            if (i % Batch == 0)
            {
                Measure(pair, unequal, options.PixelsPerDegree, i, distances.AsSpan(0, Math.Min(Batch, options.Rectangles - i)), work);
            }

            sum += distances[i % Batch];
            yield return sum / (i + 1);
        }
    }

    /// <summary>The distances of consecutive rectangles. One that touches no unequal cell has 0, and is never summed.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Measure(PixelPair pair, UnequalCells unequal, double pixelsPerDegree, int first, Span<double> distances, Work work)
    {
        using var boxes = new Scratch<FineBox>(distances.Length);
        using var places = new Scratch<int>(distances.Length);
        int count = 0;
        for (int i = 0; i < distances.Length; i++)
        {
            FineBox box = HaltonRectangles.At(first + i, pair.Width, pair.Height, pixelsPerDegree);
            (boxes[count], places[count]) = (box, i);
            count += unequal.Touches(box.Pixels) ? 1 : 0;
        }

        using Scratch<long> sums = LightSums.Of(pair, unequal, boxes.Pointer, count, work);
        distances.Clear();
        for (int i = 0; i < count; i++)
        {
            FineBox box = boxes[i];
            double scale = 1 / ((double)LightSums.White * (box.Right - box.Left) * (box.Bottom - box.Top));
            (double l0, double u0, double v0) = Luv(sums.Pointer + (6 * i), scale);
            (double l1, double u1, double v1) = Luv(sums.Pointer + (6 * i) + 3, scale);
            double distance = Math.Sqrt(((l0 - l1) * (l0 - l1)) + ((u0 - u1) * (u0 - u1)) + ((v0 - v1) * (v0 - v1)));

            // Less than one unit is invisible.
            distances[places[i]] = distance < 1 ? 0 : distance;
        }
    }

    /// <summary>
    /// XYZ is linear in RGB, so the sums may be converted in place of the pixels. Lightness is the Coloroid's square root.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static (double L, double U, double V) Luv(long* sums, double scale)
    {
        double red = sums[0] * scale, green = sums[1] * scale, blue = sums[2] * scale;
        double x = (XRed * red) + (XGreen * green) + (XBlue * blue), y = (YRed * red) + (YGreen * green) + (YBlue * blue);
        double z = (ZRed * red) + (ZGreen * green) + (ZBlue * blue), lightness = 100 * Math.Sqrt(y), weight = x + (15 * y) + (3 * z);
        return weight == 0
            ? default
            : (lightness, 13 * lightness * ((4 * x / weight) - WhiteU), 13 * lightness * ((9 * y / weight) - WhiteV));
    }
}
