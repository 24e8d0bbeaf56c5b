using Akin.Imaging;
using Akin.Matching;

namespace Akin.IO;

/// <summary>
/// Reads and writes disparity maps and flow fields. In memory, an unknown value is NaN; in a file, it is the format's own mark.
/// </summary>
public static class FieldFile
{
    internal static readonly string[] DisparityExtensions = [.. PictureFile.FloatExtensions, ".png"];
    internal static readonly string[] FlowExtensions = [".flo", ".npy", ".png"];

    /// <summary>Reads a disparity map, in pixels, as a grey float picture. The format is told by the content.</summary>
    /// <param name="path">A float map (PFM, .npy, TIFF), or a picture of integers in which 0 is unknown (KITTI, Middlebury).</param>
    /// <param name="scale">What the stored values are divided by. By default that is 256 for a 16-bit PNG, and otherwise 1.</param>
    /// <exception cref="InvalidDataException">The file is damaged or holds something else.</exception>
    public static Picture ReadDisparity(string path, double? scale = null) => Read(path, scale) as Picture
        ?? throw new InvalidDataException($"Cannot read '{path}'. It holds a flow field, not a disparity map.");

    /// <summary>Reads a flow field from a .flo file, a KITTI PNG, or a .npy array of the shape (height, width, 2).</summary>
    /// <exception cref="InvalidDataException">The file is damaged or holds something else.</exception>
    public static FlowField ReadFlow(string path) => Read(path) as FlowField
        ?? throw new InvalidDataException($"Cannot read '{path}'. It is not a flow field: .flo, KITTI PNG, or .npy of (height, width, 2).");

    /// <summary>Writes a grey float picture as .pfm, .npy, .tif or KITTI .png. The file appears whole or not at all.</summary>
    /// <exception cref="ArgumentException">The extension is unknown, or a value lies outside what a KITTI PNG holds: 0 to 256.</exception>
    public static void WriteDisparity(string path, Picture disparity)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(disparity);
        if (disparity is not { Layout: PixelLayout.Gray, SampleType: SampleType.Float32 })
        {
            throw new ArgumentException("A disparity map must be a grey picture with float samples.");
        }

        switch (FilePaths.RequireExtension(path, DisparityExtensions))
        {
            case ".png": PictureFile.Write(path, Kitti.Encode(disparity, path)); break;
            case ".pfm": AtomicFile.Write(path, stream => Pfm.Write(stream, disparity, nanAsInfinity: true)); break;
            default: PictureFile.Write(path, disparity); break;
        }
    }

    /// <summary>Writes a flow field as .flo, .npy or KITTI .png. The file appears whole or not at all.</summary>
    /// <exception cref="ArgumentException">
    /// The extension is unknown, or a value lies outside what a KITTI PNG holds: -512 to 512.
    /// </exception>
    public static void WriteFlow(string path, FlowField flow)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(flow);
        switch (FilePaths.RequireExtension(path, FlowExtensions))
        {
            case ".png": PictureFile.Write(path, Kitti.Encode(flow, path)); break;
            case ".flo": AtomicFile.Write(path, stream => Flo.Write(stream, flow)); break;
            default:
                AtomicFile.Write(path, stream =>
                {
                    Npy.HeaderOf<float>(flow.Height, flow.Width, 2).Write(stream);
                    Flo.WriteVectors(stream, flow, float.NaN, bigEndian: !BitConverter.IsLittleEndian);
                });
                break;
        }
    }

    /// <summary>Reads whichever the file holds: a disparity <see cref="Picture"/> or a <see cref="FlowField"/>.</summary>
    internal static object Read(string path, double? scale = null, Action<string>? warn = null) =>
        scale is null or (> 0 and < double.PositiveInfinity)
            ? InputFile.Read(path, stream => Parse(stream, scale, count => warn?.Invoke(PictureSource.FirstOfSeveral($"'{path}'", count))))
            : throw new ArgumentException(FormattableString.Invariant($"The scale must be a positive number, not {scale}."));

    internal static object Parse(Stream stream, double? scale = null, Action<int>? onSeveral = null)
    {
        ReadOnlySpan<byte> start = stream.Peek(Signatures.Length);
        if (start.StartsWith(Flo.Magic))
        {
            return Flo.Read(stream);
        }

        bool isPng = Signatures.Detect(start) == PictureFormat.Png;
        using var decoder = FrameDecoder.Open(stream);
        StoredFrame frame = decoder.Decode(0);
        if (decoder.Count > 1)
        {
            onSeveral?.Invoke(decoder.Count);
        }

        Picture stored = frame.Picture;
        return (stored.Channels, stored.SampleType) switch
        {
            (2, SampleType.Float32) => Flo.Split(stored),
            (1, SampleType.Float32) => Scale(stored, scale ?? 1),
            (3, SampleType.Float32) when HasEqualChannels<float>(stored) => Scale(FirstChannel(stored), scale ?? 1),
            (_, SampleType.Float32) =>
                throw new InvalidDataException($"It has {stored.Channels} channels. A disparity map has one, and a flow field two."),
            (3, SampleType.UInt16) when isPng && !Kitti.IsDisparity(stored) => Kitti.DecodeFlow(stored),
            (_, SampleType.UInt16) when isPng => Kitti.DecodeDisparity(frame, scale ?? Kitti.DisparityScale),
            _ when frame.HasTwoDataChannels =>
                throw new InvalidDataException("It has two channels of integers. A disparity map has one, and a flow field two of floats."),
            _ => Kitti.DecodeDisparity(frame, scale ?? 1),
        };
    }

    internal static bool HasEqualChannels<T>(Picture color)
        where T : unmanaged, IEquatable<T>
    {
        for (int y = 0, channels = color.Channels; y < color.Height; y++)
        {
            ReadOnlySpan<T> row = color.Row<T>(y);
            for (int i = 0; i < row.Length; i += channels)
            {
                if (!row[i].Equals(row[i + 1]) || !row[i].Equals(row[i + 2]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static Picture FirstChannel(Picture color)
    {
        Picture map = Picture.AllocateMap(color.Width, color.Height);
        for (int y = 0; y < map.Height; y++)
        {
            PixelRows.Read(color, 0, y, Channel.Red, map.WritableRow<float>(y));
        }

        return map;
    }

    private static Picture Scale(Picture fresh, double scale)
    {
        for (int y = 0; y < fresh.Height; y++)
        {
            foreach (ref float value in fresh.WritableRow<float>(y))
            {
                value = float.IsFinite(value) ? (float)(value / scale) : float.NaN;
            }
        }

        return fresh;
    }
}
