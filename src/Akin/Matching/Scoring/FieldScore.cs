using System.Runtime.InteropServices;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The measures of the Middlebury and KITTI benchmarks. A pixel is scored if its truth is known and the mask is white there.
/// One without a result counts as bad in every rate, and is left out of the means and quantiles. Rates are percentages.
/// </summary>
internal sealed class FieldScore
{
    private readonly float[] errors;
    private readonly int answered;

    private FieldScore(Picture dx, Picture? dy, Picture trueDx, Picture? trueDy, Picture? mask)
    {
        dx.RequireSameSize("result", trueDx, "truth");
        mask?.RequireSameSize("mask", trueDx, "truth");
        mask?.RequireFinite("mask");
        float[] zeros = new float[dx.Width], shades = new float[dx.Width];
        float white = mask is null ? 0 : Brightest(mask, shades);
        errors = GC.AllocateUninitializedArray<float>(dx.Width * dx.Height);
        double sum = 0, squares = 0, angles = 0;
        int outliers = 0;
        for (int y = 0; y < dx.Height; y++)
        {
            ReadOnlySpan<float> us = dx.Row<float>(y), vs = dy is null ? zeros : dy.Row<float>(y);
            ReadOnlySpan<float> trueUs = trueDx.Row<float>(y), trueVs = trueDy is null ? zeros : trueDy.Row<float>(y);
            if (mask is not null)
            {
                PixelRows.Read(mask, 0, y, Channel.Luma, shades.AsSpan());
            }

            for (int x = 0; x < us.Length; x++)
            {
                (double u, double v, double a, double b) = (us[x], vs[x], trueUs[x], trueVs[x]);
                if (!double.IsFinite(a + b) || shades[x] < white)
                {
                    continue;
                }

                Pixels++;
                if (double.IsFinite(u + v))
                {
                    double error = Length(u - a, v - b);
                    errors[answered++] = (float)error;
                    (sum, squares) = (sum + error, squares + (error * error));
                    outliers += error > 3 && error > 0.05 * Length(a, b) ? 1 : 0;
                    angles += dy is null ? 0 : Angle(u, v, a, b);
                }
            }
        }

        if (Pixels == 0)
        {
            throw new ArgumentException(
                $"There is nothing to score: the truth is unknown everywhere{(mask is null ? "" : " in the mask")}.");
        }

        (MeanError, RmsError, MeanAngle) = (sum / answered, Math.Sqrt(squares / answered), double.RadiansToDegrees(angles / answered));
        Outliers = Rate(outliers);
    }

    public int Pixels { get; }

    /// <summary>The rate of scored pixels without a result.</summary>
    public double Missing => Rate(0);

    /// <summary>The mean absolute error of a disparity, or end-point error of a flow. NaN if no pixel has a result.</summary>
    public double MeanError { get; }

    public double RmsError { get; }

    /// <summary>For a flow: the mean angle between (dx, dy, 1) and the truth's, in degrees.</summary>
    public double MeanAngle { get; }

    /// <summary>KITTI's D1 and Fl: the rate of errors above both 3 pixels and 5% of the truth.</summary>
    public double Outliers { get; }

    public static FieldScore Of(Picture disparity, Picture truth, Picture? mask = null) => new(disparity, null, truth, null, mask);

    public static FieldScore Of(FlowField flow, FlowField truth, Picture? mask = null) => new(flow.Dx, flow.Dy, truth.Dx, truth.Dy, mask);

    /// <summary>The rate of errors above a number of pixels.</summary>
    public double Bad(float pixels)
    {
        int bad = 0;
        foreach (float error in errors.AsSpan(0, answered))
        {
            bad += error > pixels ? 1 : 0;
        }

        return Rate(bad);
    }

    /// <summary>The least error that a percentage of the results stay within.</summary>
    public double Quantile(int percent)
    {
        if (answered == 0)
        {
            return double.NaN;
        }

        // Errors order as their bits do, so two counts of 16 bits each find any rank without a sort.
        long rank = Math.Max(0, ((((long)answered * percent) + 99) / 100) - 1);
        long found = 0;
        for (int shift = 16; shift >= 0; shift -= 16)
        {
            int[] counts = new int[1 << 16];
            foreach (long bits in MemoryMarshal.Cast<float, uint>(errors.AsSpan(0, answered)))
            {
                counts[(ushort)(bits >> shift)] += bits >> (shift + 16) == found ? 1 : 0;
            }

            int digit = 0;
            while (rank >= counts[digit])
            {
                rank -= counts[digit++];
            }

            found = (found << 16) + digit;
        }

        return BitConverter.UInt32BitsToSingle((uint)found);
    }

    private double Rate(int bad) => 100.0 * (bad + Pixels - answered) / Pixels;

    private static double Length(double x, double y) => Math.Sqrt((x * x) + (y * y));

    // From the cross and the dot product: the arc cosine loses small angles.
    private static double Angle(double u, double v, double a, double b) =>
        Math.Atan2(Length(Length(v - b, a - u), (u * b) - (v * a)), (u * a) + (v * b) + 1);

    /// <summary>Middlebury's masks mark occluded pixels with 128, so only the brightest shade counts, and black never does.</summary>
    private static float Brightest(Picture mask, float[] shades)
    {
        float white = float.Epsilon;
        for (int y = 0; y < mask.Height; y++)
        {
            PixelRows.Read(mask, 0, y, Channel.Luma, shades.AsSpan());
            white = Math.Max(white, shades.Max());
        }

        return white;
    }
}
