using System.IO.Compression;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;
using Akin.Sensing;
using Akin.Stereo;
using static Akin.Fuzz.Seeds;

namespace Akin.Fuzz;

/// <summary>A parser, and valid files to start from.</summary>
internal sealed record Target(string Name, Func<Stream, object?> Parse, Func<byte[][]> Seeds)
{
    /// <summary>Whether the bytes were read or refused. Any exception that escapes is a fault.</summary>
    public bool Accepts(byte[] bytes)
    {
        try
        {
            InputFile.Read(new MemoryStream(bytes), Name, Parse);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}

/// <summary>Every parser. A line here puts it under both the fuzzer and the mutation test.</summary>
internal static class Targets
{
    public static Target[] All { get; } =
    [
        new("netpbm", AllFrames, () => [.. Pictures(".pnm"), .. Pictures(".pam"), .. Texts(PlainNetpbm)]),
        new("pfm", AllFrames, () => Pictures(".pfm")),
        new("npy", AllFrames, () => [.. Pictures(".npy"), FortranArray()]),
        new("array", stream => Npy.Read<double>(stream), () => [FortranArray(), Written(stream => Npy.Write<int>(stream, [7]))]),
        new("field", stream => FieldFile.Parse(stream), Seeds.Fields),
        new("y4m", stream => CountFrames(stream), () =>
            Texts("YUV4MPEG2 W2 H2 F25:1 C420jpeg\nFRAME\nabcdefFRAME\nghijkl", "YUV4MPEG2 W1 H1 Cmono16\nFRAME\nab")),
        new("container", stream => Measure(stream), VideoContainers),
        new("ffmpeg-log", stream => Judge(stream), () => Texts(FfmpegLogText)),
        new("calib", CalibrationFile.Parse, () =>
            Texts("cam0=[700 0 299.5; 0 700 199.5; 0 0 1]\r\n doffs= 12.5\r\nBaseline=30\r\nwidth=600\r\nheight=400\r\n")),
        new("rig", Rigs.Rectify, () =>
        [
            .. Texts(Rigs.Yaml, Rigs.Xml, Rigs.Json, Rigs.Kitti, Rigs.Kalibr, Rigs.Nested, $"{Rigs.RosLeft}~{Rigs.RosRight}"),
            Rigs.Gzipped(Rigs.Yaml),
        ]),
        new("share", ShareFile.Parse, () => [Share(raw: false), Share(raw: true)]),
        new("npz", MeasurementFile.Parse, () => [Sensed(bits: null), Sensed(bits: 4)]),
        new("png", AllFrames, () => [.. Pictures(".png"), .. OtherPngs()]),
        new("apng", stream => AllFrames(Containers.WithRightChecksums(stream)), () =>
            [Animation(".png", Pattern(PixelLayout.Rgba), Inverse(), Inverse()), .. OtherPngs()]),
        new("deflate", stream => Inflate(stream), Deflated),
        new("icc", stream => Convert(stream), () => [Profiles.DisplayP3, Profiles.AdobeRgb, Profiles.LinearGray]),
        new("mpo", AllFrames, () => [Containers.Mpo(0x020002, Pictures(".jpg")[..2])]),
        new("pages", AllFrames, Pages),
        new("jpeg", AllFrames, () => [.. Pictures(".jpg"), .. OtherJpegs()]),
        new("bmp", AllFrames, () => [.. Pictures(".bmp"), RunLengthBmp()]),
        new("tiff", AllFrames, () => [.. Pictures(".tif"), DoubleTiff()]),
        new("webp", AllFrames, () => [.. Pictures(".webp"), LossyWebP()]),
        new("gif", AllFrames, () => [Gif()]),
    ];

    public static Target Named(string name) => All.Single(target => target.Name == name);

    private static byte[] Sensed(int? bits) => Written(stream => MeasurementFile.Write(
        stream,
        CompressedSensing.Sense(Picture.FromMemory("measured"u8.ToArray(), 4, 2, PixelLayout.Gray), 0.5, 1, new() { Bits = bits })));

    private static byte[] Share(bool raw)
    {
        Picture pair = Picture.FromMemory(new byte[] { 0, 90, 20, 250, 7, 130 }, 3, 2, PixelLayout.Gray);
        return Written(stream => ShareFile.Write(stream, StereoMatcher.MatchShare(pair, pair, 2, 2, new() { Raw = raw })));
    }

    /// <summary>Reads a file in every way that a comparison would, but only the first few of its frames.</summary>
    private static object? AllFrames(Stream stream)
    {
        using var source = PictureSource.Open(stream);
        source.BoundsIfSound();
        for (int index = 0; index < Math.Min(source.Count, 8); index++)
        {
            source.Read(index, _ => { }).Profile?.Parse();
        }

        return null;
    }

    /// <summary>Whatever we unpack, the runtime's zlib must unpack to the same, as far as it gets. It refuses incomplete codes.</summary>
    private static long Inflate(Stream stream)
    {
        byte[] packed = Written(stream.CopyTo), theirs = new byte[1 << 12];
        using var inflater = new Inflater(new MemoryStream(packed).Read, isWrapped: false, theirs.Length);
        using var zlib = new DeflateStream(new MemoryStream(packed), CompressionMode.Decompress);
        long total = 0;
        for (ReadOnlySpan<byte> ours; !(ours = inflater.Take(theirs.Length)).IsEmpty;)
        {
            total += ours.SequenceEqual(theirs.AsSpan(0, zlib.ReadAtLeast(theirs, theirs.Length, throwOnEndOfStream: false)))
                ? ours.Length
                : throw new InvalidOperationException($"The two differ after {total} bytes.");
        }

        return total;
    }

    private static Picture Convert(Stream stream) =>
        new ColorConversion(IccProfile.Parse(Written(stream.CopyTo)) ?? throw new InvalidDataException(), ColorSpace.Srgb)
            .Apply(Pattern(PixelLayout.Rgb), Work.OneThread);

    /// <summary>A video that shows damage counts as refused.</summary>
    private static bool Measure(Stream stream) => ContainerDamage.Of(stream) is { IsCut: false, PacketsBeforeLoss.Count: 0 }
        ? stream.Seek(0, SeekOrigin.Begin) == 0 && TransportStream.JumpsOnlyBetweenFrames(stream)
        : throw new InvalidDataException();

    /// <summary>A file's tags end up in the log, so a file can write lines of its own there.</summary>
    private static long? Judge(Stream stream)
    {
        var evidence = new DamageEvidence(0, new Lazy<bool>(true));
        for (var lines = new StreamReader(stream); !evidence.HasEnded;)
        {
            evidence.Take(lines.ReadLine());
        }

        stream.Position = 0;
        new FfmpegLog(new StreamReader(stream), "file:a").Next(isWritten: false);
        return evidence.GoodFrames(null, false) is > 0 and var good ? good : throw new InvalidDataException();
    }

    private static long CountFrames(Stream stream)
    {
        using var video = VideoReader.Open(stream);
        while ((video.Position % 2 == 0 ? video.ReadColor() : video.Read()) is not null)
        {
        }

        return video.Position;
    }
}
