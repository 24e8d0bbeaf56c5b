using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Turns the packed data of a PNG into pixels, row by row: unpack, undo the filter, expand to whole samples.</summary>
internal sealed unsafe class PngPixels
{
    // Adam7: where each pass starts, and its steps across and down.
    private static readonly (int X, int Y, int Across, int Down)[] Passes =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly Stream stream;
    private readonly PngChunks png;

    /// <summary>The pixel for each value, where a palette, a clear grey or a depth under 8 bits calls for looking up.</summary>
    private readonly byte[]? table;

    /// <summary>The stored bytes of the one colour that is clear.</summary>
    private readonly byte[]? clearColor;

    public PngPixels(Stream stream, PngChunks png)
    {
        (this.stream, this.png, SampleType) = (stream, png, png.Depth == 16 ? SampleType.UInt16 : SampleType.UInt8);
        byte[]? clear = png["tRNS"];
        if (png.ColorType == PngColorType.Palette)
        {
            Layout = PixelLayout.Rgba;
            byte[] palette = png["PLTE"] ?? throw new InvalidDataException("It is a damaged PNG: its palette is missing. Save it again.");
            table = PaletteTable(palette, clear ?? []);
            return;
        }

        bool isKeyed = png.Channels is 1 or 3 && clear?.Length >= 2 * png.Channels;
        Layout = StoredPicture.LayoutOf(png.Channels + (isKeyed ? 1 : 0));
        if (png.Depth < 8)
        {
            table = GrayTable(png.Depth, isKeyed ? clear![1] : null);
        }
        else if (isKeyed)
        {
            clearColor = png.Depth == 16 ? clear![..(2 * png.Channels)] : png.Channels == 1 ? [clear![1]] : [clear![1], clear[3], clear[5]];
        }
    }

    public PixelLayout Layout { get; }

    public SampleType SampleType { get; }

    /// <summary>Decodes a part of the given size, or just its first row.</summary>
    public Picture Decode(PngPart part, int width, int height, bool firstRowOnly = false)
    {
        Picture picture = Picture.Allocate(width, firstRowOnly ? 1 : height, Layout, SampleType);
        int pixelBits = png.Channels * png.Depth, pixelBytes = Layout.Channels() * SampleType.Bytes();
        int RowBytes(int pixels) => (int)((((long)pixels * pixelBits) + 7) / 8);

        using var inflater = new Inflater(Reader(part), isWrapped: !png.IsApple, 1 + RowBytes(width));
        using Scratch<byte> even = new(RowBytes(width)), odd = new(RowBytes(width));
        using var sparse = new Scratch<byte>(png.IsInterlaced ? width * pixelBytes : 0);
        foreach ((int left, int top, int across, int down) in png.IsInterlaced ? Passes : [(0, 0, 1, 1)])
        {
            int pixels = (width - left + across - 1) / across, bytes = RowBytes(pixels);
            byte* row = even.Pointer, above = odd.Clear().Pointer;
            for (int y = top; y < height && pixels > 0; y += down)
            {
                ReadOnlySpan<byte> stored = inflater.Take(1 + bytes);
                int filter = stored.Length > bytes ? stored[0] : throw Integrity.TooFewPixels();
                PngFilters.Undo(filter, stored[1..], above, row, (pixelBits + 7) / 8);
                Span<byte> target = picture.RowBytes(y), expanded = across == 1 ? target : sparse.Span[..(pixels * pixelBytes)];
                Expand(new ReadOnlySpan<byte>(row, bytes), expanded, pixelBytes);
                for (int x = 0; across > 1 && x < pixels; x++)
                {
                    expanded.Slice(x * pixelBytes, pixelBytes).CopyTo(target[((left + (x * across)) * pixelBytes)..]);
                }

                if (firstRowOnly)
                {
                    return picture;
                }

                byte* done = row;
                row = above;
                above = done;
            }
        }

        return inflater.Take(1).IsEmpty
            ? picture
            : throw new InvalidDataException("It is damaged: it holds more pixels than its header says. Copy or save it again.");
    }

    /// <summary>An index past the palette is black, as in browsers.</summary>
    private static byte[] PaletteTable(ReadOnlySpan<byte> palette, ReadOnlySpan<byte> alphas)
    {
        var table = new byte[4 * 256];
        for (int i = 0; i < 256; i++)
        {
            (3 * (i + 1) <= palette.Length ? palette.Slice(3 * i, 3) : []).CopyTo(table.AsSpan(4 * i));
            table[(4 * i) + 3] = i < alphas.Length ? alphas[i] : byte.MaxValue;
        }

        return table;
    }

    private static byte[] GrayTable(int depth, int? clear)
    {
        int white = (1 << depth) - 1, channels = clear is null ? 1 : 2;
        var table = new byte[channels << depth];
        for (int value = 0; value <= white; value++)
        {
            table[((value + 1) * channels) - 1] = value == clear ? byte.MinValue : byte.MaxValue;
            table[value * channels] = (byte)(value * 255 / white);
        }

        return table;
    }

    [MethodImpl(Jit.Kernel)]
    private static void LookUp<TPixel>(ReadOnlySpan<byte> row, int depth, ReadOnlySpan<byte> table, Span<byte> target)
        where TPixel : unmanaged
    {
        ReadOnlySpan<TPixel> colors = MemoryMarshal.Cast<byte, TPixel>(table);
        Span<TPixel> pixels = MemoryMarshal.Cast<byte, TPixel>(target);
        for (int x = 0; depth == 8 && x < pixels.Length; x++)
        {
            pixels[x] = colors[row[x]];
        }

        for (int x = 0, bit = 0, mask = (1 << depth) - 1; depth < 8 && x < pixels.Length; x++, bit += depth)
        {
            pixels[x] = colors[(row[bit >> 3] >> (8 - depth - (bit & 7))) & mask];
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void AddAlpha(ReadOnlySpan<byte> row, ReadOnlySpan<byte> clear, Span<byte> target, int pixelBytes)
    {
        for (int from = 0, to = 0; from < row.Length; from += clear.Length, to += pixelBytes)
        {
            int difference = 0, i = 0;
            for (; i < clear.Length; i++)
            {
                difference |= clear[i] ^ (target[to + i] = row[from + i]);
            }

            for (; i < pixelBytes; i++)
            {
                target[to + i] = difference == 0 ? byte.MinValue : byte.MaxValue;
            }
        }
    }

    private static void UndoApple(Span<byte> row, int channels)
    {
        for (int i = 0; i < row.Length; i += channels)
        {
            (row[i], row[i + 2]) = (row[i + 2], row[i]);
            for (int c = 0, alpha = channels == 4 ? row[i + 3] : 255; c < 3 && alpha is > 0 and < 255; c++)
            {
                row[i + c] = (byte)Math.Min(255, ((row[i + c] * 255) + (alpha / 2)) / alpha);
            }
        }
    }

    private void Expand(ReadOnlySpan<byte> row, Span<byte> target, int pixelBytes)
    {
        switch (table, pixelBytes)
        {
            case (not null, 1): LookUp<byte>(row, png.Depth, table, target); return;
            case (not null, 2): LookUp<ushort>(row, png.Depth, table, target); return;
            case (not null, _): LookUp<uint>(row, png.Depth, table, target); return;
            case (null, _) when clearColor is not null: AddAlpha(row, clearColor, target, pixelBytes); break;
            default: row.CopyTo(target); break;
        }

        ByteOrder.Convert(target, SampleType.Bytes(), bigEndian: true);
        if (png is { IsApple: true, Depth: 8, Channels: >= 3 })
        {
            UndoApple(target, pixelBytes);
        }
    }

    /// <summary>Reads the pieces of a part as if they were one.</summary>
    private Func<Span<byte>, int> Reader(PngPart part)
    {
        int next = 0, left = 0;
        return buffer =>
        {
            while (left == 0 && next < part.Pieces.Count)
            {
                (stream.Position, left) = part.Pieces[next++];
            }

            int count = Math.Min(left, buffer.Length);
            stream.ReadExactly(buffer[..count]);
            left -= count;
            return count;
        };
    }
}
