using System.Numerics;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>What the picture formats share: the limit on size, and the layouts that files hold.</summary>
internal static class StoredPicture
{
    /// <summary>Refuses a size from a header before anything is computed from it.</summary>
    public static void RequireSize(long width, long height)
    {
        if (width < 1 || height < 1)
        {
            throw new InvalidDataException($"Its size is {width} x {height}, so it has no pixels.");
        }

        if (Math.Max(width, height) > Picture.MaxSide || width * height > Picture.MaxPixels)
        {
            throw new InvalidDataException(
                $"Its size is {width} x {height}, past the limit of {Picture.MaxPixels} pixels and {Picture.MaxSide} on a side. "
                + "Crop or split it.");
        }
    }

    public static PixelLayout LayoutOf(int channels) => channels switch
    {
        1 => PixelLayout.Gray,
        2 => PixelLayout.GrayAlpha,
        3 => PixelLayout.Rgb,
        4 => PixelLayout.Rgba,
        _ => throw new InvalidDataException($"It has {channels} channels, and a picture has 1 to 4."),
    };

    /// <summary>The layout in which a file keeps a picture: red first, and no unused sample.</summary>
    public static PixelLayout LayoutOf(Picture picture, bool alpha = true) =>
        LayoutOf((picture.IsColor ? 3 : 1) + (alpha && picture.HasAlpha ? 1 : 0));

    /// <summary>The picture in one of the four stored layouts and at a depth, copied only if it is not so already.</summary>
    public static Picture Convert(Picture picture, PixelLayout layout, SampleType type) =>
        picture.Layout == layout && picture.SampleType == type ? picture : Copy(picture, layout, type);

    public static Picture Copy(Picture picture, PixelLayout layout, SampleType type) => type switch
    {
        SampleType.UInt8 => Copy<byte>(picture, layout),
        SampleType.UInt16 => Copy<ushort>(picture, layout),
        _ => Copy<float>(picture, layout),
    };

    public static Picture WithoutAlpha(Picture picture) => Convert(picture, LayoutOf(picture, alpha: false), picture.SampleType);

    /// <summary>Two channels as a colour picture whose blue is 0.</summary>
    public static Picture AsRedAndGreen(Picture pairs)
    {
        Picture color = Picture.Allocate(pairs.Width, pairs.Height, PixelLayout.Rgb, pairs.SampleType);
        int bytes = pairs.SampleType.Bytes();
        for (int y = 0; y < pairs.Height; y++)
        {
            Span<byte> source = pairs.RowBytes(y), target = color.RowBytes(y);
            target.Clear();
            for (int x = 0; x < pairs.Width; x++)
            {
                source.Slice(2 * x * bytes, 2 * bytes).CopyTo(target[(3 * x * bytes)..]);
            }
        }

        return color;
    }

    public static bool IsWhollyClear(Picture picture) => picture.HasAlpha && HasOnlyAlphas(picture, 0, 0);

    public static bool IsOpaque(Picture picture) => HasOnlyAlphas(picture, 1, 1);

    /// <summary>Whether the last channel lies in a range everywhere, where opaque is 1. It stops at the first pixel outside.</summary>
    public static bool HasOnlyAlphas(Picture picture, int least, int most) => picture.SampleType switch
    {
        SampleType.UInt8 => HasOnlyAlphas<byte>(picture, (byte)(least * byte.MaxValue), (byte)(most * byte.MaxValue)),
        SampleType.UInt16 => HasOnlyAlphas<ushort>(picture, (ushort)(least * ushort.MaxValue), (ushort)(most * ushort.MaxValue)),
        _ => HasOnlyAlphas<float>(picture, least, most),
    };

    private static bool HasOnlyAlphas<T>(Picture picture, T least, T most)
        where T : unmanaged, INumber<T>
    {
        for (int y = 0, channels = picture.Channels; y < picture.Height; y++)
        {
            ReadOnlySpan<T> row = picture.Row<T>(y);
            for (int i = channels - 1; i < row.Length; i += channels)
            {
                if (!(row[i] >= least && row[i] <= most))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static Picture Copy<T>(Picture picture, PixelLayout layout)
        where T : unmanaged, INumber<T>
    {
        Picture copy = Picture.Allocate(picture.Width, picture.Height, layout, Formats.SampleTypeOf<T>());
        var samples = new T[picture.Width];
        int channels = copy.Channels;
        for (int y = 0; y < picture.Height; y++)
        {
            Span<T> row = copy.WritableRow<T>(y);
            if (picture.Layout == layout && picture.SampleType == copy.SampleType)
            {
                picture.Row<T>(y).CopyTo(row);
                continue;
            }

            for (int c = 0; c < channels; c++)
            {
                Channel channel = copy.HasAlpha && c == channels - 1 ? Channel.Alpha : copy.IsColor ? (Channel)c : Channel.Luma;
                PixelRows.Read<T>(picture, 0, y, channel, samples);
                for (int x = 0; x < samples.Length; x++)
                {
                    row[(x * channels) + c] = samples[x];
                }
            }
        }

        return copy;
    }
}
