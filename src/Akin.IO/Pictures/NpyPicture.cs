using System.Numerics;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Pictures as NumPy arrays: (length) is a signal, (height, width) is grey, and (height, width, channels) is in RGB order.
/// </summary>
internal static class NpyPicture
{
    /// <summary>Types with no agreed white, such as int32, become floats and keep their values.</summary>
    public static Picture Read(Stream stream)
    {
        NpyHeader header = NpyHeader.Read(stream);
        (int height, int width, int channels) = header.Shape switch
        {
            [int length] => (1, length, 1),
            [int rows, int columns] => (rows, columns, 1),
            [int rows, int columns, int depth and >= 1 and <= 4] => (rows, columns, depth),
            _ => throw new InvalidDataException(
                $"The array's shape is {header.ShapeText}. A picture is (height, width) or (height, width, channels), with up to 4."),
        };
        StoredPicture.RequireSize(width, height);
        stream.Require(header.Count * header.ItemBytes);

        PixelLayout layout = StoredPicture.LayoutOf(channels);
        Picture picture = (header.Kind, header.ItemBytes) switch
        {
            ('b' or 'u', 1) => Read<byte>(stream, header, width, height, layout),
            ('u', 2) => Read<ushort>(stream, header, width, height, layout),
            _ => Read<float>(stream, header, width, height, layout),
        };
        for (int y = 0; header.Kind == 'b' && y < height; y++)
        {
            picture.RowBytes(y).Replace((byte)1, byte.MaxValue);
        }

        return picture;
    }

    public static void Write(Stream stream, Picture picture)
    {
        picture = StoredPicture.Convert(picture, StoredPicture.LayoutOf(picture), picture.SampleType);
        int[] shape = picture.Channels == 1 ? [picture.Height, picture.Width] : [picture.Height, picture.Width, picture.Channels];
        new NpyHeader(picture.SampleType == SampleType.Float32 ? 'f' : 'u', picture.SampleType.Bytes(), shape).Write(stream);
        for (int y = 0; y < picture.Height; y++)
        {
            stream.Write(picture.RowBytes(y));
        }
    }

    private static Picture Read<T>(Stream stream, NpyHeader header, int width, int height, PixelLayout layout)
        where T : unmanaged, INumber<T>
    {
        Picture picture = Picture.Allocate(width, height, layout, Formats.SampleTypeOf<T>());
        if (header.FortranOrder)
        {
            ReadColumns<T>(stream, header, picture);
            return picture;
        }

        for (int y = 0; y < height; y++)
        {
            Npy.ReadNext(stream, header, picture.WritableRow<T>(y));
        }

        return picture;
    }

    /// <summary>
    /// Fortran order holds one channel after another, column by column. Several columns at a time share their cache lines.
    /// </summary>
    private static void ReadColumns<T>(Stream stream, NpyHeader header, Picture picture)
        where T : unmanaged, INumber<T>
    {
        int height = picture.Height, channels = picture.Channels, group = Math.Clamp((1 << 20) / height, 1, 64);
        var columns = new T[group * height];
        for (int c = 0; c < channels; c++)
        {
            for (int left = 0; left < picture.Width; left += group)
            {
                int count = Math.Min(group, picture.Width - left);
                Npy.ReadNext(stream, header, columns.AsSpan(0, count * height));
                for (int y = 0; y < height; y++)
                {
                    Span<T> row = picture.WritableRow<T>(y)[((left * channels) + c)..];
                    for (int i = 0; i < count; i++)
                    {
                        row[i * channels] = columns[(i * height) + y];
                    }
                }
            }
        }
    }
}
