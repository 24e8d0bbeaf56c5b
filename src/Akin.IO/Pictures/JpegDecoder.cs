using Akin.Imaging;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>JPEG, and the several JPEGs of an MPO file (CIPA DC-007), such as the two views of a stereo camera.</summary>
internal sealed class JpegDecoder : FrameDecoder
{
    private const int EntryBytes = 16, Preview = 1, MultiFrame = 2;

    private readonly byte[] file;
    private readonly List<long> starts = [0];

    public JpegDecoder(byte[] file)
    {
        this.file = file;
        try
        {
            FindLaterPictures();
        }
        catch (InvalidDataException)
        {
            // Editors keep an index whose pictures they have dropped. Damage to the first picture shows when it is decoded.
        }
    }

    public override int Count => starts.Count;

    public override StoredFrame Decode(int index)
    {
        ReadOnlySpan<byte> jpeg = From(starts[index]) is [0xFF, 0xD8, ..] rest ? rest : throw InputFile.CutOff();
        JpegIntegrity.Check(jpeg);
        return new StoredFrame(Codecs.Decode(jpeg, PictureFormat.Jpeg))
        {
            Profile = Codecs.ProfileOf(jpeg, PictureFormat.Jpeg) ?? (index > 0 ? Codecs.ProfileOf(file, PictureFormat.Jpeg) : null),
        };
    }

    public override Box? BoundsIfSound()
    {
        if (Count > 1)
        {
            return null;
        }

        JpegIntegrity.Check(file);
        return Codecs.HeaderOf(file, PictureFormat.Jpeg)?.Bounds;
    }

    private ReadOnlySpan<byte> From(long start) => file.AsSpan((int)Math.Min(start, file.Length));

    private void FindLaterPictures()
    {
        const byte App2 = 0xE2, StartOfScan = 0xDA;
        for (long at = 2; Part(file, at, 2) is [0xFF, var marker and not StartOfScan]; at += 2 + Number(file, at + 2, 2, bigEndian: true))
        {
            ReadOnlySpan<byte> body = Part(file, at + 4, Number(file, at + 2, 2, bigEndian: true) - 2);
            if (marker == App2 && body.StartsWith("MPF\0"u8))
            {
                ReadIndex(new TiffDirectory(body[4..].ToArray()), at + 8);
                return;
            }
        }
    }

    /// <summary>Phones list previews, gain maps and depth maps too. A picture of no stated kind counts if it is like the first.</summary>
    private void ReadIndex(TiffDirectory index, long origin)
    {
        ReadOnlySpan<byte> entries = index.Bytes(TiffTag.MultiPictureEntries).Span;
        for (int at = EntryBytes; at + EntryBytes <= entries.Length; at += EntryBytes)
        {
            long kind = (Number(entries, at, 4, index.BigEndian) >> 16) & 0xFF;
            long start = origin + Number(entries, at + 8, 4, index.BigEndian);
            if (kind == MultiFrame || (kind != Preview && From(start) is [0xFF, 0xD8, ..] && Form(From(start)) == Form(file)))
            {
                starts.Add(start);
            }
        }

        // Only the first may carry the orientation.
        static (int, int, int)? Form(ReadOnlySpan<byte> jpeg) => Codecs.HeaderOf(jpeg, PictureFormat.Jpeg) is { Bounds: var box } header
            ? (Math.Min(box.Width, box.Height), Math.Max(box.Width, box.Height), header.Channels)
            : null;
    }
}
