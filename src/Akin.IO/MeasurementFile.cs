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

    /// <summary>The newest. Version 1 knows the Hartley operator alone, whose files are still written in it.</summary>
    private const int FormatVersion = 2;

    /// <summary>
    /// Reads a file that Akin or NumPy wrote, compressed or not. "measurements" and a sensor's own "matrix" are enough for one.
    /// Arrays of other names are ignored.
    /// </summary>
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

        bool isHartley = measurements.Operator == SensingOperator.Hartley;
        Number<long>("format_version", isHartley ? 1 : FormatVersion);
        if (!isHartley)
        {
            Number("operator", (long)measurements.Operator);
        }

        int[] shape = [measurements.Height, measurements.Count];
        if (measurements.Matrix is { } matrix)
        {
            Number<long>("white", measurements.SampleType.FullScale());
            int[] ofOne = [matrix.Count, matrix.Width];
            Npz.Write(archive, "matrix", matrix.Entries.Span, deflate: true, matrix.Basis.Matrices > 1 ? [shape[0], .. ofOne] : ofOne);
            Npz.Write(archive, "measurements", measurements.Values, deflate: false, shape);
            return;
        }

        Number<long>("width", measurements.Width);
        Number<long>("height", measurements.Height);
        Number<long>("count", measurements.Count);
        Number("seed", measurements.Seed);
        Number<long>("white", measurements.SampleType.FullScale());
        Number<long>("bits", measurements.Bits ?? 0);
        if (measurements.Quantizer is not { } quantizer)
        {
            NpyHeader header = isHartley ? Npy.HeaderOf<float>(shape) : new NpyHeader('c', 2 * sizeof(float), shape);
            Npz.Write(archive, "measurements", measurements.Values, deflate: false, header);
            return;
        }

        Number("step", quantizer.Step);
        Number("offset", quantizer.Offset);
        shape = isHartley ? shape : [.. shape, 2];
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
            return archive.Has("matrix") ? ParseOwn(archive) : throw new InvalidDataException(
                "It is not a measurement file: it has neither a 'format_version' nor a 'matrix'. Make one with akin compressed sense.");
        }

        SensingOperator kind = archive.Whole("format_version", 1, ulong.MaxValue) switch
        {
            1 => SensingOperator.Hartley,
            2 => (SensingOperator)archive.Whole("operator", 0, (ulong)SensingOperator.Matrix),
            var version => throw new InvalidDataException(
                $"It has format version {version}, and this Akin reads up to version {FormatVersion}. Update Akin."),
        };
        return kind == SensingOperator.Matrix ? ParseOwn(archive) : ParseSeeded(archive, kind);
    }

    private static Measurements ParseSeeded(Npz archive, SensingOperator kind)
    {
        int width = (int)archive.Whole("width", 1, int.MaxValue), height = (int)archive.Whole("height", 1, int.MaxValue);
        if (Measurements.Oversize(width, height) is { } complaint)
        {
            throw new InvalidDataException(complaint);
        }

        int count = (int)archive.Whole("count", 1, (ulong)width), bits = (int)archive.Whole("bits", 0, Quantizer.MaxBits);
        ulong seed = archive.Whole("seed", 0, ulong.MaxValue);
        SampleType type = TypeOf(archive);
        Quantizer? quantizer = bits == 0 ? null : new Quantizer(bits, archive.Real("step"), archive.Real("offset"));
        if (quantizer is { Step: <= 0 })
        {
            throw new InvalidDataException("Its 'step' must be above 0.");
        }

        bool isComplex = kind == SensingOperator.Fourier;
        string? Objection(NpyHeader header) =>
            header.Shape is not [var rows, var columns, ..] || (rows, columns) != (height, count) || (!isComplex && header.Shape.Length > 2)
                ? $"It has the shape {header.ShapeText}, but 'height' and 'count' say ({height}, {count}). Make them agree."
            : isComplex && (header.Parts, header.Shape) is not ((2, [_, _]) or (1, [_, _, 2]))
                ? "The Fourier operator gives complex numbers. Save them as such, or along a last axis of a real and an imaginary part."
            : null;
        float[] values = archive.Read<float>("measurements", Objection, isComplex).Values;
        RequireValid(values, count, isComplex ? 2 : 1, quantizer);
        return new Measurements(width, height, seed, type, values, quantizer) { Operator = kind };
    }

    private static Measurements ParseOwn(Npz archive)
    {
        const string RealOnly = "It is complex. Put the imaginary parts after the real ones, as further rows of 'matrix' and columns of "
            + "'measurements'.";
        SampleType type = archive.Has("white") ? TypeOf(archive) : SampleType.UInt8;
        (NpyHeader measured, float[] values) = archive.Read<float>("measurements", header =>
            header.Parts > 1 ? RealOnly
            : header.Shape is not [> 0 and var rows, > 0 and var columns]
                ? $"It has the shape {header.ShapeText}, but needs a row of measurements for each row of the picture."
            : Measurements.Oversize(columns, rows), mayBeComplex: true);
        (int height, int count) = (measured.Shape[0], measured.Shape[1]);
        (NpyHeader stored, float[] entries) = archive.Read<float>("matrix", header =>
            header.Parts > 1 ? RealOnly
            : header.Shape is not ([_, _] or [_, _, _]) || header.Shape[^2] != count || (header.Shape is [var each, _, _] && each != height)
                ? $"It has the shape {header.ShapeText}, but measurements of the shape {measured.ShapeText} need ({count}, width) or "
                    + $"({height}, {count}, width)."
            : SensingMatrix.FaultOf(header.Count, count, header.Shape[^1]) ?? Measurements.Oversize(header.Shape[^1], height),
            mayBeComplex: true);
        try
        {
            return Measurements.FromMatrix(values, new SensingMatrix(entries, count, stored.Shape[^1]), type);
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    private static SampleType TypeOf(Npz archive) => archive.Real("white") switch
    {
        255 => SampleType.UInt8,
        65535 => SampleType.UInt16,
        1 => SampleType.Float32,
        _ => throw new InvalidDataException("Its 'white' must be 255, 65535, or 1 for a picture of floats."),
    };

    private static void RequireValid(float[] values, int count, int parts, Quantizer? quantizer)
    {
        int at = quantizer is null
            ? Array.FindIndex(values, value => !float.IsFinite(value))
            : Array.FindIndex(values, value => !(float.IsInteger(value) && value >= 0 && value <= quantizer.LastCode));
        if (at >= 0)
        {
            string expected = quantizer is null ? "a finite float" : $"a code of {quantizer.Bits} bits, from 0 to {quantizer.LastCode}";
            throw new InvalidDataException(FormattableString.Invariant(
                $"Its measurements[{at / parts / count}, {at / parts % count}] is {values[at]}, but must be {expected}."));
        }
    }
}
