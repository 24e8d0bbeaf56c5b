using System.Buffers;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Sdcb.SimdCodecs.Abstractions;
using Sdcb.SimdCodecs.Gif;
using Sdcb.SimdCodecs.Jpeg;
using Sdcb.SimdCodecs.Png;
using Sdcb.SimdCodecs.Tiff;
using Sdcb.SimdCodecs.Webp;

namespace Akin.Fuzz;

/// <summary>Small valid files.</summary>
internal static class Seeds
{
    private const int Width = 19, Height = 17;

    public static string[] PlainNetpbm => ["P1\n3 2\n010\n1 0 1", "P2 # a\n2 2 1000 0 5 999 1000\n", "P3 1 1 15 1 2 3\n", "P4 9 1 AB"];

    public static byte[] Written(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }

    public static byte[][] Texts(params string[] texts) => Array.ConvertAll(texts, Encoding.UTF8.GetBytes);

    /// <summary>A ramp with some noise on it.</summary>
    public static Picture Pattern(PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8)
    {
        byte[] samples = [.. Enumerable.Range(0, Width * Height * 4).Select(i => (byte)((i / 5) + (i * i % 23)))];
        return StoredPicture.Copy(Picture.FromMemory(samples, Width, Height, PixelLayout.Rgba), layout, type);
    }

    public static byte[][] Pictures(string extension) =>
    [
        Written(stream => PictureFile.Write(stream, Pattern(), extension)),
        Written(stream => PictureFile.Write(stream, Pattern(PixelLayout.Rgba), extension)),
        Written(stream => PictureFile.Write(stream, Pattern(PixelLayout.Rgb, SampleType.UInt16), extension)),
        Written(stream => PictureFile.Write(stream, Pattern(PixelLayout.GrayAlpha, SampleType.Float32), extension)),
    ];

    public static byte[][] Fields() =>
    [
        Written(stream => Flo.Write(stream, new FlowField(Pattern(type: SampleType.Float32), Pattern(type: SampleType.Float32)))),
        Written(stream => PictureFile.Write(stream, Pattern(PixelLayout.GrayAlpha, SampleType.Float32), ".npy")),
        Written(stream => PictureFile.Write(stream, Pattern(), ".npy")),
    ];

    public static byte[] FortranArray() => Written(stream =>
    {
        new NpyHeader('i', 2, [2, 4, 3]) { BigEndian = true, FortranOrder = true }.Write(stream);
        stream.Write([.. Enumerable.Range(0, 48).Select(i => (byte)i)]);
    });

    public static byte[][] OtherJpegs() =>
    [
        Encoded(JpegImageEncoder.Registration, new JpegEncodeOptions { Progressive = true, Subsampling = JpegSubsampling.Chroma420 }),
        Encoded(JpegImageEncoder.Registration, new JpegEncodeOptions { RestartInterval = 1, OptimizeHuffman = true }),
    ];

    /// <summary>The pattern with other colours.</summary>
    public static Picture Inverse() => Picture.FromMemory(
        Enumerable.Range(0, Width * Height * 4).Select(i => (byte)(i % 4 == 3 ? 255 : ~(i / 5))).ToArray(),
        Width,
        Height,
        PixelLayout.Rgba);

    /// <summary>An interlaced palette with alpha under a profile, and a turned grey of 2 bits with chromaticities.</summary>
    public static byte[][] OtherPngs() =>
    [
        Containers.Png(
            (2, 2, 8, 3, 1),
            [0, 0, 0, 1, 0, 2, 1],
            Profiles.Chunk(Profiles.DisplayP3),
            ("PLTE", [9, 8, 7, 60, 50, 40, 0, 0, 255]),
            ("tRNS", [200, 9])),
        Containers.Png(
            (4, 2, 2, 0, 0),
            [1, 0x1B, 4, 0x33],
            ("cHRM", Containers.BigEndian(31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)),
            ("gAMA", Containers.BigEndian(55555)),
            ("eXIf", Containers.Exif(6))),
    ];

    public static byte[][] Deflated() => Array.ConvertAll(
        [CompressionLevel.NoCompression, CompressionLevel.Fastest, CompressionLevel.SmallestSize],
        level => Written(stream =>
        {
            using var deflate = new DeflateStream(stream, level, leaveOpen: true);
            deflate.Write(Pictures(".pnm")[0]);
        }));

    /// <summary>Files of two frames or pages.</summary>
    public static byte[][] Pages() =>
    [
        Animation(".gif", Pattern(PixelLayout.Rgba), Inverse()),
        Animation(".webp", Pattern(PixelLayout.Rgba), Inverse()),
        Animation(".tif", Pattern(PixelLayout.Rgba), Inverse()),
        [.. Pictures(".pnm")[0], .. Pictures(".pam")[1]],
        Containers.Tiff(2, 1, [1, 2, 3, 4, 5, 6], (258, [8, 8, 8]), (262, [1]), (277, [3]), (338, [0, 0])),
        Containers.Tiff(2, 1, [0x10], (258, [2]), (262, [3]), (320, [.. Enumerable.Range(0, 12).Select(i => 20 * i)])),
    ];

    /// <summary>RGBA frames of a tenth of a second each, as another program's encoder stores them.</summary>
    public static byte[] Animation(string extension, params Picture[] frames) => Animation(extension, 0.1, frames);

    public static byte[] Animation(string extension, double seconds, params Picture[] frames)
    {
        (ImageEncoderRegistration encoder, EncodeOptions? options) = extension switch
        {
            ".png" => (PngImageEncoder.Registration, null),
            ".gif" => (GifImageEncoder.Registration, null),
            ".tif" => (TiffImageEncoder.Registration, (EncodeOptions?)null),
            _ => (WebpImageEncoder.Registration, new WebpLosslessEncodeOptions { Exact = true }),
        };
        var output = new ArrayBufferWriter<byte>();
        using IImageEncoderSession session = encoder.Create(output, options);
        foreach (Picture frame in frames)
        {
            byte[] pixels = [.. Enumerable.Range(0, frame.Height).SelectMany(y => frame.RowBytes(y).ToArray())];
            session.AddFrame(frame.Width, frame.Height, PixelFormat.Rgba32, null, null, TimeSpan.FromSeconds(seconds))
                .WriteRows(pixels, frame.Height, 4 * frame.Width);
        }

        session.Commit();
        return output.WrittenSpan.ToArray();
    }

    public static string FfmpegLogText => """
        [avi @ 0x1] [debug] read_frame_internal stream=0, pts=0, dts=-1, size=9, duration=1, flags=1
        [info] Input #0, avi, from 'file:a':
        [info]   Duration: 00:00:02.00, start: 0.000000
        [info]   Stream #0:0: Video: h264, yuv420p, 16x8 (default)
        [info]   Stream #0:0 -> #0:0 (h264 (native) -> rawvideo (native))
        [avi @ 0x1] [debug] read_frame_internal stream=0, pts=2, dts=0, size=5, duration=1, flags=0
        [info] decoder -> pts:0 pts_time:0
        [show @ 0x2] [info] config in time_base: 1/25, frame_rate: 25/1
        [show @ 0x2] [info] n:   0 pts:      0 pts_time:0 fmt:yuv420p10le sar:1/1 s:16x8 i:P iskey:1 type:I
        [show @ 0x2] [info] color_range:tv color_space:bt709 color_primaries:unknown color_trc:unknown
        [avi @ 0x1] [debug] read_frame_internal stream=0, pts=1, dts=1, size=4, duration=1, flags=2
        [info] decoder -> pts:1 pts_time:0.04
        [info] decoder -> pts:2 pts_time:0.08
        [h264 @ 0x3] [error] lost 7
        """;

    /// <summary>The bare frameworks of AVI, MP4, Matroska, Ogg, ASF and a transport stream.</summary>
    public static byte[][] VideoContainers() =>
    [
        [
            .. "RIFF"u8, .. Words(68), .. "AVI strh"u8, .. Words(36), .. "vids"u8, .. Words(0, 0, 0, 0, 0, 0, 0, 2),
            .. "00dc"u8, .. Words(1), 7, 0, .. "00dc"u8, .. Words(2), 8, 9,
        ],
        [0, 0, 0, 16, .. "ftypisom\0\0\0\0"u8, 0, 0, 0, 8, .. "moof"u8, 0, 0, 0, 20, .. "mdat"u8, .. new byte[12]],
        [0x1A, 0x45, 0xDF, 0xA3, 0x81, 0, 0x18, 0x53, 0x80, 0x67, 0x40, 20, .. new byte[20]],
        [.. "OggS\0"u8, 4, .. new byte[20], 1, 3, 7, 7, 7],
        [0x30, 0x26, 0xB2, 0x75, 0xA1, 0xDC, 0xAB, 0x8C, 0x47, 0xA9, 0xCF, 0x11, .. new byte[32], 100, .. new byte[55]],
        [.. Enumerable.Range(0, 3).SelectMany(n => (byte[])[(byte)'G', 0x41, 0, (byte)(0x10 + n), 0, 0, 1, 0xE0, .. new byte[180]])],
    ];

    public static byte[] Gif() => Encoded(GifImageEncoder.Registration, null);

    public static byte[] LossyWebP() => Encoded(WebpImageEncoder.Registration, null);

    /// <summary>4 x 2 in two greys: a run, then single pixels.</summary>
    public static byte[] RunLengthBmp() =>
    [
        .. "BM"u8, .. Words(74, 0, 62, 40, 4, 2, 0x80001, 1, 12, 0, 0, 2, 0, 0x101010, 0xF0F0F0),
        4, 1, 0, 0, 0, 4, 0, 1, 1, 0, 0, 1,
    ];

    /// <summary>2 x 1 doubles: -1.5 and 1000.</summary>
    public static byte[] DoubleTiff()
    {
        (int Tag, int Value)[] fields = [(256, 2), (257, 1), (258, 64), (262, 1), (273, 8), (279, 16), (339, 3)];
        return
        [
            .. "II*\0"u8, .. Words(24), .. MemoryMarshal.AsBytes<double>([-1.5, 1000]), (byte)fields.Length, 0,
            .. fields.SelectMany(field => Words(field.Tag | (3 << 16), 1, field.Value)), .. Words(0),
        ];
    }

    private static byte[] Words(params int[] words) => MemoryMarshal.AsBytes(words.AsSpan()).ToArray();

    private static byte[] Encoded(ImageEncoderRegistration encoder, EncodeOptions? options)
    {
        Picture picture = Pattern(PixelLayout.Rgb);
        var output = new ArrayBufferWriter<byte>();
        using IImageEncoderSession session = encoder.Create(output, options);
        byte[] pixels = [.. Enumerable.Range(0, Height).SelectMany(y => picture.RowBytes(y).ToArray())];
        session.AddFrame(Width, Height, PixelFormat.Rgb24).WriteRows(pixels, Height, 3 * Width);
        session.Commit();
        return output.WrittenSpan.ToArray();
    }
}
