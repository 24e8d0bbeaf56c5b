using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;

namespace Akin.IO;

/// <summary>
/// A NumPy archive: a zip file with one .npy entry for each array. Nothing is unpacked before its header has been accepted.
/// </summary>
internal sealed class Npz : IDisposable
{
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
        where T : unmanaged, INumber<T> => Write(archive, name, values, deflate, Npy.HeaderOf<T>(shape));

    public static void Write<T>(ZipArchive archive, string name, ReadOnlySpan<T> values, bool deflate, NpyHeader header)
        where T : unmanaged
    {
        ZipArchiveEntry entry = archive.CreateEntry(name + ".npy", deflate ? CompressionLevel.Optimal : CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using Stream stream = entry.Open();
        Npy.Write(stream, values, header);
    }

    public bool Has(string name) => archive.GetEntry(name + ".npy") is not null;

    /// <summary>
    /// Reads an array of any number type, unless the objection, which must bound its size, has a sentence about its header.
    /// </summary>
    public (NpyHeader Header, T[] Values) Read<T>(string name, Func<NpyHeader, string?> objection, bool mayBeComplex = false)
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
            NpyHeader header = Verify(entry, mayBeComplex, objection);
            using Stream stream = entry.Open();
            NpyHeader.Read(stream, mayBeComplex);
            return (header, Npy.ReadAll<T>(stream, header));
        }
        catch (Exception error) when (IsDamage(error))
        {
            string cause = error is InvalidDataException ? error.Message : "It is cut off or damaged. Copy or save it again.";
            throw new InvalidDataException($"Its array '{name}' is at fault. {cause}", error);
        }
    }

    /// <summary>A single finite number.</summary>
    public double Real(string name) => Read<double>(name, NotSingle).Values[0] is var value && Math.Abs(value) <= float.MaxValue
        ? value
        : throw new InvalidDataException($"Its '{name}' must be a finite number that fits a float.");

    /// <summary>A single whole number, which may have been saved as a float.</summary>
    public ulong Whole(string name, ulong least, ulong greatest) =>
        double.IsInteger(Real(name)) && Read<Int128>(name, NotSingle).Values[0] is var value && value >= least && value <= greatest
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
    private static NpyHeader Verify(ZipArchiveEntry entry, bool mayBeComplex, Func<NpyHeader, string?> objection)
    {
        byte[] block = new byte[1 << 17];
        using Stream packed = entry.Open();
        int read = packed.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        using var start = new MemoryStream(block, 0, read);
        NpyHeader header = NpyHeader.Read(start, mayBeComplex);
        long missing = objection(header) is { } sentence
            ? throw new InvalidDataException(sentence)
            : start.Position + (header.Count * header.ItemBytes);
        var crc = new Crc32();
        for (; read > 0; read = packed.Read(block))
        {
            crc.Append(block.AsSpan(0, (missing -= read) >= 0 ? read : throw Overlong()));
        }

        return crc.GetCurrentHashAsUInt32() != entry.Crc32
            ? throw new InvalidDataException("Its checksum is wrong: it is damaged, or unpacks past its stated size. Copy it again.")
            : missing > 0 ? throw InputFile.CutOff() : header;
    }
}
