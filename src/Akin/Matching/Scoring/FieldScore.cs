using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The measures of the Middlebury and KITTI benchmarks. A pixel is scored if its truth is known and the mask is white there.
/// One without a result counts as bad in every rate, and is left out of the means and quantiles. Rates are percentages.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "Overloads differ in their first parameter, so no call is ambiguous.")]
public sealed class FieldScore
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

    /// <summary>The number of pixels scored.</summary>
    public int Pixels { get; }

    /// <summary>The rate of scored pixels without a result.</summary>
    public double Missing => Rate(0);

    /// <summary>The mean absolute error of a disparity, or end-point error of a flow. NaN if no pixel has a result.</summary>
    public double MeanError { get; }

    /// <summary>The root of the mean squared error.</summary>
    public double RmsError { get; }

    /// <summary>For a flow: the mean angle between (dx, dy, 1) and the truth's, in degrees.</summary>
    public double MeanAngle { get; }

    /// <summary>KITTI's D1 and Fl: the rate of errors above both 3 pixels and 5% of the truth.</summary>
    public double Outliers { get; }

    /// <summary>Scores a disparity map. Both maps are grey floats, in which a value that is not finite is unknown.</summary>
    /// <exception cref="ArgumentException">A map is not of grey floats, the sizes differ, or no pixel is left to score.</exception>
    public static FieldScore Of(Picture disparity, Picture truth, Picture? mask = null)
    {
        ArgumentNullException.ThrowIfNull(disparity);
        ArgumentNullException.ThrowIfNull(truth);
        return FlowField.IsMap(disparity) && FlowField.IsMap(truth)
            ? new(disparity, null, truth, null, mask)
            : throw new ArgumentException("A disparity map and its truth must be grey pictures with float samples.");
    }

    /// <summary>Scores a flow.</summary>
    /// <exception cref="ArgumentException">The sizes differ, or no pixel is left to score.</exception>
    public static FieldScore Of(FlowField flow, FlowField truth, Picture? mask = null)
    {
        ArgumentNullException.ThrowIfNull(flow);
        ArgumentNullException.ThrowIfNull(truth);
        return new(flow.Dx, flow.Dy, truth.Dx, truth.Dy, mask);
    }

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
    /// <exception cref="ArgumentOutOfRangeException">The percentage is not from 0 to 100.</exception>
    public double Quantile(int percent)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(percent);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(percent, 100);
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

    /// <summary>The main measures, in one line.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"{Pixels} pixels, {Missing:0.##}% without a result, mean error {MeanError:0.000} px, {Outliers:0.00}% outliers");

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
