using System.Globalization;
using System.Text.RegularExpressions;

namespace Akin.IO;

/// <summary>
/// Finds the first damaged frame in the log of an <see cref="Inspection"/>. What a complaint says does not matter, only who makes it
/// and when. The demuxer's lie in order among its packets, and the decoder's among its frames, even where the two run on threads
/// of their own.
/// </summary>
/// <param name="stream">The number of the video stream.</param>
/// <param name="mayHaveJoints">Whether the container could be whole recordings, one after another.</param>
internal sealed partial class DamageEvidence(int stream, Lazy<bool> mayHaveJoints)
{
    private const long NoTime = long.MinValue;

    // The most frames that a decoder holds back to put them in order.
    private const int Reordering = 16;

    private readonly List<Packet> packets = [];
    private readonly List<long> frameTimes = [];
    private readonly List<int> marked = [];
    private readonly HashSet<string> habits = [];
    private readonly Dictionary<string, string> firstAddresses = [];
    private string? demuxer;
    private bool isProbing = true, mayRestart;
    private int? demuxerFaultAt, decoderFaultAt;

    public bool HasEnded { get; private set; }

    public int Frames => frameTimes.Count;

    /// <summary>Whether nothing further on can change the answer.</summary>
    public bool IsSettled => Frames > Math.Min(decoderFaultAt ?? int.MaxValue, demuxerFaultAt ?? int.MaxValue) + (2L * Reordering);

    /// <summary>Whether a packet is in doubt whose frame has not come yet.</summary>
    public bool HasOpenDoubt => demuxerFaultAt is not null || marked.Count > 0;

    /// <summary>Whether frames have the times of later packets, as reordered ones do in AVI. Counts are then short already.</summary>
    private bool TimesLag => Frames > 0 && packets.Count > 2 && packets[2].Shown == frameTimes[0] && packets[0].Shown == packets[0].Decoded;

    /// <summary>Takes a line of the log, or null at its end.</summary>
    public void Take(string? text)
    {
        if (text is null)
        {
            HasEnded = true;
            return;
        }

        var line = FfmpegLine.Parse(text);
        if (!isProbing && line.Address != demuxer)
        {
            firstAddresses.TryAdd(line.Source, line.Address);
        }

        if (PacketLine().Match(line.Text) is { Success: true, Groups: var fields })
        {
            demuxer ??= line.Address;
            TakePacket(fields);
        }
        else if (FrameLine().Match(line.Text) is { Success: true } frame)
        {
            frameTimes.Add(Time(frame.Groups[1]));
        }
        else if (isProbing && line.Text.StartsWith("Input #0", StringComparison.Ordinal))
        {
            (isProbing, mayRestart) = (false, true);
        }
        else if (line.IsError || (line.IsMark && !line.Text.Contains("packet", StringComparison.OrdinalIgnoreCase)))
        {
            TakeComplaint(line);
        }
    }

    /// <summary>How many frames are good, or null if no damage is known so far.</summary>
    /// <param name="packetsBeforeLoss">Where the container has lost packets, if it has.</param>
    /// <param name="isCut">Whether the container ends early.</param>
    public long? GoodFrames(long? packetsBeforeLoss, bool isCut)
    {
        while (marked.Count > 0 && IsJoint(marked[0]))
        {
            marked.RemoveAt(0);
        }

        // A hole starts inside the last packet before it.
        long?[] doubts =
        [
            demuxerFaultAt - 1,
            packetsBeforeLoss <= packets.Count || HasEnded ? packetsBeforeLoss - (TimesLag ? 0 : 1) : null,
            marked.Count > 0 ? marked[0] : null,
            isCut && HasEnded ? packets.Count - 1 : null,
        ];
        return new[] { doubts.Min() is { } first ? FramesBefore((int)Math.Clamp(first, 0, packets.Count)) : null, DecodedWell() }.Min();
    }

    private static long Time(Group text) => long.TryParse(text.ValueSpan, CultureInfo.InvariantCulture, out long time) ? time : NoTime;

    [GeneratedRegex(@"read_frame_internal stream=(\d+), pts=(\S+), dts=(\S+), size=(\d+), duration=\S+, flags=(\d+)")]
    private static partial Regex PacketLine();

    [GeneratedRegex(@"decoder -> (?:.* best_effort_ts|pts):(\S+)")]
    private static partial Regex FrameLine();

    [GeneratedRegex("(?:0x)?[0-9a-fA-F]*[0-9][0-9a-fA-F]*")]
    private static partial Regex Numbers();

    private void TakePacket(GroupCollection fields)
    {
        const int KeyFlag = 1, CorruptFlag = 2;
        if (Time(fields[1]) != stream || Time(fields[4]) == 0)
        {
            return;
        }

        long flags = Time(fields[5]), shown = Time(fields[2]), decoded = Time(fields[3]);
        var packet = new Packet(shown == NoTime ? decoded : shown, decoded, Time(fields[4]), (flags & KeyFlag) != 0);

        // Some demuxers seek to the end to find the duration, and then start again.
        if (mayRestart && packets.Count > 0 && (packet.Shown, packet.Bytes) == (packets[0].Shown, packets[0].Bytes))
        {
            packets.Clear();
            marked.Clear();
            demuxerFaultAt = null;
        }

        if ((flags & CorruptFlag) != 0 && (Frames > 0 || packet.IsKey || packets.Exists(earlier => earlier.IsKey)))
        {
            marked.Add(packets.Count);
        }

        mayRestart = false;
        packets.Add(packet);
    }

    private void TakeComplaint(FfmpegLine line)
    {
        bool isOwn = line.Source.Length == 0 || line.Source.StartsWith("dec:", StringComparison.Ordinal) || line.Source.Contains('#');
        if (line.Address == demuxer || line.Source.StartsWith("in#", StringComparison.Ordinal))
        {
            // Complaints about the header come before any packet.
            demuxerFaultAt ??= packets.Count > 0 ? packets.Count : null;
        }
        else if (isProbing || line.Source is "NULL" or "null" || (!isOwn && firstAddresses[line.Source] != line.Address))
        {
            // A decoder that probes, and a parser of the decoder's name, only say early what the decoder will say in its turn.
        }
        else if (isOwn)
        {
            // A recording that starts between two key frames fails until its first frame.
            decoderFaultAt ??= Frames > 0 || packets is [{ IsKey: true }, ..] ? Frames : null;
        }
        else if (Frames == 0)
        {
            // What a decoder says of the first frame, and still decodes it, it may say of all: a webcam's private fields, for example.
            habits.Add(Numbers().Replace(line.Text, ""));
        }
        else if (!habits.Contains(Numbers().Replace(line.Text, "")))
        {
            decoderFaultAt ??= Frames;
        }
    }

    /// <summary>Damage often shows only in the packet after its start, so the last that was decoded is doubted too.</summary>
    private long? DecodedWell()
    {
        if (decoderFaultAt is not { } frames)
        {
            return null;
        }

        // Where frames are reordered, one comes out when the packet is decoded whose time of decoding is its time of showing.
        int last = frames > 0 ? packets.FindLastIndex(packet => packet.Decoded == frameTimes[frames - 1]) : -1;
        return last < 0 || TimesLag ? frames
            : packets.Exists(packet => packet.Shown != packet.Decoded) ? Math.Clamp(FramesBefore(last) ?? frames, frames - 1, frames)
            : frames - 1;
    }

    /// <summary>Where two recordings are joined, a packet is marked though nothing is lost: a key frame follows, without a gap.</summary>
    private bool IsJoint(int index)
    {
        for (int i = Math.Max(index, 2); i <= index + 2 && i < packets.Count; i++)
        {
            if (IsGap(packets[i - 2].Decoded, packets[i - 1].Decoded, packets[i].Decoded))
            {
                return false;
            }

            if (packets[i].IsKey && i > index)
            {
                return mayHaveJoints.Value;
            }
        }

        return false;
    }

    /// <summary>The frames that are shown before any that needs this packet or a later one, or null if more may come.</summary>
    private long? FramesBefore(int doubted)
    {
        Dictionary<long, int> times = packets.Take(doubted).CountBy(packet => packet.Shown).ToDictionary();
        int count = 0;
        while (count < Frames && times.GetValueOrDefault(frameTimes[count]) > 0)
        {
            times[frameTimes[count++]]--;
        }

        if (!HasEnded && (count == Frames || doubted + 2 >= packets.Count))
        {
            return null;
        }

        // Without times that match, only the count is left. Frames that were decoded early may be shown after some that are lost.
        long lastDecoded = doubted > 0 ? packets[doubted - 1].Decoded : 0;
        for (int i = Math.Max(2, count - Reordering); i < count; i++)
        {
            if (frameTimes[i] > lastDecoded && IsGap(frameTimes[i - 2], frameTimes[i - 1], frameTimes[i]))
            {
                return i;
            }
        }

        return count > 0 ? count : Math.Max(0, doubted - 2);
    }

    private static bool IsGap(long before, long last, long next) =>
        before != NoTime && last > before && (double)next - last > 1.5 * ((double)last - before);

    private readonly record struct Packet(long Shown, long Decoded, long Bytes, bool IsKey);
}
