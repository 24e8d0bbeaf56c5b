using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Akin.Compute;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>The packed pixels of the still picture or of one frame: where their pieces lie in the file, and the frame's fcTL.</summary>
internal sealed record PngPart(byte[]? Control)
{
    public List<(long At, int Length)> Pieces { get; } = [];
}

/// <summary>One walk over a PNG's chunks, which checks their checksums and keeps no pixels.</summary>
internal sealed class PngChunks
{
    private const int BlockBytes = 1 << 16, LongestKept = 1 << 24;

    private readonly Dictionary<string, byte[]> kept = [];
    private string? damaged;

    public PngChunks(Stream stream)
    {
        Span<byte> start = stackalloc byte[16];
        stream.ReadExactly(start);
        IsApple = start.EndsWith("CgBI"u8);
        if (!start.StartsWith((ReadOnlySpan<byte>)[0x89, .. "PNG\r\n\x1A\n"u8]) || !(IsApple || start.EndsWith("\0\0\0\rIHDR"u8)))
        {
            throw new InvalidDataException("It is a PNG with a damaged start, as after a transfer in text mode. Copy it again.");
        }

        stream.Position -= 8;
        using var block = new Scratch<byte>(BlockBytes);
        for (long left = stream.Remaining(); ReadChunk(stream, ref left, block.Span) != "IEND";)
        {
        }

        RequireData(Still, Width, Height);
        if (damaged is not null)
        {
            throw new InvalidDataException($"It is damaged: the checksum of its {damaged} chunk is wrong. Copy or save it again.");
        }
    }

    public int Width { get; private set; }

    public int Height { get; private set; }

    public int Depth { get; private set; }

    public PngColorType ColorType { get; private set; }

    public bool IsInterlaced { get; private set; }

    /// <summary>Whether Xcode has rewritten it for iOS: bare deflate data, blue first, and colours multiplied by alpha.</summary>
    public bool IsApple { get; }

    public int Channels => ColorType switch { PngColorType.Rgb => 3, PngColorType.GrayAlpha => 2, PngColorType.Rgba => 4, _ => 1 };

    public PngPart Still { get; private set; } = new(Control: null);

    /// <summary>The frames of an animation. The still picture may be the first of them.</summary>
    public List<PngPart> Frames { get; } = [];

    /// <summary>The data of a small chunk that bears on the pixels. A colour chunk with a wrong checksum is there, but empty.</summary>
    public byte[]? this[string name] => kept.GetValueOrDefault(name);

    /// <summary>Holds a size to what the data could unpack to, before memory is taken for it.</summary>
    public void RequireData(PngPart part, long width, long height)
    {
        long bytes = 0;
        foreach ((_, int length) in part.Pieces)
        {
            bytes += length;
        }

        if (bytes == 0 || bytes * DeflateRatio < width * height * Channels * Depth / 8)
        {
            throw TooFewPixels();
        }
    }

    private string ReadChunk(Stream stream, ref long left, Span<byte> block)
    {
        stream.ReadExactly(block[..8]);
        long length = BinaryPrimitives.ReadUInt32BigEndian(block), at = stream.Position;
        string name = block[4..8].SequenceEqual("IDAT"u8) ? "IDAT" : Encoding.Latin1.GetString(block[4..8]);
        if ((left -= 12 + length) < 0 || length > int.MaxValue)
        {
            throw InputFile.CutOff();
        }

        bool isColor = name is "iCCP" or "cICP" or "sRGB" or "cHRM" or "gAMA";
        bool isKept = isColor || name is "IHDR" or "PLTE" or "tRNS" or "eXIf" or "acTL" or "fcTL";
        if (!isKept && name is not ("IDAT" or "fdAT"))
        {
            // The first letter is small if a reader may pass over the chunk.
            stream.Position += length + 4;
            return name is [>= 'a' and <= 'z', ..] or "IEND" or "CgBI"
                ? name
                : throw new InvalidDataException("It is a damaged or unusual PNG: it has a chunk of an unknown kind. Save it again.");
        }

        var crc = new Crc32();
        crc.Append(block[4..8]);
        byte[] data = isKept && length <= LongestKept ? new byte[length] : [];
        for (long rest = length; rest > 0;)
        {
            Span<byte> piece = data.Length > 0 ? data : block[..(int)Math.Min(rest, block.Length)];
            stream.ReadExactly(piece);
            crc.Append(piece);
            rest -= piece.Length;
        }

        stream.ReadExactly(block[..4]);
        if (BinaryPrimitives.ReadUInt32BigEndian(block) != crc.GetCurrentHashAsUInt32())
        {
            (data, damaged) = isColor ? ([], damaged) : (data, damaged ?? name);
        }

        Take(name, data, at, (int)length);
        return name;
    }

    private void Take(string name, byte[] data, long at, int length)
    {
        const int SequenceBytes = 4;
        switch (name)
        {
            case "IDAT":
                if (Still.Pieces.Count == 0 && Frames.Count > 0)
                {
                    Still = Frames[0];
                }

                Still.Pieces.Add(Width > 0 ? (at, length) : throw TooFewPixels());
                break;
            case "fcTL" when kept.ContainsKey("acTL"): Frames.Add(new PngPart(data)); break;
            case "fdAT" when Frames.Count > 0 && !ReferenceEquals(Frames[^1], Still) && length >= SequenceBytes:
                Frames[^1].Pieces.Add((at + SequenceBytes, length - SequenceBytes));
                break;
            case "IHDR" when Width == 0: ReadHeader(data); break;
            default: kept.TryAdd(name, data); break;
        }
    }

    private void ReadHeader(ReadOnlySpan<byte> header)
    {
        long width = Number(header, 0, 4, bigEndian: true), height = Number(header, 4, 4, bigEndian: true);
        StoredPicture.RequireSize(width, height);
        ReadOnlySpan<byte> form = Part(header, 8, 5);
        (Width, Height, Depth, ColorType, IsInterlaced) = ((int)width, (int)height, form[0], (PngColorType)form[1], form[4] == 1);
        if (form is not [_, _, 0, 0, 0 or 1] || (ColorType, Depth) is not (
            (PngColorType.Gray or PngColorType.Palette, 1 or 2 or 4 or 8)
            or (PngColorType.Gray or PngColorType.Rgb or PngColorType.GrayAlpha or PngColorType.Rgba, 8 or 16)))
        {
            throw new InvalidDataException("It is a damaged PNG: its header names a depth, colour type or method that PNG does not have.");
        }
    }
}

internal enum PngColorType
{
    Gray = 0,
    Rgb = 2,
    Palette = 3,
    GrayAlpha = 4,
    Rgba = 6,
}
