using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>The frames of a YUV4MPEG2 stream.</summary>
internal sealed partial class Y4mFrames : FrameSource
{
    private const int MaxLine = 4096;

    private readonly Stream stream;
    private readonly bool ownsStream;
    private readonly FrameFormat format;
    private readonly RawFrames frames;

    /// <summary>Parses the header after the magic word.</summary>
    public Y4mFrames(Stream stream, bool ownsStream)
    {
        (this.stream, this.ownsStream) = (stream, ownsStream);
        string line = ReadLine() ?? throw new InvalidDataException("Its YUV4MPEG2 header has no end. Copy or save it again.");
        string[] words = line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries);
        string? Tag(string name) => Array.FindLast(words, word => word.StartsWith(name, StringComparison.Ordinal))?[name.Length..];

        if ((Number(Tag("W")), Number(Tag("H"))) is not ( > 0 and var width, > 0 and var height))
        {
            throw new InvalidDataException("Its YUV4MPEG2 header lacks a width and a height. Copy or save it again.");
        }

        // Old writers name the layout in an extension only.
        string name = Tag("C") ?? Tag("XYSCSS=") ?? "420";
        Match layout = Layout().Match(name);
        if (!layout.Success)
        {
            throw new InvalidDataException(
                $"Its chroma layout, C{name[..Math.Min(20, name.Length)]}, is unknown. Convert it to yuv420p with FFmpeg.");
        }

        (int, int)? chroma = FrameFormat.ChromaOf(layout.Groups["chroma"].Value);
        format = new FrameFormat(width, height, Number(layout.Groups["bits"].Value) ?? 8)
        {
            Chroma = chroma,
            HasAlpha = chroma == (1, 1) && layout.Groups["alpha"].Success,
            IsFullRange = Tag("XCOLORRANGE=") switch { "FULL" => true, "LIMITED" => false, _ => chroma is null },
        }.RequireSize();
        frames = new RawFrames(stream, format);
        Rate = Tag("F")?.Split(':') is [var n, var d] && (Number(n), Number(d)) is ( > 0 and var count, > 0 and var seconds)
            ? (count, seconds)
            : UsualRate;
    }

    public override int Width => format.Width;

    public override int Height => format.Height;

    public override (int Frames, int Seconds) Rate { get; }

    public override double? Length => stream.CanSeek ? stream.Length / (format.Bytes + "FRAME\n".Length) : null;

    /// <summary>Reads as much as the magic word takes, and says whether it is that.</summary>
    public static bool ReadMagic(Stream stream)
    {
        byte[] start = new byte["YUV4MPEG2".Length];
        return stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) > 0
            ? "YUV4MPEG2"u8.SequenceEqual(start)
            : throw new InvalidDataException("It is empty.");
    }

    public override double? Start(long position)
    {
        int first = stream.ReadByte();
        return first < 0 ? null
            : first != 'F' || ReadLine()?.StartsWith("RAME", StringComparison.Ordinal) != true
                ? throw new BrokenVideoException("is cut off or damaged")
            : stream.CanSeek && stream.Remaining() < format.Bytes ? throw new BrokenVideoException("is cut off")
            : SecondsOf(position);
    }

    public override Picture Read(Picture? spent, bool color) => frames.Read(spent, color);

    public override void Skip() => frames.Skip(format.Bytes);

    public override void Dispose()
    {
        if (ownsStream)
        {
            stream.Dispose();
        }
    }

    private static int? Number(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    [GeneratedRegex(
        @"^(?<chroma>410|411|420|422|440|444|mono)(jpeg|mpeg2|paldv|(?<alpha>alpha)|p?(?<bits>[89]|1[0-6]))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Layout();

    /// <summary>The text up to the next line feed, or null if the stream ends or the line is too long to be a header.</summary>
    private string? ReadLine()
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
}
