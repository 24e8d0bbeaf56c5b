using Akin.Imaging;
using Akin.Matching;

namespace Akin.IO;

/// <summary>
/// Fields as pictures of integers. Disparity is value / 256, where 0 is unknown. Flow is (R or G - 32768) / 64, where B is not 0.
/// </summary>
internal static class Kitti
{
    public const int DisparityScale = 256;
    private const float FlowScale = 64, FlowZero = 32768;

    /// <summary>Also reads Middlebury's 8-bit maps, some of which are stored as three equal channels.</summary>
    public static Picture DecodeDisparity(Picture stored, double scale)
    {
        Picture map = Picture.AllocateMap(stored.Width, stored.Height);
        int step = stored.Channels;
        for (int y = 0; y < map.Height; y++)
        {
            Span<float> row = map.WritableRow<float>(y);
            for (int x = 0; x < row.Length; x++)
            {
                int value = At(x * step, y);
                if (stored.IsColor && (At((x * step) + 1, y) != value || At((x * step) + 2, y) != value))
                {
                    throw new InvalidDataException(
                        "It is a colour picture, not a map of values. Use the data file instead of a drawing of it.");
                }

                row[x] = value == 0 ? float.NaN : (float)(value / scale);
            }
        }

        return map;

        int At(int i, int y) => stored.SampleType == SampleType.UInt8 ? stored.Row<byte>(y)[i] : stored.Row<ushort>(y)[i];
    }

    public static FlowField DecodeFlow(Picture stored)
    {
        FlowField flow = Flo.Allocate(stored.Width, stored.Height);
        for (int y = 0; y < flow.Height; y++)
        {
            ReadOnlySpan<ushort> row = stored.Row<ushort>(y);
            Span<float> dx = flow.Dx.WritableRow<float>(y), dy = flow.Dy.WritableRow<float>(y);
            for (int x = 0; x < dx.Length; x++)
            {
                bool known = row[(3 * x) + 2] > 0;
                dx[x] = known ? (row[3 * x] - FlowZero) / FlowScale : float.NaN;
                dy[x] = known ? (row[(3 * x) + 1] - FlowZero) / FlowScale : float.NaN;
            }
        }

        return flow;
    }

    public static Picture Encode(Picture disparity, string path)
    {
        Picture stored = Picture.Allocate(disparity.Width, disparity.Height, PixelLayout.Gray, SampleType.UInt16);
        for (int y = 0; y < stored.Height; y++)
        {
            ReadOnlySpan<float> values = disparity.Row<float>(y);
            Span<ushort> row = stored.WritableRow<ushort>(y);
            for (int x = 0; x < row.Length; x++)
            {
                // A subpixel fit may end half a pixel below 0. A known value is stored as at least 1, since 0 means unknown.
                row[x] = !float.IsFinite(values[x]) ? default
                    : values[x] is >= -0.5f and <= 256 ? Round(Math.Max(1, values[x] * DisparityScale))
                    : throw OutOfRange(path, "disparities from 0 to 256", values[x], ".pfm");
            }
        }

        return stored;
    }

    public static Picture Encode(FlowField flow, string path)
    {
        Picture stored = Picture.Allocate(flow.Width, flow.Height, PixelLayout.Rgb, SampleType.UInt16);
        for (int y = 0; y < stored.Height; y++)
        {
            ReadOnlySpan<float> dx = flow.Dx.Row<float>(y), dy = flow.Dy.Row<float>(y);
            Span<ushort> row = stored.WritableRow<ushort>(y);
            row.Clear();
            for (int x = 0; x < dx.Length; x++)
            {
                if (Flo.IsKnown(dx[x], dy[x]))
                {
                    (row[3 * x], row[(3 * x) + 1], row[(3 * x) + 2]) = (Code(dx[x]), Code(dy[x]), 1);
                }
            }
        }

        return stored;

        ushort Code(float value) =>
            Math.Abs(value) <= 512
                ? Round((value * FlowScale) + FlowZero)
                : throw OutOfRange(path, "motion up to 512 pixels", value, ".flo");
    }

    private static ushort Round(float value) => ushort.CreateSaturating(MathF.Round(value));

    private static ArgumentException OutOfRange(string path, string range, float value, string extension) =>
        new(FormattableString.Invariant($"Cannot write '{path}'. A KITTI PNG holds {range}, not {value:0.##}: use {extension} or .npy."));
}
