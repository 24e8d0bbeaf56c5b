using Akin.Imaging;

namespace Akin.Tests.Files;

internal static class Samples
{
    /// <summary>Every sample of a picture, row by row.</summary>
    public static double[] Values(this Picture picture) =>
    [
        .. from y in Enumerable.Range(0, picture.Height)
           from i in Enumerable.Range(0, picture.Width * picture.Channels)
           select picture.At(i / picture.Channels, y, i % picture.Channels),
    ];

    public static double MeanDifference(Picture first, Picture second)
    {
        Assert.Equal((first.Bounds, first.Channels), (second.Bounds, second.Channels));
        return first.Values().Zip(second.Values(), (a, b) => Math.Abs(a - b)).Average();
    }
}
