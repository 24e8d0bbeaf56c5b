using System.IO.Compression;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;
using Sdcb.SimdCodecs.Abstractions;
using Sdcb.SimdCodecs.Png;
using static Akin.Fuzz.Containers;

namespace Akin.Tests.Files;

public sealed class PngReadingTests
{
    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(0, ZLibCompressionStrategy.Default)]
    [InlineData(1, ZLibCompressionStrategy.Fixed)]
    [InlineData(6, ZLibCompressionStrategy.HuffmanOnly)]
    [InlineData(6, ZLibCompressionStrategy.RunLengthEncoding)]
    [InlineData(7, ZLibCompressionStrategy.Default)]
    public void What_zlib_packs_is_unpacked_in_pieces_of_any_size(int level, ZLibCompressionStrategy strategy)
    {
        // Rare values get codes of 15 bits, and repeats come at every short distance and at the longest.
        var random = new Random(level);
        List<byte> bytes = [1];
        while (bytes.Count < 600_000)
        {
            int distance = Math.Min(bytes.Count, random.Next(3) == 0 ? random.Next(1, 32769) : random.Next(1, 20));
            for (int i = random.Next(4) == 0 ? random.Next(300) : 0; i > 0; i--)
            {
                bytes.Add(bytes[^distance]);
            }

            bytes.AddRange(Enumerable.Range(0, random.Next(90)).Select(_ => (byte)(-4 * Math.Log(1 - random.NextDouble()))));
        }

        using var packed = new MemoryStream(Seeds.Written(stream =>
        {
            using var zlib =
                new ZLibStream(stream, new ZLibCompressionOptions { CompressionLevel = level, CompressionStrategy = strategy }, true);
            zlib.Write([.. bytes]);
        }));
        using var inflater = new Inflater(buffer => packed.Read(buffer[..Math.Min(buffer.Length, random.Next(1, 9000))]), true, 200_000);
        List<byte> unpacked = [];
        for (ReadOnlySpan<byte> piece; !(piece = inflater.Take(random.Next(1, random.Next(9) == 0 ? 200_000 : 5000))).IsEmpty;)
        {
            unpacked.AddRange(piece);
        }

        Assert.True(bytes.SequenceEqual(unpacked));
    }

    [Fact]
    [Trait("Kind", "Kernel")]
    public void The_checksum_holds_for_the_greatest_bytes()
    {
        byte[] bytes = [.. Enumerable.Repeat(byte.MaxValue, 3_000_001)];
        Assert.Equal(Zlib(bytes)[^4..], BigEndian((int)Adler32.Append(Adler32.Append(1, bytes.AsSpan(..777)), bytes.AsSpan(777..))));
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(0, 1, 1, 2, 4, 8, 16)]
    [InlineData(2, 3, 8, 16)]
    [InlineData(3, 1, 1, 2, 4, 8)]
    [InlineData(4, 2, 8, 16)]
    [InlineData(6, 4, 8, 16)]
    public void Every_depth_and_filter_gives_what_another_decoder_gives(byte colorType, int channels, params int[] depths)
    {
        var random = new Random(colorType);
        byte[] Noise(int count, int below = 256) => [.. Enumerable.Range(0, count).Select(_ => (byte)random.Next(below))];
        foreach ((int depth, int width, bool isKeyed) in
            depths.SelectMany(depth => new[] { (depth, 1, false), (depth, 67, false), (depth, 30, true) }))
        {
            // Small values make ties, which the Paeth filter must break in its own order.
            int rowBytes = ((width * channels * depth) + 7) / 8;
            byte[] rows = [.. Enumerable.Range(0, 40).SelectMany(y => Noise(1, 5).Concat(Noise(rowBytes, y < 20 ? 2 : 256)))];
            List<(string, byte[])> chunks = colorType == 3 ? [("PLTE", Noise(3 << depth))] : [];
            chunks.AddRange(isKeyed && colorType < 4 ? [("tRNS", colorType == 3 ? Noise(2) : new byte[2 * channels])] : []);
            byte[] file = Png((width, 40, (byte)depth, colorType, 0), rows, [.. chunks]);
            using IDecodedImage theirs = PngImageDecoder.Decode(file);
            Assert.Equal(theirs.Pixels.ToArray(), BytesOf(PictureFile.Read(file)));
        }
    }

    [Fact]
    public void PngSuite_gives_what_another_decoder_gives()
    {
        foreach (string path in
            Directory.GetFiles(PublicData.PathOf("formats/pngsuite"), "*.png").Where(path => Path.GetFileName(path)[0] != 'x'))
        {
            using IDecodedImage theirs = PngImageDecoder.Decode(File.ReadAllBytes(path), new DecodeOptions { ApplyOrientation = true });
            Assert.True(theirs.Pixels.SequenceEqual(BytesOf(PictureFile.Read(path))), path);
        }
    }

    [Fact]
    public void Every_orientation_gives_what_another_decoder_gives()
    {
        for (int orientation = 1; orientation <= 8; orientation++)
        {
            byte[] file = With(Seeds.Pictures(".png")[2], ("eXIf", Exif(orientation)));
            using IDecodedImage theirs = PngImageDecoder.Decode(file, new DecodeOptions { ApplyOrientation = true });
            Assert.Equal(theirs.Pixels.ToArray(), BytesOf(PictureFile.Read(file)));
            Assert.Equal(new Box(0, 0, theirs.Width, theirs.Height), PictureSource.Open(new MemoryStream(file)).BoundsIfSound());
        }
    }

    [Fact]
    public void Frames_are_blended_and_disposed_of_as_they_say()
    {
        static (string, byte[]) Control(int x, int width, byte dispose, byte blend) =>
            ("fcTL", [.. BigEndian(0, width, 1, x, 0), 0, 1, 0, 10, dispose, blend]);
        static (string, byte[]) Data(params byte[] row) => ("fdAT", [0, 0, 0, 0, .. Zlib([0, .. row])]);

        // The still picture is not part of this animation.
        byte[] file = Chunks(
            Header((2, 1, 8, 4, 0)), ("acTL", BigEndian(4, 0)), ("IDAT", Zlib([0, 7, 255, 8, 255])),
            Control(0, 2, 0, 0), Data(100, 255, 200, 255),
            Control(0, 1, 2, 1), Data(200, 51),
            Control(1, 1, 1, 0), Data(30, 40),
            Control(1, 1, 0, 1), Data(90, 128));
        using var source = PictureSource.Open(new MemoryStream(file));
        double[] GraysAndAlphas(int index) => [.. source.Read(index).Picture.Values().Where((_, i) => index == 0 || i % 4 >= 2)];
        double[][] expected = [[7, 255, 8, 255], [100, 255, 200, 255], [120, 255, 200, 255], [100, 255, 30, 40], [100, 255, 90, 128]];
        Assert.Equal(expected, Enumerable.Range(0, source.Count).Select(GraysAndAlphas));
        Assert.Equal(expected[2], GraysAndAlphas(2));
    }

    [Theory]
    [InlineData("tEXt", true)]
    [InlineData("iCCP", true)]
    [InlineData("tRNS", false)]
    [InlineData("eXIf", false)]
    public void A_wrong_checksum_matters_only_where_it_bears_on_the_samples(string name, bool isRead)
    {
        byte[] whole = Seeds.Pictures(".png")[0], file = With(whole, (name, [0, 1]));
        file[33 + 10] ^= 1;
        if (isRead)
        {
            Assert.Equal(PictureFile.Read(whole).Values(), PictureFile.Read(file).Values());
        }
        else
        {
            Assert.Contains(name, Assert.Throws<InvalidDataException>(() => PictureFile.Read(file)).Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Data_must_have_the_size_and_the_checksum_that_they_promise()
    {
        byte[] packed = Zlib([0, 1, 0, 2]);
        string Refusal(int height, byte[] data) =>
            Assert.Throws<InvalidDataException>(() => PictureFile.Read(Chunks(Header((1, height, 8, 0, 0)), ("IDAT", data)))).Message;
        Assert.Contains("do not fill", Refusal(3, packed), StringComparison.Ordinal);
        Assert.Contains("more pixels", Refusal(1, packed), StringComparison.Ordinal);
        Assert.Contains("unpacked", Refusal(2, [.. packed[..^1], (byte)~packed[^1]]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_PNG_that_Xcode_has_rewritten_is_read()
    {
        byte[] file =
            Chunks(("CgBI", [0x50, 0, 0x20, 6]), Header((2, 1, 8, 6, 0)), ("IDAT", Zlib([0, 1, 2, 3, 255, 10, 20, 51, 51])[2..^4]));
        Assert.Equal([3, 2, 1, 255, 255, 100, 50, 51], PictureFile.Read(file).Values());
    }

    private static byte[] BytesOf(Picture picture) =>
        [.. Enumerable.Range(0, picture.Height).SelectMany(y => picture.RowBytes(y).ToArray())];
}
