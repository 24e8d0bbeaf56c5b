namespace Akin.IO;

/// <summary>MPEG transport streams: packets of one size that start with G, and are numbered from 0 to 15 within each stream.</summary>
internal static class TransportStream
{
    public const int PacketBytes = 188;

    /// <summary>The bytes from one packet to the next, or null for another format. Those of Blu-ray and camcorders have a prefix.</summary>
    public static int? StrideOf(ReadOnlySpan<byte> start)
    {
        foreach (int stride in (ReadOnlySpan<int>)[PacketBytes, PacketBytes + 4])
        {
            int at = stride - PacketBytes;
            if (start.Length > at + (2 * stride) && start[at] == 'G' && start[at + stride] == 'G' && start[at + (2 * stride)] == 'G')
            {
                return stride;
            }
        }

        return null;
    }

    /// <summary>
    /// Whether the numbers of the video's packets jump only between frames, as they do between joined recordings. The last packet of a
    /// frame shows by its stuffing.
    /// </summary>
    public static bool JumpsOnlyBetweenFrames(Stream file)
    {
        if (StrideOf(file.Peek(4 * PacketBytes)) is not { } stride)
        {
            return false;
        }

        Dictionary<int, (int Number, bool IsStuffed)> videos = [];
        for (var block = new byte[stride]; file.ReadAtLeast(block, stride, throwOnEndOfStream: false) == stride;)
        {
            ReadOnlySpan<byte> packet = block.AsSpan(stride - PacketBytes);
            (int id, int number, bool startsFrame) = (((packet[1] & 0x1F) << 8) | packet[2], packet[3] & 15, (packet[1] & 0x40) != 0);
            bool isStuffed = (packet[3] & 0x20) != 0, isVideo = videos.TryGetValue(id, out (int Number, bool IsStuffed) last);
            if (packet[0] != 'G' || (isVideo && ((number - last.Number) & 15) > 1 && !(startsFrame && last.IsStuffed)))
            {
                return false;
            }

            int payload = Math.Min(PacketBytes, isStuffed ? 5 + packet[4] : 4);
            if (isVideo || (startsFrame && packet[payload..] is [0, 0, 1, >= 0xE0 and <= 0xEF, ..]))
            {
                videos[id] = (number, isStuffed);
            }
        }

        return true;
    }
}
