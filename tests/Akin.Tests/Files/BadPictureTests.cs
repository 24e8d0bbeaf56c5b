using System.Buffers.Binary;
using System.Text;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

public sealed class BadPictureTests
{
    public static TheoryData<string> Formats => ["netpbm", "pfm", "npy", "png", "jpeg", "bmp", "tiff", "webp", "gif"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_cut_file_is_refused_unless_every_pixel_is_there(string format)
    {
        // A plain Netpbm file cut inside its last number is a valid file with another number.
        foreach (byte[] file in Targets.Named(format).Seeds().Where(file => file is not [(byte)'P', (byte)'2' or (byte)'3', ..]))
        {
            AssertCutsAreNoticed(file, step: 1 + (file.Length / 60));
        }
    }

    [Theory]
    [InlineData("bmpsuite-good/pal8rle.bmp")]
    [InlineData("bmpsuite-good/pal4rle.bmp")]
    [InlineData("jpeg/down_sampled_grayscale_prog.jpg")]
    [InlineData("jpeg/testorig.jpg")]
    [InlineData("tiff/16bit.cropped.tif")]
    [InlineData("tiff/hopper_lzw.tif")]
    [InlineData("tiff/fax4.tiff")]
    [InlineData("webp/extended-anim.webp")]
    public void Cuts_in_files_of_other_programs_are_noticed(string name)
    {
        byte[] file = File.ReadAllBytes(PublicData.PathOf("formats/" + name));
        AssertCutsAreNoticed(file, step: file.Length / 9);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Bytes_after_the_end_are_ordinary(string format)
    {
        foreach (byte[] file in Targets.Named(format).Seeds())
        {
            Assert.Equal(
                PictureFile.Read(file).Values(), PictureFile.Read([.. file, .. "\nmore"u8, 0xFF, 0xD8, 0xFF, .. file[..9]]).Values());
        }
    }

    [Fact]
    public void A_JPEG_needs_all_its_blocks_but_not_its_end_marker()
    {
        byte[] file = PictureFileTests.Encode(TestPictures.Texture(1, 64, 64), ".jpg");
        Assert.Equal(PictureFile.Read(file).Values(), PictureFile.Read(file.AsSpan(..^2)).Values());
        AssertRefused("do not fill", [.. file[..^200], 0xFF, 0xD9]);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(30000)]
    public void A_header_that_promises_more_rows_is_refused(ushort height)
    {
        foreach (byte[] jpeg in Targets.Named("jpeg").Seeds())
        {
            int frame = Math.Max(jpeg.AsSpan().IndexOf<byte>([0xFF, 0xC0]), jpeg.AsSpan().IndexOf<byte>([0xFF, 0xC2]));
            BinaryPrimitives.WriteUInt16BigEndian(jpeg.AsSpan(frame + 5), height);
            AssertRefused("do not fill", jpeg);
        }

        foreach (byte[] tiff in Targets.Named("tiff").Seeds())
        {
            foreach (byte[] tag in new byte[][] { [1, 1], [0x16, 1] })
            {
                int directory = BinaryPrimitives.ReadInt32LittleEndian(tiff.AsSpan(4));
                IEnumerable<int> entries = Enumerable.Range(0, tiff[directory]).Select(i => directory + 2 + (12 * i));
                foreach (int entry in entries.Where(at => tiff.AsSpan(at).StartsWith(tag)))
                {
                    BinaryPrimitives.WriteUInt16LittleEndian(tiff.AsSpan(entry + 8), height);
                }
            }

            AssertRefused("do not fill", tiff);
        }

        byte[] gif = Seeds.Gif(), bmp = Seeds.Pictures(".bmp")[1];
        BinaryPrimitives.WriteUInt16LittleEndian(gif.AsSpan(gif.AsSpan().IndexOf<byte>([0x2C, 0, 0, 0, 0, 19, 0]) + 7), height);
        BinaryPrimitives.WriteUInt16LittleEndian(bmp.AsSpan(22), height);
        AssertRefused("do not fill", gif);
        AssertRefused("cut off", bmp);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("not a picture\n", "not a picture in a known format")]
    [InlineData("version https://git-lfs.github.com/spec/v1", "Git LFS")]
    [InlineData("\0\0\0\u0018ftypheic", "HEIC")]
    [InlineData("Pf\n200000 200000\n-1\n", "limit")]
    [InlineData("P5 9223372036854775807 2 255\n", "limit")]
    [InlineData("GIF89a\0\u0030\0\u0030\0\0\0,", "pixels for a GIF")]
    [InlineData("BMsize\0\0\0\0\u001A\0\0\0\u000C\0\0\0\0\u0050\0\u0050\u0001\0\u0018\0", "pixels for a BMP")]
    [InlineData("P5 20000 20000 255\nabc", "promises 400000000 bytes")]
    [InlineData("P2 20000 20000 255\n1 2 3", "promises")]
    [InlineData("P5 0 7 255\n", "no pixels")]
    [InlineData("P5 1 1 0\na", "1 to 65535")]
    [InlineData("P5 -1 1 255\na", "number")]
    [InlineData("Pf 1 1 nan\nabcd", "number")]
    [InlineData("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 9\nMAXVAL 255\nENDHDR\n123456789", "9 channels")]
    [InlineData("\u0089PNG\r\n\u001A\n\0\0\0\rIHDR\0\u0003\0\0\0\u0003\0\0\u0008\0\0\0\0crc.", "limit")]
    [InlineData("\u0089PNG\r\n\u001A\n\0\0\0\rIHDR\0\0\u0050\0\0\0\u0050\0\u0008\0\0\0\0crc.\0\0\0\0IENDcrc.", "do not fill")]
    public void A_bad_file_is_refused_for_its_cause_before_memory_is_taken(string file, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(cause, Encoding.Latin1.GetBytes(file));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void Errors_name_the_file()
    {
        using var folder = new TempFolder();
        Assert.Contains("gone.png", Assert.Throws<FileNotFoundException>(() => PictureFile.Read(folder["a/gone.png"])).Message);
        Assert.Contains("bad.png", Assert.Throws<InvalidDataException>(() => PictureFile.Read(folder.Save("bad.png", [1]))).Message);
        Assert.Contains("is a folder", Assert.Throws<UnauthorizedAccessException>(() => PictureFile.Read(folder.Root)).Message);
        Assert.Contains("a.xyz", Assert.Throws<ArgumentException>(() => folder.Save("a.xyz", Seeds.Pattern())).Message);
        Assert.Contains("16383", Assert.Throws<ArgumentException>(() => folder.Save("a.webp", TestPictures.Noise(1, 16384, 1))).Message);
    }

    private static void AssertRefused(string cause, byte[] file) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => PictureFile.Read(file)).Message, StringComparison.Ordinal);

    private static void AssertCutsAreNoticed(byte[] file, int step)
    {
        Picture whole = PictureFile.Read(file);
        for (int length = file.Length - 1; length >= 0; length -= length > file.Length - 8 ? 1 : step)
        {
            Picture cut = null;
            if (Record.Exception(() => cut = PictureFile.Read(file.AsSpan(0, length))) is { } error)
            {
                Assert.IsType<InvalidDataException>(error);
                continue;
            }

            Assert.True(
                Enumerable.Range(0, whole.Height).All(y => whole.RowBytes(y).SequenceEqual(cut.RowBytes(y))), $"{length} of {file.Length}");
        }
    }
}
