using System.IO.Compression;
using System.Text;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

public sealed class NpyTests
{
    [Theory]
    [InlineData("|b1", "01", 1)]
    [InlineData("|u1", "FE", 254)]
    [InlineData("|i1", "FE", -2)]
    [InlineData("<u2", "0201", 258)]
    [InlineData(">u2", "0102", 258)]
    [InlineData(">i2", "FFFE", -2)]
    [InlineData("<u4", "000000FF", 4278190080)]
    [InlineData(">i4", "FFFFFFFE", -2)]
    [InlineData(">u8", "0000000100000000", 4294967296)]
    [InlineData("<i8", "FEFFFFFFFFFFFFFF", -2)]
    [InlineData("<f2", "003E", 1.5)]
    [InlineData(">f4", "3FC00000", 1.5)]
    [InlineData("<f8", "000000000000F83F", 1.5)]
    public void Every_number_type_keeps_its_value(string type, string hex, double expected)
    {
        byte[] file = Array($"{{'descr': '{type}', 'fortran_order': False, 'shape': (1,), }}", Convert.FromHexString(hex));
        Assert.Equal([expected], Npy.Read<double>(new MemoryStream(file)).Values);
        Assert.Equal([type == "|b1" ? 255 : expected], PictureFile.Read(file).Values());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Fortran_order_is_turned_round_in_every_version(byte version)
    {
        const int Height = 3, Width = 70;
        static byte Value(int x, int y, int c) => (byte)((x * 3) + (y * 31) + (c * 101));
        byte[] stored =
            [.. Enumerable.Range(0, Height * Width * 3).Select(i => Value(i / Height % Width, i % Height, i / (Height * Width)))];
        byte[] file = Array("{\"shape\":(3L,70L,3L),\"fortran_order\":True,\"descr\":\"u1\"}", stored, version);

        double[] expected = TestPictures.Paint(Width, Height, (x, y, c) => Value(x, y, c), PixelLayout.Rgb).Values();
        Assert.Equal(expected, PictureFile.Read(file).Values());
        Assert.Equal(expected, Npy.Read<double>(new MemoryStream(file)).Values);
    }

    [Fact]
    public void One_axis_is_a_signal() =>
        Assert.Equal(new Box(0, 0, 3, 1), PictureFile.Read(Seeds.Written(stream => Npy.Write<float>(stream, [1, 2, 3], 3))).Bounds);

    [Fact]
    public void The_header_is_the_one_that_NumPy_writes()
    {
        byte[] file = Seeds.Written(stream => Npy.Write<short>(stream, [1, -1], 2));
        string text = "{'descr': '<i2', 'fortran_order': False, 'shape': (2,), }".PadRight(117) + "\n";
        Assert.Equal(Array(text, [1, 0, 255, 255]), file);
    }

    [Fact]
    public void A_stream_that_cannot_seek_takes_memory_only_for_what_arrives()
    {
        int[] values = [.. Enumerable.Range(0, 1_100_000)];
        Assert.True(Npy.Read<int>(Piped(Seeds.Written(stream => Npy.Write<int>(stream, values, 1000, 1100)))).Values.SequenceEqual(values));

        using Stream liar = Piped(Array("{'descr': '<f4', 'fortran_order': False, 'shape': (2000000000,), }", [1, 2]));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<EndOfStreamException>(() => Npy.Read<float>(liar));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }

    [Theory]
    [InlineData("'|O'", "(1,)", "pickled")]
    [InlineData("'<c8'", "(1,)", "complex")]
    [InlineData("'<U3'", "(1,)", "text")]
    [InlineData("[('a', '<f4')]", "(1,)", "records")]
    [InlineData("'|u1'", "(3, 8, 9)", "(3, 8, 9)")]
    [InlineData("'|u1'", "()", "shape")]
    [InlineData("'|u1'", "(0, 5)", "no pixels")]
    [InlineData("'|u1'", "(-1, 5)", "damaged")]
    [InlineData("'|u1'", "(4000000000, 4000000000)", "too large")]
    public void What_is_not_a_picture_of_numbers_is_refused(string type, string shape, string cause)
    {
        byte[] file = Array($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}", new byte[300]);
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => PictureFile.Read(file)).Message, StringComparison.Ordinal);
    }

    private static byte[] Array(string header, byte[] data, byte version = 1) =>
        [0x93, .. "NUMPY"u8, version, 0, (byte)header.Length, .. new byte[version == 1 ? 1 : 3], .. Encoding.ASCII.GetBytes(header),
            .. data];

    private static DeflateStream Piped(byte[] bytes) => new(
        new MemoryStream(Seeds.Written(stream =>
        {
            using var deflate = new DeflateStream(stream, CompressionLevel.NoCompression, leaveOpen: true);
            deflate.Write(bytes);
        })),
        CompressionMode.Decompress);
}
