using System.IO.Compression;
using System.Text;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

public sealed class PictureFileTests
{
    [Theory]
    [InlineData(".png", SampleType.UInt16)]
    [InlineData(".pam", SampleType.UInt16)]
    [InlineData(".tif", SampleType.Float32)]
    [InlineData(".npy", SampleType.Float32)]
    public void Every_layout_and_depth_comes_back_exactly(string extension, SampleType deepest)
    {
        foreach (PixelLayout layout in new[] { PixelLayout.Gray, PixelLayout.GrayAlpha, PixelLayout.Rgb, PixelLayout.Rgba })
        {
            for (SampleType type = SampleType.UInt8; type <= deepest; type++)
            {
                Picture picture = TestPictures.Noise(1, 37, 11, layout, type), read = PictureFile.Read(Encode(picture, extension));
                Assert.Equal((layout, type), (read.Layout, read.SampleType));
                Assert.Equal(picture.Values(), read.Values());
            }
        }
    }

    [Theory]
    [InlineData(".png", 0)]
    [InlineData(".bmp", 0)]
    [InlineData(".webp", 0)]
    [InlineData(".ppm", 0)]
    [InlineData(".npy", 0)]
    [InlineData(".jpg", 3)]
    public void Blue_first_pixels_are_stored_red_first_and_read_whatever_the_name(string extension, double tolerance)
    {
        using var folder = new TempFolder();
        Picture bgrx = TestPictures.Texture(2, 40, 30, PixelLayout.Bgrx);
        File.Move(folder.Save("a" + extension.ToUpperInvariant(), bgrx), folder["Écran [1] 画面.gif"]);
        Picture expected = TestPictures.Paint(40, 30, (x, y, c) => bgrx.At(x, y, 2 - c), PixelLayout.Rgb);
        Assert.InRange(Samples.MeanDifference(expected, PictureFile.Read(folder["Écran [1] 画面.gif"])), 0, tolerance);
    }

    [Theory]
    [InlineData(".pfm")]
    [InlineData(".tif")]
    [InlineData(".npy")]
    public void Floats_keep_any_value(string extension)
    {
        float[] values = [-3.5f, 1e30f, float.NaN, float.NegativeInfinity, 1e-30f, 255];
        Picture picture = Picture.FromMemory(values, 3, 2, PixelLayout.Gray);
        Assert.Equal(picture.Values(), PictureFile.Read(Encode(picture, extension)).Values());
    }

    [Theory]
    [InlineData("P1\n# a comment\n3 2\n010\n1 0 1", new double[] { 255, 0, 255, 0, 255, 0 })]
    [InlineData("P2 2#here too\n1 1000 500 1000", new double[] { 32768, 65535 })]
    [InlineData("P3\r\n1 1\r\n15\r\n0 1 15\r\n", new double[] { 0, 17, 255 })]
    [InlineData("P4 3 2\n\u00A0\u0040", new double[] { 0, 255, 0, 255, 0, 255 })]
    [InlineData("P5 2 1 255\n\n#", new double[] { 10, 35 })]
    [InlineData("P5\r\n2 1\r\n255\r\nAB", new double[] { 65, 66 })]
    [InlineData("P5\r2 1\r255\r\nB", new double[] { 10, 66 })]
    [InlineData("P5 1 1 65535\n\u0001\u0002", new double[] { 258 })]
    [InlineData("Pf\n1 2\n0.25\n\u003F\u0080\0\0\u0040\0\0\0", new double[] { 2, 1 })]
    public void Netpbm_and_PFM_are_read_as_specified(string file, double[] expected) =>
        Assert.Equal(expected, PictureFile.Read(Encoding.Latin1.GetBytes(file)).Values());

    [Fact]
    public void A_bitmap_with_a_grey_palette_is_grey() =>
        Assert.Equal([16, 240, 240, 16, 240, 240, 240, 240], PictureFile.Read(Seeds.RunLengthBmp()).Values());

    [Fact]
    public void A_TIFF_of_doubles_keeps_its_values() => Assert.Equal([-1.5, 1000], PictureFile.Read(Seeds.DoubleTiff()).Values());

    [Fact]
    public void A_stream_is_read_from_its_position_and_need_not_seek()
    {
        Picture picture = TestPictures.Noise(3, 9, 7);
        using var shifted = new MemoryStream([1, 2, 3, .. Encode(picture, ".png")]) { Position = 3 };
        Assert.Equal(picture.Values(), PictureFile.Read(shifted).Values());

        byte[] zipped = Seeds.Written(stream =>
        {
            using var zip = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);
            zip.Write(Encode(picture, ".pgm"));
        });
        Assert.Equal(picture.Values(), PictureFile.Read(new GZipStream(new MemoryStream(zipped), CompressionMode.Decompress)).Values());
    }

    [Theory]
    [InlineData(".pgm")]
    [InlineData(".npy")]
    [InlineData(".png")]
    public void Reading_makes_no_second_copy_of_the_pixels(string extension)
    {
        using var file = new MemoryStream(Encode(Picture.FromMemory(new byte[4_000_000], 2000, 2000, PixelLayout.Gray), extension));
        long before = GC.GetAllocatedBytesForCurrentThread();
        PictureFile.Read(file);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 4_000_000, 5_000_000);
    }

    [Fact]
    public void Public_format_suites_open_but_for_their_corrupt_and_exotic_files()
    {
        foreach (string path in Directory.GetFiles(PublicData.PathOf("formats"), "*", SearchOption.AllDirectories).Where(Path.HasExtension))
        {
            string name = Path.GetFileName(path);
            if (name is ['x', ..] or "testimgari.jpg" or "testorig12.jpg")
            {
                Assert.Contains(name, Assert.Throws<InvalidDataException>(() => PictureFile.Read(path)).Message, StringComparison.Ordinal);
            }
            else if (!name.StartsWith("Landscape", StringComparison.Ordinal))
            {
                Assert.True(PictureFile.Read(path).Width > 0);
            }
        }
    }

    [Theory]
    [InlineData("bmpsuite-good/rgb24.bmp", "bmpsuite-good/rgb32bf.bmp")]
    [InlineData("bmpsuite-good/pal8.bmp", "bmpsuite-good/pal8os2.bmp")]
    [InlineData("bmpsuite-good/pal4.bmp", "bmpsuite-good/pal4rle.bmp")]
    [InlineData("pngsuite/basn6a16.png", "pngsuite/basi6a16.png")]
    [InlineData("tiff/tiff_16bit_RGB.tiff", "tiff/tiff_tiled_planar_16bit_RGB.tiff")]
    [InlineData("tiff/16bit.cropped.tif", "tiff/16bit.MM.cropped.tif")]
    public void One_picture_stored_in_two_ways_is_the_same(string first, string second) =>
        Assert.Equal(ReadPublic(first).Values(), ReadPublic(second).Values());

    [Fact]
    public void Every_EXIF_orientation_comes_out_upright()
    {
        var part = new Box(200, 700, 130, 100);
        Picture upright = ReadPublic("exif-orientation/Landscape_1.jpg").Crop(part);
        for (int n = 2; n <= 8; n++)
        {
            Assert.InRange(Samples.MeanDifference(upright, ReadPublic($"exif-orientation/Landscape_{n}.jpg").Crop(part)), 0, 8);
        }
    }

    internal static byte[] Encode(Picture picture, string extension) =>
        Seeds.Written(stream => PictureFile.Write(stream, picture, extension));

    private static Picture ReadPublic(string name) => PictureFile.Read(PublicData.PathOf("formats/" + name));
}
