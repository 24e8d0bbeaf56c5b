using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>The first line of a YUV4MPEG2 stream.</summary>
/// <param name="Width">The columns of the luma plane.</param>
/// <param name="Height">Its rows.</param>
/// <param name="Bits">Of each sample. Above 8, a sample takes two bytes, the low one first.</param>
/// <param name="OtherBytes">The chroma and alpha that follow each frame's luma.</param>
/// <param name="Rate">Frames in so many seconds.</param>
internal sealed partial record Y4mHeader(int Width, int Height, int Bits, long OtherBytes, (int Frames, int Seconds) Rate)
{
    private const int MaxLine = 4096;

    public static ReadOnlySpan<byte> Magic => "YUV4MPEG2"u8;

    public SampleType SampleType => Bits > 8 ? SampleType.UInt16 : SampleType.UInt8;

    public long FrameBytes => ((long)Width * Height * SampleType.Bytes()) + OtherBytes;

    /// <summary>Parses what follows the magic word.</summary>
    public static Y4mHeader Parse(Stream stream)
    {
        string line = ReadLine(stream) ?? throw new InvalidDataException("Its YUV4MPEG2 header has no end. Copy or save it again.");
        string[] words = line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries);
        string? Tag(char name) => Array.FindLast(words, word => word[0] == name)?[1..];

        if ((Number(Tag('W')), Number(Tag('H'))) is not ( > 0 and var width, > 0 and var height))
        {
            throw new InvalidDataException("Its YUV4MPEG2 header lacks a width and a height. Copy or save it again.");
        }

        if (Math.Max(width, height) > Picture.MaxSide || (long)width * height > Picture.MaxPixels)
        {
            throw new InvalidDataException(
                $"Its frames are {width} x {height}, past the limit of {Picture.MaxPixels} pixels. Scale it down.");
        }

        // Old writers name the layout in an extension only.
        string? extension = Array.Find(words, word => word.StartsWith("XYSCSS=", StringComparison.Ordinal))?[7..];
        string name = Tag('C') ?? extension ?? "420";
        Match layout = Layout().Match(name);
        if (!layout.Success)
        {
            throw new InvalidDataException(
                $"Its chroma layout, C{name[..Math.Min(20, name.Length)]}, is unknown. Convert it to yuv420p with FFmpeg.");
        }

        (int planes, int across, int down) = layout.Groups["chroma"].Value switch
        {
            "410" => (2, 4, 4),
            "411" => (2, 4, 1),
            "420" => (2, 2, 2),
            "422" => (2, 2, 1),
            "440" => (2, 1, 2),
            "444" => (layout.Groups["alpha"].Success ? 3 : 2, 1, 1),
            _ => (0, 1, 1),
        };
        int bits = Number(layout.Groups["bits"].Value) ?? 8;
        long others = (long)planes * ((width + across - 1) / across) * ((height + down - 1) / down) * (bits > 8 ? 2 : 1);
        (int, int) rate = Tag('F')?.Split(':') is [var n, var d] && (Number(n), Number(d)) is ( > 0 and var frames, > 0 and var seconds)
            ? (frames, seconds)
            : (25, 1);
        return new Y4mHeader(width, height, bits, others, rate);
    }

    /// <summary>The text up to the next line feed, or null if the stream ends or the line is too long to be a header.</summary>
    public static string? ReadLine(Stream stream)
    {
        var line = new StringBuilder();
        for (int next; line.Length < MaxLine && (next = stream.ReadByte()) >= 0; line.Append((char)next))
        {
            if (next == '\n')
            {
                return line.ToString();
            }
        }

        return null;
    }

    private static int? Number(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    [GeneratedRegex(
        @"^(?<chroma>410|411|420|422|440|444|mono)(jpeg|mpeg2|paldv|(?<alpha>alpha)|p?(?<bits>[89]|1[0-6]))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Layout();
}
