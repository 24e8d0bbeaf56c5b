using System.Globalization;
using System.Text.RegularExpressions;

namespace Akin.IO;

/// <summary>What the showinfo filter says about a frame, just before the frame is written.</summary>
/// <param name="Format">Its size and samples, or null if they are of an unknown kind.</param>
/// <param name="Seconds">Its time, if it has one.</param>
internal sealed record LoggedFrame(FrameFormat? Format, double? Seconds);

/// <summary>
/// Follows the log of the ffmpeg that decodes, on a thread of its own. ffmpeg exits with 0 from most damaged files and quietly rescales
/// frames of another size, so only the log tells. A complaint comes before the frames that it bears on, but not at a fixed distance.
/// </summary>
internal sealed partial class FfmpegLog
{
    private readonly object gate = new();
    private readonly Queue<LoggedFrame> frames = [];
    private readonly List<(int Index, bool IsDefault, long Pixels)> streams = [];
    private LoggedFrame? first;
    private double tick = double.NaN;
    private long frameCount, lastComplaintAt = -1;
    private bool hasEnded;

    public FfmpegLog(TextReader log, string input) => new Thread(() =>
    {
        using (log)
        {
            while (log.ReadLine() is { } line)
            {
                Update(() => Take(FfmpegLine.Parse(line.Replace(input + ": ", "", StringComparison.Ordinal))));
            }
        }

        Update(() => hasEnded = true);
    })
    { IsBackground = true }.Start();

    public string? FirstError { get; private set; }

    public double? Seconds { get; private set; }

    public (int Frames, int Seconds) Rate { get; private set; } = FrameSource.UsualRate;

    /// <summary>The number of the stream that is being decoded.</summary>
    public int? MappedStream { get; private set; }

    /// <summary>The video stream that a player shows: the default one, and of several or none the largest.</summary>
    public int? BestStream => streams.Count > 0 ? streams.MaxBy(stream => (stream.IsDefault, stream.Pixels)).Index : null;

    /// <summary>How many frames had come out at the last line that may speak of damage, or -1.</summary>
    public long LastComplaintAt => Volatile.Read(ref lastComplaintAt);

    /// <summary>Waits for the frame whose bytes have begun to arrive, or else for the end of the log.</summary>
    public LoggedFrame? Next(bool isWritten)
    {
        lock (gate)
        {
            // A version whose lines we do not know must not stall the video.
            while (!hasEnded && !(isWritten && frames.Count > 0) && (Monitor.Wait(gate, TimeSpan.FromSeconds(30)) || !isWritten))
            {
            }

            return frames.TryDequeue(out LoggedFrame? frame) ? frame : null;
        }
    }

    private static long Number(Group digits) => long.TryParse(digits.ValueSpan, CultureInfo.InvariantCulture, out long value) ? value : 0;

    private static FrameFormat? FormatOf(Match frame)
    {
        if (PixelFormat().Match(frame.Groups["format"].Value) is not { Success: true } name)
        {
            return null;
        }

        int bits = name.Groups["bits"].Success ? (int)Number(name.Groups["bits"]) : name.Value == "rgb48le" ? 16 : 8;
        return new FrameFormat((int)Number(frame.Groups["width"]), (int)Number(frame.Groups["height"]), bits)
        {
            Chroma = FrameFormat.ChromaOf(name.Groups["chroma"].Value),
            IsRgb = name.Value.StartsWith("rgb", StringComparison.Ordinal),
            IsFullRange = name.Value.StartsWith("yuvj", StringComparison.Ordinal) || !name.Groups["chroma"].Success,
        };
    }

    [GeneratedRegex(@"n: *\d+ pts: *(?<time>\S+) .* fmt:(?<format>\S+) .* s:(?<width>\d{1,9})x(?<height>\d{1,9}) .* type:. ?(?<rest>.*)")]
    private static partial Regex FrameLine();

    [GeneratedRegex(@"color_(range|space|primaries|trc):(tv|pc|bt709|bt2020|smpte240m|)")]
    private static partial Regex ColorPiece();

    [GeneratedRegex(@"^color_range:[a-z]+ color_space:[-\w]+ color_primaries:[-\w]+ color_trc:[-\w]+$")]
    private static partial Regex ColorLine();

    [GeneratedRegex(@"config in time_base: (\d+)/(\d+), frame_rate: (\d{1,9})/(\d{1,9})")]
    private static partial Regex TimingLine();

    [GeneratedRegex(@"^(?:rgb24|rgb48le|(?:gray|yuvj?(?<chroma>4[124][0124])p)(?:(?<bits>1[026])le)?)$")]
    private static partial Regex PixelFormat();

    [GeneratedRegex(@"^ +Duration: (\d+):(\d+):(\d+)\.(\d\d)")]
    private static partial Regex DurationLine();

    [GeneratedRegex(@"^ +Stream #0:(\d{1,9})[^ ]*: Video: (?:.*?, (\d{1,9})x(\d{1,9})\b)?")]
    private static partial Regex StreamLine();

    [GeneratedRegex(@"^ +Stream #0:(\d{1,9}) -> ")]
    private static partial Regex MappingLine();

    private void Update(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }

    private void Take(FfmpegLine line)
    {
        // The filter writes its lines in pieces, and another thread's complaint can land between them, without its level.
        bool isComplaint = line.IsError || line.IsMark;
        if (MappedStream is null)
        {
            TakeHeader(line.Text);
        }
        else if (FrameLine().Match(line.Text) is { Success: true } frame)
        {
            double seconds = frame.Groups["time"].Value == "NOPTS" ? double.NaN : Number(frame.Groups["time"]) * tick;
            var logged = new LoggedFrame(FormatOf(frame), double.IsFinite(seconds) ? seconds : null);
            isComplaint |= frame.Groups["rest"].Length > 0;
            if (frameCount++ == 0)
            {
                first = logged;
            }
            else
            {
                frames.Enqueue(logged);
            }
        }
        else if (ColorPiece().Matches(line.Text) is { Count: > 0 } pieces)
        {
            isComplaint |= !ColorLine().IsMatch(line.Text);
            foreach (Match piece in pieces)
            {
                TakeColors(piece.Groups[1].Value, piece.Groups[2].Value);
            }
        }
        else if (TimingLine().Match(line.Text) is { Success: true, Groups: var timing })
        {
            tick = (double)Number(timing[1]) / Number(timing[2]);
            Rate = frameCount == 0 && (Number(timing[3]), Number(timing[4])) is ( > 0 and var n, > 0 and var d) ? ((int)n, (int)d) : Rate;
        }

        FirstError ??= line.IsError ? line.Text[..Math.Min(200, line.Text.Length)].TrimEnd('.', ' ') : null;
        lastComplaintAt = isComplaint ? frameCount : lastComplaintAt;
    }

    /// <summary>The first frame waits for its range and its weights. They stand for the whole video.</summary>
    private void TakeColors(string property, string value)
    {
        first = first is not { Format: { } format } ? first : first with
        {
            Format = (property, value) switch
            {
                ("range", "pc" or "tv") => format with { IsFullRange = value == "pc" },
                ("space", "bt709") => format with { Weights = (0.2126, 0.0722) },
                ("space", "bt2020") => format with { Weights = (0.2627, 0.0593) },
                ("space", "smpte240m") => format with { Weights = (0.212, 0.087) },
                _ => format,
            },
        };
        if (property == "space" && first is not null)
        {
            frames.Enqueue(first);
            first = null;
        }
    }

    private void TakeHeader(string text)
    {
        if (DurationLine().Match(text) is { Success: true, Groups: var time })
        {
            Seconds ??= (3600.0 * Number(time[1])) + (60 * Number(time[2])) + Number(time[3]) + (Number(time[4]) / 100.0);
        }
        else if (StreamLine().Match(text) is { Success: true, Groups: var stream } && !Has("(attached pic)") && !Has("(timed thumbnails)"))
        {
            streams.Add(((int)Number(stream[1]), Has("(default)"), Number(stream[2]) * Number(stream[3])));
        }
        else if (MappingLine().Match(text) is { Success: true } mapping)
        {
            MappedStream = (int)Number(mapping.Groups[1]);
        }

        bool Has(string mark) => text.Contains(mark, StringComparison.Ordinal);
    }
}
