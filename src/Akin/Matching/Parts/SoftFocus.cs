using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The slight blur under which two drawings of one glyph agree. Under a mask it is a normalised convolution: pixels that do not count
/// take the shade of the nearest that do, so that the mask's outline is no edge.
/// </summary>
internal sealed unsafe class SoftFocus : IDisposable
{
    /// <summary>The border of every plane that takes part: room for the blur, and for a shift of three and a half pixels.</summary>
    public const int Border = 4;

    // What the fallback shade weighs, against 1 for a whole neighbourhood.
    private const float Trace = 1e-5f;

    private static readonly Blur Even = Blur.Gaussian(0.8, 0.8), Upright = Blur.Gaussian(0.6, 1.1);

    private readonly Blur blur;
    private readonly Plane<float>? coverage;

    /// <param name="weights">1 where a pixel counts and 0 elsewhere, or null if all do. It becomes this object's own.</param>
    /// <param name="allowsHinting">Whether text may be hinted otherwise, which moves the bars of letters but not their stems.</param>
    public SoftFocus(Plane<float>? weights, bool allowsHinting)
    {
        blur = allowsHinting ? Upright : Even;
        weights?.ExtendEdges();
        (Weights, coverage) = (weights, weights is null ? null : blur.Apply(weights, Work.OneThread));
    }

    public Plane<float>? Weights { get; }

    /// <summary>A new plane. Where nothing near counts, it has the fallback shade.</summary>
    public Plane<float> Apply(Plane<float> sharp, float fallback)
    {
        sharp.ExtendEdges();
        if (Weights is null)
        {
            return blur.Apply(sharp, Work.OneThread);
        }

        var soft = new Plane<float>(sharp.Width, sharp.Height, Border);
        blur.Apply(new Weighted(sharp, Weights), soft, Work.OneThread);
        for (int y = 0; y < soft.Height; y++)
        {
            Floats.Store(new Normalised(soft.Row(y), coverage!.Row(y), fallback), soft.Row(y), soft.Width);
        }

        soft.ExtendEdges();
        return soft;
    }

    public void Dispose()
    {
        Weights?.Dispose();
        coverage?.Dispose();
    }

    private readonly struct Weighted(Plane<float> values, Plane<float> weights) : IRowSource
    {
        public float* Row<L, V>(int y, float* spare) where L : struct, ILanes<V> where V : unmanaged
        {
            int reach = Even.Radius;
            Floats.Multiply(values.Row(y) - reach, weights.Row(y) - reach, spare - reach, values.Width + (2 * reach));
            return spare;
        }
    }

    private readonly struct Normalised(float* sums, float* coverage, float fallback) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged => L.Divide<float>(
            L.Add<float>(L.Load(sums + i), L.Create(Trace * fallback)), L.Add<float>(L.Load(coverage + i), L.Create(Trace)));
    }
}
