using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The method <c>fast</c> is <c>auto</c> on the luma at a fraction of its size, and its flow is enlarged.</summary>
internal static class FastFlow
{
    /// <summary>The halvings: two, and fewer only where less than 48 pixels would be left of a side.</summary>
    public static int LevelFor(Picture picture) => Math.Min(2, BitOperations.Log2((uint)Math.Min(picture.Width, picture.Height) / 48));

    /// <summary>A new picture.</summary>
    public static Picture Shrink(Picture picture, Work work) => picture.SampleType switch
    {
        SampleType.UInt8 => Shrink<byte>(picture, work),
        SampleType.UInt16 => Shrink<ushort>(picture, work),
        _ => Shrink<float>(picture, work),
    };

    private static Picture Shrink<T>(Picture picture, Work work)
        where T : unmanaged, INumber<T>
    {
        Plane<T> luma = Planes.From<T>(picture, Channel.Luma, work);
        using Plane<T> small = Pyramid<T>.Reduce(luma, LevelFor(picture), HalvingFilter.Binomial, work);
        return small.ToPicture();
    }
}
