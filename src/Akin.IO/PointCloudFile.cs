using System.Buffers.Binary;
using System.Text;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>Writes what a stereo pair sees as coloured points in a binary PLY file.</summary>
public static class PointCloudFile
{
    private const int PointBytes = (3 * sizeof(float)) + 3;

    /// <summary>
    /// Writes a point for each pixel that has a depth: x right, y down and z ahead of the left camera, in the baseline's unit.
    /// The file appears whole or not at all.
    /// </summary>
    /// <param name="path">The file to write.</param>
    /// <param name="disparity">The left view's disparities.</param>
    /// <param name="colors">The left picture.</param>
    /// <param name="calibration">The cameras.</param>
    /// <exception cref="ArgumentException">The map, the picture and the calibration differ in size.</exception>
    public static void Write(string path, Picture disparity, Picture colors, StereoCalibration calibration)
    {
        ArgumentNullException.ThrowIfNull(colors);
        ArgumentNullException.ThrowIfNull(calibration);
        Picture depth = calibration.Depth(disparity);
        colors.RequireSameSize("picture", depth, "map");
        AtomicFile.Write(path, stream =>
        {
            stream.Write(Encoding.ASCII.GetBytes(Header(CountKnown(depth))));
            WritePoints(stream, depth, colors, calibration);
        });
    }

    private static string Header(long points) => $"ply\nformat binary_little_endian 1.0\nelement vertex {points}\n"
        + "property float x\nproperty float y\nproperty float z\n"
        + "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";

    private static long CountKnown(Picture depth)
    {
        long count = 0;
        for (int y = 0; y < depth.Height; y++)
        {
            foreach (float z in depth.Row<float>(y))
            {
                count += z > 0 ? 1 : 0;
            }
        }

        return count;
    }

    private static void WritePoints(Stream stream, Picture depth, Picture colors, StereoCalibration calibration)
    {
        double centerX = calibration.CenterX ?? ((depth.Width - 1) / 2.0), centerY = calibration.CenterY ?? ((depth.Height - 1) / 2.0);

        // At full scale, twelve bits in sixteen would be nearly black.
        Stretch stretch = colors.SampleType == SampleType.UInt8 ? new(0, 255) : Exposure.Of(colors, colors).Left;
        float[][] channels = [new float[depth.Width], new float[depth.Width], new float[depth.Width]];
        byte[] points = new byte[PointBytes * depth.Width];
        for (int y = 0; y < depth.Height; y++)
        {
            for (int c = 0; c < 3; c++)
            {
                PixelRows.Read(colors, 0, y, (Channel)c, channels[c].AsSpan());
            }

            ReadOnlySpan<float> row = depth.Row<float>(y);
            Span<byte> point = points;
            for (int x = 0; x < row.Length; x++)
            {
                if (row[x] > 0)
                {
                    double across = row[x] / calibration.FocalLength;
                    double down = row[x] / (calibration.VerticalFocalLength ?? calibration.FocalLength);
                    BinaryPrimitives.WriteSingleLittleEndian(point, (float)((x - centerX) * across));
                    BinaryPrimitives.WriteSingleLittleEndian(point[4..], (float)((y - centerY) * down));
                    BinaryPrimitives.WriteSingleLittleEndian(point[8..], row[x]);
                    for (int c = 0; c < 3; c++)
                    {
                        point[12 + c] = byte.CreateSaturating(((channels[c][x] - stretch.Black) * stretch.Gain) + 0.5f);
                    }

                    point = point[PointBytes..];
                }
            }

            stream.Write(points, 0, points.Length - point.Length);
        }
    }
}
