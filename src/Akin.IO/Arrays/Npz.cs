using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.IO;

/// <summary>
/// A NumPy archive: a zip file with one .npy entry for each array. Nothing is unpacked before its header has been accepted.
/// </summary>
internal sealed class Npz : IDisposable
{
    /// <summary>More than the longest header that an array may have.</summary>
    private const int HeaderAllowance = 1 << 17;

    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256)
        .Select(value => Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private readonly ZipArchive archive;

    public Npz(Stream stream)
    {
        if (!stream.Peek(2).SequenceEqual("PK"u8))
        {
            throw new InvalidDataException("It is not a NumPy archive (.npz). Make one with akin compressed sense or numpy.savez.");
        }

        try
        {
            archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            _ = archive.Entries;
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw new InvalidDataException("It is cut off or damaged: its list of arrays cannot be read. Copy or save it again.", error);
        }
    }

    /// <summary>Adds an array. Its date is fixed, so that equal arrays give equal files.</summary>
    public static void Write<T>(ZipArchive archive, string name, ReadOnlySpan<T> values, bool deflate, params int[] shape)
        where T : unmanaged, INumber<T>
    {
        ZipArchiveEntry entry = archive.CreateEntry(name + ".npy", deflate ? CompressionLevel.Optimal : CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using Stream stream = entry.Open();
        Npy.Write(stream, values, shape);
    }

    public bool Has(string name) => archive.GetEntry(name + ".npy") is not null;

    /// <summary>
    /// Reads an array of any number type, unless the objection, which must bound its size, has a sentence about its header.
    /// </summary>
    public T[] Read<T>(string name, Func<NpyHeader, string?> objection)
        where T : unmanaged, INumber<T>
    {
        ZipArchiveEntry entry = archive.Entries.Where(entry => entry.FullName == name + ".npy").ToArray() switch
        {
            [var only] => only,
            [] => throw new InvalidDataException($"It has no array '{name}'. Save it again with all its arrays."),
            _ => throw new InvalidDataException($"It has several arrays named '{name}'. Save it again with numpy.savez."),
        };
        try
        {
            NpyHeader header;
            using (Stream start = entry.Open())
            {
                header = NpyHeader.Read(start);
            }

            if (objection(header) is { } sentence)
            {
                throw new InvalidDataException(sentence);
            }

            using MemoryStream bytes = Unpack(entry, (header.Count * header.ItemBytes) + HeaderAllowance);
            T[] values = Npy.Read<T>(bytes).Values;
            return bytes.Remaining() == 0 ? values : throw Overlong();
        }
        catch (Exception error) when (IsDamage(error))
        {
            string cause = error is InvalidDataException ? error.Message : "It is cut off or damaged. Copy or save it again.";
            throw new InvalidDataException($"Its array '{name}' is at fault. {cause}", error);
        }
    }

    /// <summary>A single finite number.</summary>
    public double Real(string name) => Read<double>(name, NotSingle)[0] is var value && Math.Abs(value) <= float.MaxValue
        ? value
        : throw new InvalidDataException($"Its '{name}' must be a finite number that fits a float.");

    /// <summary>A single whole number, which may have been saved as a float.</summary>
    public ulong Whole(string name, ulong least, ulong greatest) =>
        double.IsInteger(Real(name)) && Read<Int128>(name, NotSingle)[0] is var value && value >= least && value <= greatest
            ? (ulong)value
            : throw new InvalidDataException(
                FormattableString.Invariant($"Its '{name}' must be a whole number from {least} to {greatest}, not {Real(name)}."));

    public void Dispose() => archive.Dispose();

    private static string? NotSingle(NpyHeader header) =>
        header.Count == 1 ? null : $"It has the shape {header.ShapeText}, but must be a single number.";

    private static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private static InvalidDataException Overlong() => new("It unpacks past its stated size. Save it again with numpy.savez.");

    /// <summary>The runtime stops quietly at an entry's stated size and never looks at its checksum, so that is done here.</summary>
    private static MemoryStream Unpack(ZipArchiveEntry entry, long limit)
    {
        using Stream packed = entry.Open();
        var bytes = new MemoryStream();
        byte[] block = new byte[1 << 14];
        for (int read; (read = packed.Read(block)) > 0;)
        {
            bytes.Write(block, 0, bytes.Length + read <= Math.Min(limit, entry.Length) ? read : throw Overlong());
        }

        if (Crc32(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)) != entry.Crc32)
        {
            throw new InvalidDataException("Its checksum is wrong: it is damaged, or unpacks past its stated size. Copy or save it again.");
        }

        bytes.Position = 0;
        return bytes;
    }

    [MethodImpl(Jit.Kernel)]
    private static uint Crc32(ReadOnlySpan<byte> bytes)
    {
        uint[] table = CrcTable;
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc = table[(byte)(crc ^ value)] ^ (crc >> 8);
        }

        return ~crc;
    }
}
