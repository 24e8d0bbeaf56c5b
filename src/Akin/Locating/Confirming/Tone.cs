using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Confirming;

/// <summary>The brightness and the contrast of one channel, over the pixels that count.</summary>
internal readonly unsafe record struct Tone(double Mean, double Variance)
{
    public double Deviation => Math.Sqrt(Variance);

    public static Tone Of(Plane<float> plane, Plane<float>? weights)
    {
        double count = 0, sum = 0, squares = 0;
        for (int y = 0; y < plane.Height; y++)
        {
            float* row = plane.Row(y), counts = weights is null ? null : weights.Row(y);
            count += counts is null ? plane.Width : Floats.Dot(counts, counts, plane.Width);
            sum += counts is null ? Floats.Sum(new Floats.Affine<float>(row, 1, 0), plane.Width) : Floats.Dot(row, counts, plane.Width);
            squares += counts is null ? Floats.Dot(row, row, plane.Width) : Floats.Sum(new WeightedProduct(row, row, counts), plane.Width);
        }

        return count == 0 ? default : new Tone(sum / count, Math.Max(0, (squares / count) - (sum * sum / (count * count))));
    }

    /// <summary>The mean of the squared differences of two planes.</summary>
    public static double MeanSquare(Plane<float> a, Plane<float> b, Plane<float>? weights)
    {
        using var difference = new Plane<float>(a.Width, a.Height);
        for (int y = 0; y < a.Height; y++)
        {
            Floats.Combine(a.Row(y), -1, b.Row(y), 0, difference.Row(y), a.Width);
        }

        Tone tone = Of(difference, weights);
        return tone.Variance + (tone.Mean * tone.Mean);
    }

    private readonly struct WeightedProduct(float* a, float* b, float* weights) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<float>(L.Multiply<float>(L.Load(a + i), L.Load(b + i)), L.Load(weights + i));
    }
}
