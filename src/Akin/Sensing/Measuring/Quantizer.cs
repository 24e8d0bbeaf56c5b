namespace Akin.Sensing;

/// <summary>
/// A uniform quantiser for the measurements of a picture less an offset. Code c stands for (c + 1/2 - 2^(bits - 1)) step, give or
/// take half a step. The first and the last code also stand for everything beyond them.
/// </summary>
/// <remarks>
/// The random signs spread a picture's mean over all measurements, where it would use up one or two of the bits. Hence the offset.
/// </remarks>
internal sealed record Quantizer(int Bits, double Step, double Offset)
{
    public const int MaxBits = 16;

    public int LastCode => (1 << Bits) - 1;

    /// <summary>The quantiser whose step gives these values about the least squared error.</summary>
    public static Quantizer Fit(ReadOnlySpan<float> values, int bits, double offset)
    {
        const int Bins = 512;
        double greatest = 0;
        foreach (float value in values)
        {
            greatest = Math.Max(greatest, Math.Abs(value));
        }

        // A flat picture leaves nothing to code. The step is kept far below the offset's own rounding.
        if (greatest == 0)
        {
            return new Quantizer(bits, 1e-9 * (offset == 0 ? 1 : Math.Abs(offset)), offset);
        }

        int[] counts = new int[Bins + 1];
        foreach (float value in values)
        {
            counts[(int)Math.Ceiling(Math.Abs(value) / greatest * Bins)]++;
        }

        // In bins: a value within the outermost level errs by step^2 / 12 on average, and one beyond it by its distance.
        double ErrorAt(int outermost)
        {
            double step = 2.0 * outermost / ((1 << bits) - 1), error = 0;
            for (int bin = 0; bin <= Bins; bin++)
            {
                error += counts[bin] * (bin <= outermost ? step * step / 12 : (double)(bin - outermost) * (bin - outermost));
            }

            return error;
        }

        return new Quantizer(bits, 2 * greatest / Bins * Enumerable.Range(1, Bins).MinBy(ErrorAt) / ((1 << bits) - 1), offset);
    }

    public float Encode(float value) => (float)Math.Clamp(Math.Floor(value / Step) + (1 << (Bits - 1)), 0, LastCode);

    public double Decode(float code) => (code - (LastCode / 2.0)) * Step;
}
