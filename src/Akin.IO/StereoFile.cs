using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>The files of stereo cameras: both views in one, and depths and disparities as their other programs read them.</summary>
public static class StereoFile
{
    /// <summary>Reads a file of two pictures, the left one first: a stereo camera's MPO, or a TIFF of two pages.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, or holds another number of pictures, or two of unlike size.</exception>
    public static (Picture Left, Picture Right) ReadPair(string path) => PictureFile.ReadFrames(path).Take(3).ToArray() switch
    {
        [var left, var right] when left.Bounds == right.Bounds => (left, right),
        var others => throw new InvalidDataException(
            $"Cannot read '{path}' as a stereo pair. It holds "
            + others.Length switch { 1 => "one picture", 2 => "two pictures of different sizes", _ => "more than two pictures" } + "."),
    };

    /// <summary>
    /// Writes depths as floats (.pfm, .npy or .tif), or as a 16-bit .png of whole units in which 0 is unknown, as is all beyond 65535.
    /// The file appears whole or not at all.
    /// </summary>
    /// <exception cref="ArgumentException">The extension is unknown, or the map is not a grey float picture.</exception>
    public static void WriteDepth(string path, Picture depth)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        StereoCalibration.RequireMap(depth);
        if (FilePaths.RequireExtension(path, FieldFile.DisparityExtensions) != ".png")
        {
            FieldFile.WriteDisparity(path, depth);
            return;
        }

        var whole = Picture.Allocate(depth.Width, depth.Height, PixelLayout.Gray, SampleType.UInt16);
        for (int y = 0; y < depth.Height; y++)
        {
            ReadOnlySpan<float> values = depth.Row<float>(y);
            Span<ushort> row = whole.WritableRow<ushort>(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = values[x] is > 0 and <= ushort.MaxValue ? (ushort)Math.Max(1, values[x] + 0.5f) : default;
            }
        }

        PictureFile.Write(path, whole);
    }

    /// <summary>
    /// Writes disparities as <see cref="FieldFile.WriteDisparity"/> does, except that negative ones, which a KITTI PNG cannot hold,
    /// become unknown there. That suits a map whose range was estimated.
    /// </summary>
    /// <returns>How many pixels were lost so.</returns>
    /// <exception cref="ArgumentException">The extension is unknown, or a KITTI PNG would have to hold over 256.</exception>
    public static long WriteDisparity(string path, Picture disparity)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        StereoCalibration.RequireMap(disparity);
        long lost = 0;
        Picture kept = FilePaths.Extension(path) == ".png" ? Picture.AllocateMap(disparity.Width, disparity.Height) : disparity;
        for (int y = 0; kept != disparity && y < kept.Height; y++)
        {
            ReadOnlySpan<float> values = disparity.Row<float>(y);
            Span<float> row = kept.WritableRow<float>(y);
            for (int x = 0; x < row.Length; x++)
            {
                (row[x], lost) = values[x] < -0.5f ? (float.NaN, lost + 1) : (values[x], lost);
            }
        }

        FieldFile.WriteDisparity(path, kept);
        return lost;
    }
}
