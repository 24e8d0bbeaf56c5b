using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Akin.Imaging;
using Akin.IO;
using Akin.Sensing;

namespace Akin.Tests.Files;

/// <summary>The files in Pinned stand for those that users keep: never write them again.</summary>
public class MeasurementFileTests
{
    private const ulong PinnedSeed = 18_000_000_000_000_000_123;

    private static Picture PinnedPicture => TestPictures.Paint(46, 7, (x, y, _) => ((3 * x * x) + (37 * y) + (5 * x * y)) % 256);

    [Theory]
    [InlineData("version1.npz")]
    [InlineData("version1-by-numpy.npz")]
    public void Pinned_files_hold_what_the_operator_gives(string name)
    {
        Measurements read = Parse(Pinned(name));
        Assert.Equal(
            (46, 7, 23, PinnedSeed, null, SampleType.UInt8), (read.Width, read.Height, read.Count, read.Seed, read.Bits, read.SampleType));
        Assert.Equal(CompressedSensing.Sense(PinnedPicture, 0.5, PinnedSeed).Stored, read.Stored, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("version2-fourier.npz")]
    [InlineData("version2-fourier-by-numpy.npz")]
    public void Pinned_complex_files_hold_what_the_operator_gives(string name)
    {
        Measurements read = Parse(Pinned(name));
        Measurements sensed = CompressedSensing.Sense(PinnedPicture, 0.5, PinnedSeed, new() { Operator = SensingOperator.Fourier });
        Assert.Equal((46, 7, 23, PinnedSeed, SensingOperator.Fourier), (read.Width, read.Height, read.Count, read.Seed, read.Operator));
        Assert.Equal(sensed.Stored, read.Stored, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("version1.npz")]
    [InlineData("version2-fourier.npz")]
    public void What_Akin_wrote_is_written_again_byte_for_byte(string name)
    {
        // The directory at the end of a ZIP file names the system that wrote it.
        byte[] pinned = Pinned(name);
        Range compared = OperatingSystem.IsWindows() ? ..pinned.AsSpan().IndexOf("PK\u0001\u0002"u8) : ..;
        Assert.Equal(pinned[compared], Written(Parse(pinned))[compared]);
    }

    [Theory]
    [InlineData("matrix-by-numpy.npz")]
    [InlineData("version2-matrices.npz")]
    [InlineData("version2-fourier-12-bits.npz")]
    public void Other_operators_come_back_as_they_were(string name)
    {
        Measurements read = Parse(Pinned(name)), again = Parse(Written(read));
        Assert.Equal((read.Operator, read.Width, read.Quantizer), (again.Operator, again.Width, again.Quantizer));
        Assert.Equal(read.Stored, again.Stored);
        Assert.True(read.SharesOperatorWith(again));
    }

    [Fact]
    public void A_wrong_matrix_is_named()
    {
        static byte[] With(float value, params int[] shape) => Replace("matrix-by-numpy.npz", "matrix", stream =>
            Npy.Write<float>(stream, [.. Enumerable.Repeat(value, shape.Aggregate((a, b) => a * b))], shape));
        Refused("need (46, width) or (7, 46, width)", With(1, 45, 46));
        Refused("need (46, width) or (7, 46, width)", With(1, 6, 46, 46));
        Refused("no more rows than columns", With(1, 46, 45));
        Refused("matrix[0, 0] is not one", With(float.NaN, 46, 46));
        Refused("deficient rank: matrix[1]", With(1, 46, 46));
        Refused(
            "complex numbers", Replace("version2-fourier.npz", "measurements", stream => Npy.Write<float>(stream, new float[161], 7, 23)));
    }

    [Theory]
    [InlineData("version1-12-bits.npz", 12)]
    [InlineData("version2-fourier-12-bits.npz", 12)]
    [InlineData("matrix-by-numpy.npz", null)]
    [InlineData("version2-matrices.npz", null)]
    public void Pinned_files_of_rate_one_decode_to_their_picture(string name, int? bits)
    {
        Measurements read = Parse(Pinned(name));
        (Picture expected, Picture again) = (PinnedPicture, CompressedSensing.Reconstruct(read));
        Assert.Equal(bits, read.Bits);
        Assert.All(Enumerable.Range(0, 7), y => Assert.Equal(expected.Row<byte>(y).ToArray(), again.Row<byte>(y).ToArray()));
    }

    [Theory]
    [InlineData(null, SampleType.Float32)]
    [InlineData(4, SampleType.UInt8)]
    [InlineData(16, SampleType.UInt16)]
    public void A_file_comes_back_as_it_was_and_is_small(int? bits, SampleType type)
    {
        using var folder = new TempFolder();
        Measurements sensed =
            CompressedSensing.Sense(TestPictures.Texture(1, 200, 100, type: type), 0.5, 9, new SenseOptions { Bits = bits });
        MeasurementFile.Write(folder["m.npz"], sensed);
        Measurements read = MeasurementFile.Read(folder["m.npz"]);
        Assert.Equal((200, 100, 9UL, type, sensed.Quantizer), (read.Width, read.Height, read.Seed, read.SampleType, read.Quantizer));
        Assert.Equal(sensed.Stored, read.Stored);
        Assert.InRange(new FileInfo(folder["m.npz"]).Length, 0, (10_000 * ((bits ?? 32) + 0.8) / 8) + 2400);
    }

    [Theory]
    [InlineData("format_version", 3, "format version 3")]
    [InlineData("format_version", 2, "no array 'operator'")]
    [InlineData("width", 22, "'count' must be a whole number from 1 to 22")]
    [InlineData("width", 1e9, "65536 on a side")]
    [InlineData("height", 8, "shape (7, 23)")]
    [InlineData("count", 22, "shape (7, 23)")]
    [InlineData("seed", -1, "'seed' must be a whole number")]
    [InlineData("seed", 0.5, "'seed' must be a whole number")]
    [InlineData("white", 100, "'white'")]
    [InlineData("bits", 4, "no array 'step'")]
    [InlineData("bits", double.NaN, "finite")]
    public void A_wrong_number_is_named(string name, double value, string naming) =>
        Refused(naming, Replace("version1.npz", name, stream => Npy.Write<double>(stream, [value])));

    [Fact]
    public void Wrong_arrays_are_named()
    {
        Action<Stream> Filled(float value) => stream => Npy.Write<float>(stream, [.. Enumerable.Repeat(value, 7 * 23)], 7, 23);
        Refused("measurements[0, 0] is NaN", Replace("version1.npz", "measurements", Filled(float.NaN)));
        Refused("code of 4 bits", Replace("version1-12-bits.npz", "bits", stream => Npy.Write<int>(stream, [4])));
        Refused("'step' must be above 0", Replace("version1-12-bits.npz", "step", stream => Npy.Write<int>(stream, [0])));
        Refused("single number", Replace("version1.npz", "seed", Filled(1)));
        Refused("not a measurement file", Replace("version1.npz", "format_version", null));
        Refused("no array 'measurements'", Replace("version1.npz", "measurements", null));
        Refused("cut off", Replace("version1.npz", "measurements", stream => Npy.HeaderOf<float>(7, 23).Write(stream)));
        byte[] pickle = Encoding.ASCII.GetBytes("{'descr': '|O', 'fortran_order': False, 'shape': (7, 23), }\n");
        Refused("pickled",
            Replace("version1.npz", "measurements", stream => stream.Write([.. NpyHeader.Magic, 1, 0, (byte)pickle.Length, 0, .. pickle])));
    }

    [Fact]
    public void An_array_that_unpacks_past_its_stated_size_is_refused()
    {
        byte[] bytes = Replace("version1.npz", "measurements", stream =>
        {
            Npy.Write<float>(stream, new float[7 * 23], 7, 23);
            stream.Write(new byte[5_000_000]);
        });
        Refused("unpacks past its stated size", bytes);

        // The same, with the zip directory's last entry stating the size of the array alone.
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 128 + (4 * 7 * 23));
        Refused("unpacks past its stated size", bytes);
    }

    [Theory]
    [InlineData("version1.npz")]
    [InlineData("version1-12-bits.npz")]
    [InlineData("version2-fourier-12-bits.npz")]
    public void A_cut_or_damaged_file_is_refused_or_read_rightly(string name)
    {
        byte[] whole = Pinned(name);
        Measurements expected = Parse(whole);
        for (int at = 0; at < whole.Length; at += 3)
        {
            Refused("Cannot read", whole[..at]);
            byte[] damaged = [.. whole];
            damaged[at] ^= (byte)(1 << (at % 8));
            try
            {
                Measurements read = Parse(damaged);
                Assert.Equal((expected.Seed, expected.Quantizer), (read.Seed, read.Quantizer));
                Assert.Equal(expected.Stored, read.Stored);
            }
            catch (InvalidDataException error)
            {
                Assert.StartsWith("Cannot read 'm.npz'. It", error.Message);
            }
        }
    }

    private static byte[] Pinned(string name)
    {
        using var bytes = new MemoryStream();
        typeof(MeasurementFileTests).Assembly.GetManifestResourceStream(name).CopyTo(bytes);
        return bytes.ToArray();
    }

    private static byte[] Written(Measurements measurements)
    {
        using var bytes = new MemoryStream();
        MeasurementFile.Write(bytes, measurements);
        return bytes.ToArray();
    }

    private static Measurements Parse(byte[] bytes) => InputFile.Read(new MemoryStream(bytes), "'m.npz'", MeasurementFile.Parse);

    private static void Refused(string naming, byte[] bytes) =>
        Assert.Contains(naming, Assert.Throws<InvalidDataException>(() => Parse(bytes)).Message);

    /// <summary>A pinned file without one of its arrays, or with another in its place.</summary>
    private static byte[] Replace(string file, string name, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        bytes.Write(Pinned(file));
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            archive.GetEntry(name + ".npy").Delete();
            if (write is not null)
            {
                using Stream entry = archive.CreateEntry(name + ".npy").Open();
                write(entry);
            }
        }

        return bytes.ToArray();
    }
}
