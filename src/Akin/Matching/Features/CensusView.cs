using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One picture of a pair as graph cuts see it: its features, and its luma in levels with a border of 2.</summary>
internal sealed record CensusView(CensusFeatures Features, Plane<byte> Gray) : IDisposable
{
    /// <summary>Deeper samples are stretched from the pair's real range, such as 12 bits in 16.</summary>
    public static (CensusView First, CensusView Second) OfPair(Picture first, Picture second, Work work) =>
        CommonFormat.Of(first, second).SampleType switch
        {
            SampleType.UInt8 => (OfBytes(first, work), OfBytes(second, work)),
            SampleType.UInt16 => OfDeepPair<ushort>(first, second, work),
            _ => OfDeepPair<float>(first, second, work),
        };

    public void Dispose()
    {
        Features.Dispose();
        Gray.Dispose();
    }

    private static CensusView OfBytes(Picture picture, Work work)
    {
        Plane<byte> gray = Planes.From<byte>(picture, Channel.Luma, work, CensusTransform.Radius);
        return new CensusView(CensusFeatures.Of(gray, work), gray);
    }

    private static (CensusView, CensusView) OfDeepPair<T>(Picture first, Picture second, Work work)
        where T : unmanaged, INumber<T>
    {
        using Plane<T> a = Planes.From<T>(first, Channel.Luma, work, CensusTransform.Radius);
        using Plane<T> b = Planes.From<T>(second, Channel.Luma, work, CensusTransform.Radius);
        Stretch stretch = Contrast.OfRange(a, b);
        return (Of(a), Of(b));

        CensusView Of(Plane<T> samples)
        {
            Plane<byte> gray = stretch.ToBytes(samples, work);
            return new CensusView(new(CensusTransform.Apply(samples, work), CensusFeatures.GradientOf(gray, work)), gray);
        }
    }
}
