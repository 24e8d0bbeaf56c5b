using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>A rectangle whose edges lie on sixteenths of a pixel.</summary>
internal readonly record struct FineBox(int Left, int Top, int Right, int Bottom)
{
    public const int Steps = 16;

    /// <summary>The pixels that it touches.</summary>
    public Box Pixels
    {
        [MethodImpl(Jit.Inline)]
        get => new(Left / Steps, Top / Steps, ((Right - 1) / Steps) + 1 - (Left / Steps), ((Bottom - 1) / Steps) + 1 - (Top / Steps));
    }
}

/// <summary>
/// Matković's rectangles. The Halton sequence in bases 2, 3, 5 and 7 chooses size, shape, x and y. Sizes follow the eye's contrast
/// sensitivity, so the rectangles need no weights.
/// </summary>
internal static class HaltonRectangles
{
    private const double HighestFrequency = 60;
    private const int IntegralSteps = 6000;

    // The diagonal's angle at which the sides have the golden ratio: 31.72 degrees.
    private static readonly double LeastAngle = Math.Atan(2 / (1 + Math.Sqrt(5)));
    private static readonly double[] Integral = IntegrateSensitivity();

    // The sequence depends on nothing, so its start is a constant table.
    private static readonly Shape[] FirstShapes = [.. Enumerable.Range(0, new CompareOptions().Rectangles).Select(ShapeAt)];

    /// <summary>The rectangle with an index from 0, inside a picture. One that would be too large shrinks to fit.</summary>
    [MethodImpl(Jit.Inline)]
    public static FineBox At(int index, int width, int height, double pixelsPerDegree)
    {
        Shape shape = index < FirstShapes.Length ? FirstShapes[index] : ShapeAt(index);
        (width, height) = (width * FineBox.Steps, height * FineBox.Steps);
        double scale = double.MinNative(pixelsPerDegree * FineBox.Steps, double.MinNative(width / shape.Width, height / shape.Height));
        int across = Math.Max(1, (int)((shape.Width * scale) + 0.5)), down = Math.Max(1, (int)((shape.Height * scale) + 0.5));
        int left = (int)(shape.X * (width - across + 1)), top = (int)(shape.Y * (height - down + 1));
        return new FineBox(left, top, left + across, top + down);
    }

    /// <summary>Mannos and Sakrison's contrast sensitivity at a frequency in cycles per degree.</summary>
    public static double Sensitivity(double frequency) =>
        2.6 * (0.0192 + (0.114 * frequency)) * Math.Exp(-Math.Pow(0.114 * frequency, 1.1));

    /// <summary>The digits of a number, reflected about the point.</summary>
    [MethodImpl(Jit.Inline)]
    public static double RadicalInverse(int number, int radix)
    {
        // Inlined, the radix is a constant, and nothing is divided.
        long reflected = 0, scale = 1;
        for (uint rest = (uint)number; rest > 0; rest /= (uint)radix)
        {
            (reflected, scale) = ((reflected * radix) + (rest % (uint)radix), scale * radix);
        }

        return (double)reflected / scale;
    }

    /// <summary>The frequency below which a share of the sensitivity's integral lies.</summary>
    public static double Frequency(double share)
    {
        double[] sums = Integral;
        double target = share * sums[^1];

        // A binary search without branches, which quasi-random targets would defeat.
        int step = 0;
        for (int count = IntegralSteps; count > 1; count -= count / 2)
        {
            step += count / 2 * (sums[step + (count / 2)] <= target ? 1 : 0);
        }

        return (step + ((target - sums[step]) / (sums[step + 1] - sums[step]))) * HighestFrequency / IntegralSteps;
    }

    private static Shape ShapeAt(int index)
    {
        // The sequence starts at 1: its point 0 has frequency 0. A diagonal spans half a cycle.
        double diagonal = 0.5 / Frequency(RadicalInverse(index + 1, 2));
        (double sine, double cosine) = Math.SinCos(double.Lerp(LeastAngle, (Math.PI / 2) - LeastAngle, RadicalInverse(index + 1, 3)));
        return new Shape(diagonal * cosine, diagonal * sine, RadicalInverse(index + 1, 5), RadicalInverse(index + 1, 7));
    }

    private static double[] IntegrateSensitivity()
    {
        double[] sums = new double[IntegralSteps + 1];
        for (int i = 0; i < IntegralSteps; i++)
        {
            sums[i + 1] = sums[i] + Sensitivity((i + 0.5) * HighestFrequency / IntegralSteps);
        }

        return sums;
    }

    /// <summary>Sides in degrees, and the place as a share of the room that is left.</summary>
    private readonly record struct Shape(double Width, double Height, double X, double Y);
}
