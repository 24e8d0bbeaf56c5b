using System.Runtime.InteropServices;
using System.Text;
using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;
using static Akin.Fuzz.Containers;

namespace Akin.Tests.Files;

/// <summary>Every channel is read, as the numbers that it holds, or the file is refused by name.</summary>
public sealed class ChannelTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Extra_samples_of_a_grey_TIFF_are_read()
    {
        Assert.Equal([1, 2, 3], PictureFile.Read(Tiff(1, 1, [1, 2, 3], (258, [8, 8, 8]), (262, [1]), (277, [3]), (338, [0, 0]))).Values());
        Assert.Equal([1, 2, 0], PictureFile.Read(Tiff(1, 1, [1, 2], (258, [8, 8]), (262, [1]), (277, [2]), (338, [0]))).Values());
        Assert.Equal(
            [1, 2, 3, 255], PictureFile.Read(Tiff(1, 1, [1, 2, 3, 255], (258, [8, 8, 8, 8]), (262, [2]), (277, [4]), (338, [0]))).Values());
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 2, 0)]
    [InlineData(1, 0, 0, 0)]
    [InlineData(5, 0)]
    public void Extra_samples_that_no_picture_holds_are_named(int photometric, params int[] extras)
    {
        int channels = extras.Length + photometric switch { 1 => 1, 2 => 3, _ => 4 };
        int[] depths = [.. Enumerable.Repeat(8, channels)];
        byte[] file = Tiff(1, 1, new byte[channels], (258, depths), (262, [photometric]), (277, [channels]), (338, extras));
        Assert.Contains(
            "extra samples", Assert.Throws<InvalidDataException>(() => PictureFile.Read(file)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_channels_of_floats_are_a_flow_and_neither_hides_the_other()
    {
        string SaveTiff(string name, params float[] vector) => folder.Save(
            name,
            Tiff(1, 1, [.. MemoryMarshal.AsBytes(vector.AsSpan())], (258, [32, 32]), (262, [1]), (277, [2]), (338, [0]), (339, [3, 3])));
        string SaveArray(string name, params float[] vector) => folder.Save(name, Picture.FromMemory(vector, 1, 1, PixelLayout.GrayAlpha));

        Assert.Equal(-7, FieldFile.ReadFlow(SaveTiff("flow.tif", 3, -7)).Dy.At(0, 0));
        Assert.Equal(Verdict.Different, PictureFile.Compare(SaveTiff("a.tif", 0.2f, 0), SaveTiff("b.tif", 0.7f, 0)).Verdict);
        Assert.Equal(Verdict.Different, PictureFile.Compare(SaveArray("a.npy", 0.2f, 0), SaveArray("b.npy", 0.7f, 0)).Verdict);
        Assert.Equal(Verdict.Different, PictureFile.Compare(SaveArray("a.npy", 0.2f, -2), SaveArray("b.npy", 0.7f, -2)).Verdict);
    }

    [Fact]
    public void The_library_warns_of_floats_far_above_white()
    {
        string floats = folder.Save("255.npy", Picture.FromMemory(new float[] { 0, 255 }, 1, 2, PixelLayout.Gray));
        string bytes = folder.Save("a.png", Picture.FromMemory(new byte[] { 0, 255 }, 1, 2, PixelLayout.Gray));
        List<string> warnings = [];
        PictureFile.ReadTogether([bytes, floats], warnings.Add, TestContext.Current.CancellationToken);
        Assert.Contains("255.npy' is unclear", Assert.Single(warnings));
        Assert.Contains(warnings[0], PictureFile.Compare(bytes, floats, null, TestContext.Current.CancellationToken).Warnings);
    }

    [Fact]
    public void A_PAM_of_inks_is_named()
    {
        byte[] file = "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK\nENDHDR\nabcd"u8.ToArray();
        Assert.Contains("CMYK", Assert.Throws<InvalidDataException>(() => PictureFile.Read(file)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(257)]
    public void A_TIFF_palette_may_end_at_255_or_at_65535(int unit)
    {
        byte[] file = Tiff(2, 1, [0x40], (258, [1]), (262, [3]), (320, Array.ConvertAll([10, 20, 30, 40, 50, 255], value => value * unit)));
        Assert.Equal([10, 30, 50, 20, 40, 255], PictureFile.Read(file).Values());
    }

    [Fact]
    public void A_BMP_whose_alpha_is_all_0_is_opaque()
    {
        byte[] Bitmap(int pixel) =>
        [
            .. "BM"u8, .. LittleEndian(126, 0, 122, 108, 1, 1, 0x200001, 3, 4, 0, 0, 0, 0, 0xFF0000, 0xFF00, 0xFF, 0xFF << 24),
            .. new byte[52], .. LittleEndian(pixel),
        ];
        Assert.Equal([1, 2, 3], PictureFile.Read(Bitmap(0x010203)).Values());
        Assert.Equal([1, 2, 3, 4], PictureFile.Read(Bitmap(0x04010203)).Values());
    }

    [Fact]
    public void A_disparity_keeps_its_numbers_however_it_is_stored()
    {
        byte[] shorts = [.. MemoryMarshal.AsBytes<short>([48, 240])];
        (byte[] File, double? Scale)[] files =
        [
            (Encoding.Latin1.GetBytes("P5 2 1 63\n\u0003\u000F"), null),
            (Encoding.Latin1.GetBytes("P2 2 1 1000 48 240"), 16),
            (Png((2, 1, 4, 0, 0), [0, 0x3F]), null),
            (Png((2, 1, 16, 2, 0), [0, 3, 0, 3, 0, 3, 0, 15, 0, 15, 0, 15, 0]), null),
            (Tiff(2, 1, [0x3F], (258, [4]), (262, [1])), null),
            (Tiff(2, 1, shorts, (258, [16]), (262, [1]), (339, [2])), 16),
            (Tiff(2, 1, Zlib([48, 0, 192, 0]), (258, [16]), (259, [8]), (262, [1]), (317, [2]), (339, [2])), 16),
            ([.. "PF\n2 1\n-1\n"u8, .. MemoryMarshal.AsBytes<float>([3, 3, 3, 15, 15, 15])], null),
        ];
        Assert.All(files, each => Assert.Equal([3, 15], FieldFile.ReadDisparity(folder.Save("map", each.File), each.Scale).Values()));
    }

    [Theory]
    [InlineData(".png", 37f)]
    [InlineData(".jpg", -4f)]
    [InlineData(".pgm", float.NaN)]
    public void Values_are_not_written_as_black_and_white(string extension, float value)
    {
        Picture map = Picture.FromMemory(new[] { 0.5f, value }, 2, 1, PixelLayout.Gray);
        Assert.Contains("WriteDisparity", Assert.Throws<ArgumentException>(() => folder.Save("d" + extension, map)).Message);
        Assert.Empty(folder.Names);
        folder.Save("light" + extension, Picture.FromMemory(new[] { -0.1f, 1.2f }, 2, 1, PixelLayout.Gray));
    }
}
