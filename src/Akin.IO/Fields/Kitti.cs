using System.Numerics;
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

    /// <summary>Whether three channels of 16 bits are one map three times over. All zeros are a flow that is unknown everywhere.</summary>
    public static bool IsDisparity(Picture stored) =>
        FieldFile.HasEqualChannels<ushort>(stored) && !StoredPicture.HasOnlyAlphas(stored, 0, 0);

    /// <summary>Also reads Middlebury's 8-bit maps, some of which are stored as three equal channels.</summary>
    public static Picture DecodeDisparity(StoredFrame frame, double scale) =>
        frame.Picture.SampleType == SampleType.UInt8 ? DecodeDisparity<byte>(frame, scale) : DecodeDisparity<ushort>(frame, scale);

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

    private static Picture DecodeDisparity<T>(StoredFrame frame, double scale)
        where T : unmanaged, IBinaryInteger<T>
    {
        Picture stored = frame.Picture, map = Picture.AllocateMap(stored.Width, stored.Height);
        if (stored.IsColor && !FieldFile.HasEqualChannels<T>(stored))
        {
            throw new InvalidDataException("It is a colour picture, not a map of values. Use the data file instead of a drawing of it.");
        }

        // Samples that were stretched to white are the file's own numbers again after rounding.
        double shrink = (double?)frame.StoredWhite / stored.SampleType.FullScale() ?? 1;
        for (int y = 0, step = stored.Channels; y < map.Height; y++)
        {
            ReadOnlySpan<T> values = stored.Row<T>(y);
            Span<float> row = map.WritableRow<float>(y);
            for (int x = 0; x < row.Length; x++)
            {
                double value = Math.Round(double.CreateTruncating(values[x * step]) * shrink);
                row[x] = value == 0 ? float.NaN : (float)(value / scale);
            }
        }

        return map;
    }

    private static ushort Round(float value) => ushort.CreateSaturating(MathF.Round(value));

    private static ArgumentException OutOfRange(string path, string range, float value, string extension) =>
        new(FormattableString.Invariant($"Cannot write '{path}'. A KITTI PNG holds {range}, not {value:0.##}: use {extension} or .npy."));
}
