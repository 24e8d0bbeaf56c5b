using System.Buffers.Binary;
using System.IO.Compression;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

[Trait("Kind", "Kernel")]
public sealed class PngEncoderTests
{
    [Fact]
    public void Every_layout_comes_back_at_every_width()
    {
        foreach (PixelLayout layout in Enum.GetValues<PixelLayout>())
        {
            foreach (int width in new[] { 1, 2, 4, 5, 6, 21, 22, 63, 64, 65, 131 })
            {
                AssertRoundTrip(TestPictures.Noise(width, width, 3, layout));
                AssertRoundTrip(TestPictures.Noise(width, width, 3, layout, SampleType.UInt16));
            }
        }
    }

    [Fact]
    public void Each_filter_is_chosen_where_it_predicts_exactly()
    {
        // Row y is noise where y is even, and else what filter (y + 1) / 2 predicts from the noise above and a random start.
        var random = new Random(1);
        byte[,] rows = new byte[8, 200];
        for (int y = 0; y < 8; y++)
        {
            for (int x = 0; x < 200; x++)
            {
                (int a, int b, int c) = x == 0 || y == 0 ? default : (rows[y, x - 1], rows[y - 1, x], rows[y - 1, x - 1]);
                int paeth = new[] { a, b, c }.MinBy(value => Math.Abs(a + b - c - value));
                int predicted = y switch { 1 => a, 3 => b, 5 => (a + b) / 2, _ => paeth };
                rows[y, x] = (byte)(y % 2 == 0 || x % 16 == 0 ? random.Next(256) : predicted);
            }
        }

        Picture picture = TestPictures.Paint(200, 8, (x, y, _) => rows[y, x]);
        byte[] filtered = Inflate(Encode(picture, Work.OneThread));
        Assert.Equal([1, 2, 3, 4], new[] { 1, 3, 5, 7 }.Select(y => (int)filtered[y * 201]));
        AssertRoundTrip(picture);
    }

    [Fact]
    public void Bands_join_into_one_stream_that_does_not_depend_on_the_threads()
    {
        // On one thread, these 18 bands take two waves.
        byte[] pixels = new byte[3 * 1000 * 1500];
        new Random(1).NextBytes(pixels.AsSpan(0, 400_000));
        pixels.AsSpan(^700_000).Fill(255);
        Picture picture = Picture.FromMemory(pixels, 1000, 1500, PixelLayout.Rgb);
        byte[] file = Encode(picture, Work.OneThread);
        Assert.True(file.AsSpan().SequenceEqual(Encode(picture, new Work(3))));
        Assert.Equal(1500 * 3001, Inflate(file).Length);
        AssertRoundTrip(picture);
    }

    [Theory]
    [InlineData("png")]
    [InlineData(".PNG")]
    [InlineData("bmp")]
    public void A_stream_need_not_seek_and_stays_open(string format)
    {
        Picture picture = TestPictures.Noise(1, 9, 7, PixelLayout.Rgb);
        var packed = new MemoryStream();
        using (var forward = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            PictureFile.Write(forward, picture, format);
            Assert.True(forward.CanWrite);
        }

        packed.Position = 0;
        Assert.Equal(picture.Values(), PictureFile.Read(new GZipStream(packed, CompressionMode.Decompress)).Values());
    }

    [Fact]
    public void What_cannot_be_written_is_refused_before_the_first_byte()
    {
        Picture wide = Picture.FromMemory(new byte[70_000], 70_000, 1, PixelLayout.Gray);
        var stream = new MemoryStream();
        string Refusal(Stream target, string format) =>
            Assert.Throws<ArgumentException>(() => PictureFile.Write(target, wide, format)).Message;

        Assert.Contains("'gif'. Use one of .png", Refusal(stream, "gif"), StringComparison.Ordinal);
        Assert.Contains("65500 pixels", Refusal(stream, "jpg"), StringComparison.Ordinal);
        Assert.Contains("only for reading", Refusal(new MemoryStream([], writable: false), "png"), StringComparison.Ordinal);
        Assert.Equal(0, stream.Length);
    }

    private static byte[] Encode(Picture picture, Work work)
    {
        var stream = new MemoryStream();
        PngEncoder.Write(stream, picture, StoredPicture.LayoutOf(picture), picture.SampleType, work);
        return stream.ToArray();
    }

    private static void AssertRoundTrip(Picture picture)
    {
        Picture expected = StoredPicture.Convert(picture, StoredPicture.LayoutOf(picture), picture.SampleType);
        Picture read = PictureFile.Read(Encode(picture, Work.AllCores));
        Assert.Equal((expected.Layout, expected.Bounds), (read.Layout, read.Bounds));
        Assert.DoesNotContain(Enumerable.Range(0, read.Height), y => !read.RowBytes(y).SequenceEqual(expected.RowBytes(y)));
    }

    /// <summary>The filtered rows, by way of zlib, which checks the stream's Adler-32.</summary>
    private static byte[] Inflate(byte[] file)
    {
        MemoryStream deflated = new(), rows = new();
        for (int at = 8, length; at < file.Length; at += length + 12)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at));
            deflated.Write(file.AsSpan(at + 4).StartsWith("IDAT"u8) ? file.AsSpan(at + 8, length) : []);
        }

        deflated.Position = 0;
        new ZLibStream(deflated, CompressionMode.Decompress).CopyTo(rows);
        return rows.ToArray();
    }
}
