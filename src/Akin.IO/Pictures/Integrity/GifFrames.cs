using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>Finds the frames of a GIF, and checks that a frame's codes cover its pixels. A cut counts as one more frame.</summary>
internal sealed class GifFrames
{
    private const byte Extension = 0x21, Frame = 0x2C, Trailer = 0x3B;

    private readonly byte[] file;
    private readonly List<long> starts = [];

    public GifFrames(byte[] file)
    {
        this.file = file;
        RequireDecodable("GIF", Number(file, 6, 2), Number(file, 8, 2), 1 << 26);
        long at = 13 + PaletteBytes(Number(file, 10, 1));
        try
        {
            while (at < file.Length && file[at] is Extension or Frame && starts.Count <= FrameDecoder.MaxFrames)
            {
                long start = at;
                at = CopyBlocks(file[at] == Frame ? CodesOf(at) + 1 : at + 2, Stream.Null);
                if (file[start] == Frame)
                {
                    starts.Add(start);
                }
            }

            // Some writers leave out the trailer, or put padding before it.
            bool isWhole = starts.Count > 0 && file.AsSpan((int)at).TrimStart(default(byte)) is [] or [Trailer, ..];
            Count = starts.Count + (isWhole ? 0 : 1);
        }
        catch (InvalidDataException)
        {
            Count = starts.Count + 1;
        }
    }

    public int Count { get; }

    public void Check(int index)
    {
        long at = index < starts.Count ? starts[index] : throw InputFile.CutOff();
        using var codes = new MemoryStream();
        CopyBlocks(CodesOf(at) + 1, codes);
        long pixels = Number(file, at + 5, 2) * Number(file, at + 7, 2);
        if (Lzw.DecodedLength(codes.GetBuffer().AsSpan(0, (int)codes.Length), file[CodesOf(at)], tiff: false) < pixels)
        {
            throw TooFewPixels();
        }
    }

    private static int PaletteBytes(long flags) => (flags & 0x80) == 0 ? 0 : 6 << (int)(flags & 7);

    private long CodesOf(long frame) => frame + 10 + PaletteBytes(Number(file, frame + 9, 1));

    private long CopyBlocks(long at, Stream target)
    {
        for (long length; (length = Number(file, at++, 1)) > 0; at += length)
        {
            target.Write(Part(file, at, length));
        }

        return at;
    }
}
