using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Support;

/// <summary>Seeded pictures, and plain access to their samples for oracles.</summary>
internal static class TestPictures
{
    [ModuleInitializer]
    public static void UseDirtyScratchMemory() => ScratchPool.HandOutDirtyMemory = true;

    /// <summary>
    /// A picture from a function of x, y and the channel's place in the pixel, in the samples' own units.
    /// It is a view into a wider picture, so its stride is odd and its rows are unaligned.
    /// </summary>
    public static Picture Paint(
        int width, int height, Func<int, int, int, double> sample,
        PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8)
    {
        Picture picture = Picture.Allocate(width + 3, height, layout, type).Crop(new Box(1, 0, width, height));
        for (int y = 0; y < height; y++)
        {
            for (int i = 0; i < width * picture.Channels; i++)
            {
                double value = sample(i / picture.Channels, y, i % picture.Channels);
                switch (type)
                {
                    case SampleType.UInt8: picture.WritableRow<byte>(y)[i] = byte.CreateSaturating(Math.Round(value)); break;
                    case SampleType.UInt16: picture.WritableRow<ushort>(y)[i] = ushort.CreateSaturating(Math.Round(value)); break;
                    default: picture.WritableRow<float>(y)[i] = (float)value; break;
                }
            }
        }

        return picture;
    }

    /// <summary>White noise over the full scale.</summary>
    public static Picture Noise(int seed, int width, int height, PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8)
    {
        var random = new Random(seed);
        return Paint(width, height, (_, _, _) => random.NextDouble() * type.FullScale(), layout, type);
    }

    /// <summary>A photo-like picture with detail at several scales.</summary>
    public static Picture Texture(
        int seed, int width, int height, PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8) =>
        Paint(width, height, (x, y, c) => TextureAt((seed * 4) + c, x, y) * type.FullScale(), layout, type);

    /// <summary>A continuous texture from 0 to 1, which can be sampled at any shift, scale or angle.</summary>
    public static double TextureAt(int seed, double x, double y) =>
        (0.45 * Lattice(seed, x / 23, y / 23)) + (0.35 * Lattice(seed + 1000, x / 7.3, y / 7.3))
        + (0.2 * Lattice(seed + 2000, x / 2.9, y / 2.9));

    /// <summary>One sample in its own units. The channel is its place in the pixel.</summary>
    public static double At(this Picture picture, int x, int y, int channel = 0) => picture.SampleType switch
    {
        SampleType.UInt8 => picture.Row<byte>(y)[(x * picture.Channels) + channel],
        SampleType.UInt16 => picture.Row<ushort>(y)[(x * picture.Channels) + channel],
        _ => picture.Row<float>(y)[(x * picture.Channels) + channel],
    };

    private static double Lattice(int seed, double x, double y)
    {
        double Corner(double i, double j) =>
            new SeededRandom((ulong)((((seed * 1_000_003L) + (long)i) * 998_244_353L) + (long)j)).Below(1 << 20) / (double)(1 << 20);
        static double Ease(double t) => t * t * (3 - (2 * t));

        double left = Math.Floor(x), top = Math.Floor(y), across = Ease(x - left);
        return double.Lerp(
            double.Lerp(Corner(left, top), Corner(left + 1, top), across),
            double.Lerp(Corner(left, top + 1), Corner(left + 1, top + 1), across),
            Ease(y - top));
    }
}
