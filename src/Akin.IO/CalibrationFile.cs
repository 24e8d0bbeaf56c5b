using System.Globalization;
using System.Text;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>Reads the <c>calib.txt</c> of the Middlebury stereo benchmark.</summary>
public static class CalibrationFile
{
    private const int MaxBytes = 1 << 16;

    /// <summary>
    /// Reads the lines <c>cam0</c>, <c>doffs</c> and <c>baseline</c>, and <c>width</c> and <c>height</c> if they are there.
    /// </summary>
    /// <exception cref="InvalidDataException">A key is missing or has a wrong value.</exception>
    public static StereoCalibration Read(string path) => InputFile.Read(path, Parse);

    internal static StereoCalibration Parse(Stream stream)
    {
        ILookup<string, string> entries = Decode(stream).Split('\r', '\n')
            .Select(line => line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(parts => parts.Length == 2)
            .ToLookup(parts => parts[0].Trim('\uFEFF'), parts => parts[1], StringComparer.OrdinalIgnoreCase);

        const string Matrix = "[f 0 cx; 0 f cy; 0 0 1]";
        string camera = Required("cam0", Matrix);
        string[] words = camera.Replace(';', ' ').Trim('[', ']').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (Array.ConvertAll(words, word => ToNumber(word.TrimEnd(','))) is not [> 0 and { } focal, 0, { } x, 0, > 0, { } y, 0, 0, 1])
        {
            throw Wrong("cam0", camera, $"a matrix {Matrix} with a positive f");
        }

        string baseline = Required("baseline", "193.001"), offset = Required("doffs", "0");
        if (ToNumber(baseline) is not (> 0 and { } length))
        {
            throw Wrong("baseline", baseline, "a positive number such as 193.001");
        }

        return new StereoCalibration(focal, length)
        {
            CenterX = x,
            CenterY = y,
            DisparityOffset = ToNumber(offset) ?? throw Wrong("doffs", offset, "a number such as 124.343"),
            Width = Side("width"),
            Height = Side("height"),
        };

        string? Optional(string key) => entries[key].Distinct().Count() > 1
            ? throw new InvalidDataException($"It gives {key} more than once, with different values. Keep one.")
            : entries[key].FirstOrDefault();

        string Required(string key, string example) =>
            Optional(key) ?? throw new InvalidDataException($"It has no {key}. Add a line such as {key}={example}.");

        int? Side(string key) => Optional(key) is not { } word ? null
            : ToNumber(word) is >= 1 and <= int.MaxValue and { } side && double.IsInteger(side) ? (int)side
            : throw Wrong(key, word, "a whole number of pixels");
    }

    private static string Decode(Stream stream)
    {
        if (stream.Remaining() > MaxBytes)
        {
            throw new InvalidDataException("It is too long for a calib.txt, which has a dozen lines of key=value.");
        }

        // Without a byte order mark, UTF-16 shows in the zero beside each letter.
        Encoding guess =
            stream.Peek(2) switch { [0, not 0] => Encoding.BigEndianUnicode, [not 0, 0] => Encoding.Unicode, _ => Encoding.UTF8 };
        using var reader = new StreamReader(stream, guess, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        return reader.ReadToEnd().TrimEnd('\x1A', '\0');
    }

    private static double? ToNumber(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private static InvalidDataException Wrong(string key, string value, string expected) =>
        new($"Its {key} must be {expected}, not '{(value.Length > 80 ? value[..80] + "..." : value)}'.");
}
