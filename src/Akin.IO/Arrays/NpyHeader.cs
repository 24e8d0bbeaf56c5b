using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Akin.IO;

/// <summary>The header of a NumPy array: a Python dictionary with the number type, the order and the shape.</summary>
/// <param name="Kind">NumPy's letter: b for bool, u and i for integers, f for floats, c for complex numbers.</param>
/// <param name="ItemBytes">The size of one value.</param>
/// <param name="Shape">The length of each axis. A single number has none.</param>
internal sealed record NpyHeader(char Kind, int ItemBytes, int[] Shape)
{
    private const int MaxTextBytes = 1 << 16, MaxAxes = 32;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public bool BigEndian { get; init; } = !BitConverter.IsLittleEndian;

    /// <summary>Whether the first axis runs fastest.</summary>
    public bool FortranOrder { get; init; }

    public long Count => Shape.Aggregate(1L, (count, length) => count * length);

    /// <summary>The real numbers in one value.</summary>
    public int Parts => Kind == 'c' ? 2 : 1;

    /// <summary>The shape as Python prints it.</summary>
    public string ShapeText => $"({string.Join(", ", Shape)}{(Shape.Length == 1 ? "," : "")})";

    public static NpyHeader Read(Stream stream, bool mayBeComplex = false)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        stream.ReadExactly(start[..8]);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw new InvalidDataException("It is not a NumPy array of version 1 to 3. Save it with numpy.save.");
        }

        stream.ReadExactly(start.Slice(8, start[6] == 1 ? 2 : 4));
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        byte[] bytes = length <= MaxTextBytes ? new byte[length] : throw Damaged();
        stream.ReadExactly(bytes);

        string text = Encoding.Latin1.GetString(bytes).Replace('"', '\'').Replace(" ", "", StringComparison.Ordinal);
        string type = text.Contains("'descr':[", StringComparison.Ordinal) ? "records" : Between(text, "'descr':'", "'");
        string code = type.TrimStart('<', '>', '|', '=');
        if (code is not ("b1" or "u1" or "u2" or "u4" or "u8" or "i1" or "i2" or "i4" or "i8" or "f2" or "f4" or "f8")
            && !(mayBeComplex && code is ("c8" or "c16")))
        {
            string what = code switch
            {
                ['O', ..] => "pickled objects, which are never loaded",
                ['c', ..] => "complex numbers",
                ['U' or 'S', ..] => "text",
                "records" => code,
                _ => "an unknown type",
            };
            throw new InvalidDataException($"The array holds {what}. Save it as plain numbers, such as astype('float32').");
        }

        return new NpyHeader(code[0], int.Parse(code.AsSpan(1), CultureInfo.InvariantCulture), ParseShape(Between(text, "'shape':(", ")")))
        {
            BigEndian = type[0] == '>' || (type[0] != '<' && !BitConverter.IsLittleEndian),
            FortranOrder = Between(text, "'fortran_order':", "e") switch { "Tru" => true, "Fals" => false, _ => throw Damaged() },
        };
    }

    public void Write(Stream stream)
    {
        char order = ItemBytes == 1 ? '|' : BigEndian ? '>' : '<';
        string text = $"{{'descr': '{order}{Kind}{ItemBytes}', 'fortran_order': {FortranOrder}, 'shape': {ShapeText}, }}";

        // The values start at a multiple of 64 bytes.
        text = text.PadRight(((text.Length + 11 + 63) / 64 * 64) - 11) + "\n";
        stream.Write([.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)]);
    }

    private static int[] ParseShape(string text)
    {
        string[] words = text.Split(',', StringSplitOptions.RemoveEmptyEntries);
        int[] shape = words.Length <= MaxAxes ? new int[words.Length] : throw Damaged();
        double count = 1;
        for (int i = 0; i < words.Length; i++)
        {
            // Python 2 wrote an L after each length.
            if (!long.TryParse(words[i].TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long length))
            {
                throw Damaged();
            }

            count *= Math.Max(1, length);
            shape[i] = length <= int.MaxValue && count <= 1L << 40
                ? (int)length
                : throw new InvalidDataException("The array's shape is too large to be read.");
        }

        return shape;
    }

    private static string Between(string text, string before, string after)
    {
        int start = text.IndexOf(before, StringComparison.Ordinal);
        int end = start < 0 ? -1 : text.IndexOf(after, start + before.Length, StringComparison.Ordinal);
        return end < 0 ? throw Damaged() : text[(start + before.Length)..end];
    }

    private static InvalidDataException Damaged() => new("The array's header is damaged. Save it again with numpy.save.");
}
