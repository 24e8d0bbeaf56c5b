using System.IO.Compression;
using System.Numerics;
using Akin.Imaging;
using Akin.Sensing;

namespace Akin.IO;

/// <summary>
/// Reads and writes measurements as a NumPy archive (.npz). It holds the array "measurements" and a few single numbers, never the picture.
/// </summary>
/// <remarks>
/// Users keep these files. Whatever changes the meaning of one needs a new format version, and the old ones must still be read.
/// </remarks>
public static class MeasurementFile
{
    internal static readonly string[] Extensions = [".npz"];

    private const int FormatVersion = 1;

    /// <summary>Reads a file that Akin or NumPy wrote, compressed or not. Arrays of other names are ignored.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, of another kind or a newer version, or contradicts itself.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static Measurements Read(string path) => InputFile.Read(path, Parse);

    /// <summary>Writes measurements to a .npz file, which appears whole or not at all. Codes are deflated.</summary>
    /// <exception cref="ArgumentException">The extension is not .npz.</exception>
    /// <exception cref="IOException">The file cannot be written. An older file of that name is unharmed.</exception>
    public static void Write(string path, Measurements measurements)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(measurements);
        FilePaths.RequireExtension(path, Extensions);
        AtomicFile.Write(path, stream => Write(stream, measurements));
    }

    internal static void Write(Stream stream, Measurements measurements)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        void Number<T>(string name, T value) where T : unmanaged, INumber<T> => Npz.Write<T>(archive, name, [value], false);

        Number<long>("format_version", FormatVersion);
        Number<long>("width", measurements.Width);
        Number<long>("height", measurements.Height);
        Number<long>("count", measurements.Count);
        Number("seed", measurements.Seed);
        Number<long>("white", measurements.SampleType.FullScale());
        Number<long>("bits", measurements.Bits ?? 0);
        int[] shape = [measurements.Height, measurements.Count];
        if (measurements.Quantizer is not { } quantizer)
        {
            Npz.Write(archive, "measurements", measurements.Values, deflate: false, shape);
            return;
        }

        Number("step", quantizer.Step);
        Number("offset", quantizer.Offset);
        if (quantizer.Bits <= 8)
        {
            Npz.Write<byte>(archive, "measurements", Array.ConvertAll(measurements.Stored, code => (byte)code), deflate: true, shape);
        }
        else
        {
            Npz.Write<ushort>(archive, "measurements", Array.ConvertAll(measurements.Stored, code => (ushort)code), deflate: true, shape);
        }
    }

    internal static Measurements Parse(Stream stream)
    {
        using var archive = new Npz(stream);
        if (!archive.Has("format_version"))
        {
            throw new InvalidDataException(
                "It is not a measurement file: it has no array 'format_version'. Make one with akin compressed sense.");
        }

        if (archive.Whole("format_version", 1, ulong.MaxValue) is > FormatVersion and var version)
        {
            throw new InvalidDataException(
                $"It has format version {version}, and this Akin reads up to version {FormatVersion}. Update Akin.");
        }

        int width = (int)archive.Whole("width", 1, int.MaxValue), height = (int)archive.Whole("height", 1, int.MaxValue);
        if (Measurements.Oversize(width, height) is { } complaint)
        {
            throw new InvalidDataException(complaint);
        }

        int count = (int)archive.Whole("count", 1, (ulong)width), bits = (int)archive.Whole("bits", 0, Quantizer.MaxBits);
        ulong seed = archive.Whole("seed", 0, ulong.MaxValue);
        SampleType type = archive.Real("white") switch
        {
            255 => SampleType.UInt8,
            65535 => SampleType.UInt16,
            1 => SampleType.Float32,
            _ => throw new InvalidDataException("Its 'white' must be 255, 65535, or 1 for a picture of floats."),
        };
        Quantizer? quantizer = bits == 0 ? null : new Quantizer(bits, archive.Real("step"), archive.Real("offset"));
        if (quantizer is { Step: <= 0 })
        {
            throw new InvalidDataException("Its 'step' must be above 0.");
        }

        float[] values = archive.Read<float>("measurements", header =>
            header.Shape is [var rows, var columns] && (rows, columns) == (height, count)
                ? null
                : $"It has the shape {header.ShapeText}, but 'height' and 'count' say ({height}, {count}). Make them agree.");
        RequireValid(values, count, quantizer);
        return new Measurements(width, height, seed, type, values, quantizer);
    }

    private static void RequireValid(float[] values, int count, Quantizer? quantizer)
    {
        int at = quantizer is null
            ? Array.FindIndex(values, value => !float.IsFinite(value))
            : Array.FindIndex(values, value => !(float.IsInteger(value) && value >= 0 && value <= quantizer.LastCode));
        if (at >= 0)
        {
            string expected = quantizer is null ? "a finite float" : $"a code of {quantizer.Bits} bits, from 0 to {quantizer.LastCode}";
            throw new InvalidDataException(
                FormattableString.Invariant($"Its measurements[{at / count}, {at % count}] is {values[at]}, but must be {expected}."));
        }
    }
}
