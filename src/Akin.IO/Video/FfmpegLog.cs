using System.Globalization;
using System.Text.RegularExpressions;

namespace Akin.IO;

/// <summary>
/// Follows what ffmpeg says while it decodes. It exits with 0 from a cut-off file and quietly rescales frames of another size, so only
/// its log tells. The showinfo filter logs each frame before it is passed on, which puts a frame number to every complaint.
/// </summary>
internal sealed partial class FfmpegLog
{
    // How far the reading of packets may run ahead of the decoded frames.
    private const int DecoderDelay = 32;

    private readonly object gate = new();
    private readonly Thread reader;
    private long frames;
    private long? damagedAt, lastBadPacket;
    private bool hasEnded, isUnreadable, endsEarly;
    private string? size;
    private (long Frame, string Size)? resized;

    public FfmpegLog(StreamReader log, string input)
    {
        reader = new Thread(() =>
        {
            using (log)
            {
                while (log.ReadLine() is { } line)
                {
                    Update(() => Take(line.Replace(input + ": ", "", StringComparison.Ordinal)));
                }
            }

            Update(() => hasEnded = true);
        })
        { IsBackground = true };
        reader.Start();
    }

    public string? FirstError { get; private set; }

    public double? Seconds { get; private set; }

    /// <summary>How many frames came out before the decoder first met damage, if it has.</summary>
    public long? DamagedAt
    {
        get
        {
            lock (gate)
            {
                // A bad packet in the middle is often only the joint of two recordings. At the end, it is a cut.
                return damagedAt ?? (!hasEnded ? null : frames - lastBadPacket <= DecoderDelay ? lastBadPacket : endsEarly ? frames : null);
            }
        }
    }

    public void WaitForEnd() => reader.Join();

    /// <summary>The true size of a frame that has come out, if it is the first to differ from those before it.</summary>
    public string? NewSizeAt(long frame)
    {
        lock (gate)
        {
            while (frames <= frame && !hasEnded && !isUnreadable)
            {
                // A version whose lines we do not know must not stall the video.
                isUnreadable = !Monitor.Wait(gate, TimeSpan.FromSeconds(10));
            }

            return resized?.Frame <= frame ? resized.Value.Size : null;
        }
    }

    [GeneratedRegex(@"^\[Parsed_showinfo[^\]]*\] \[info\] n: *\d+ .* s:(\d+)x(\d+) ")]
    private static partial Regex FrameLine();

    [GeneratedRegex(@"^\[info\] +Duration: ([0-9]+):([0-9]+):([0-9]+\.[0-9]+)")]
    private static partial Regex DurationLine();

    [GeneratedRegex(@"^(?:\[[^\]]* @ [^\]]*\] )*\[(warning|error|fatal)\] (.*)")]
    private static partial Regex Complaint();

    // Many errors are harmless, such as those about a webcam's private fields. These mean that pixels were lost.
    [GeneratedRegex("error while decoding|decoding error|error submitting packet|corrupt decoded frame", RegexOptions.IgnoreCase)]
    private static partial Regex LostPixels();

    [GeneratedRegex("partial file|ended prematurely")]
    private static partial Regex EarlyEnd();

    private void Update(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }

    private void Take(string line)
    {
        if (FrameLine().Match(line) is { Success: true } frame)
        {
            string current = $"{frame.Groups[1]} x {frame.Groups[2]}";
            resized ??= (size ??= current) == current ? null : (frames, current);
            frames++;
        }
        else if (DurationLine().Match(line) is { Success: true } duration)
        {
            Seconds ??= duration.Groups.Values.Skip(1)
                .Aggregate(0.0, (sum, part) => (60 * sum) + double.Parse(part.Value, CultureInfo.InvariantCulture));
        }
        else if (Complaint().Match(line) is { Success: true } complaint)
        {
            string text = complaint.Groups[2].Value;
            FirstError ??= complaint.Groups[1].Value == "warning" ? null : text[..Math.Min(200, text.Length)].TrimEnd('.', ' ');
            endsEarly |= EarlyEnd().IsMatch(text);

            // A recording that starts between two key frames has errors before its first frame.
            if (frames > 0 && (LostPixels().IsMatch(text) || EarlyEnd().IsMatch(text)))
            {
                damagedAt ??= frames - lastBadPacket <= DecoderDelay ? lastBadPacket : frames;
            }
            else if (frames > 0 && text.Contains("corrupt input packet", StringComparison.Ordinal))
            {
                lastBadPacket = frames;
            }
        }
    }
}
