using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>The table of one term for one shape of box. It is asked only for boxes that lie in the picture.</summary>
internal abstract class TableLayer<TBox> : IDisposable
    where TBox : struct
{
    public abstract WideSum Sum(TBox box);

    public abstract void Dispose();
}

/// <summary>
/// Chooses accumulators by the paper's count: 2^m terms of b bits need m + b. The largest picture of 16-bit squares needs 61.
/// </summary>
internal static class TableLayers
{
    // Each band adds a row of wide sums, so lower bands would save little. Higher ones would leave threads idle.
    private const int LeastBandBits = 3, MostBandBits = 6;

    public static TableLayer<Box> Upright(Picture picture, Term term, Work work)
    {
        int bandBits = Math.Min(MostBandBits, BitOperations.Log2(uint.MaxValue / (Largest(picture, term) * (ulong)picture.Width)));
        return picture.SampleType == SampleType.Float32 ? new UprightLayer<double, double>(picture, term, MostBandBits, work)
            : bandBits >= LeastBandBits ? new UprightLayer<uint, long>(picture, term, bandBits, work)
            : new UprightLayer<long, long>(picture, term, MostBandBits, work);
    }

    public static TableLayer<TiltedBox> Tilted(Picture picture, Term term, Work work) =>
        picture.SampleType == SampleType.Float32 ? new TiltedLayer<double>(picture, term, work)
        : Largest(picture, term) * (ulong)picture.Bounds.Area <= uint.MaxValue ? new TiltedLayer<uint>(picture, term, work)
        : new TiltedLayer<long>(picture, term, work);

    [MethodImpl(Jit.Inline)]
    public static WideSum Widen<TSum>(TSum sum) where TSum : INumber<TSum> =>
        typeof(TSum) == typeof(long) ? WideSum.Of(long.CreateTruncating(sum)) : new WideSum(double.CreateTruncating(sum));

    private static ulong Largest(Picture picture, Term term)
    {
        ulong white = (ulong)picture.SampleType.FullScale();
        return term.Squared ? white * white : white;
    }
}
