using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Paints the changes over a pale grey copy of the actual picture. Changes are the only dark thing in it, and the two hues are
/// Okabe and Ito's vermilion and sky blue, so it reads with any kind of colour vision, and in grey.
/// </summary>
internal static unsafe class DiffPicture
{
    private const uint Outline = 0xFF000000;
    private const int Margin = 3, Thickness = 2;

    // Each maps a luma to a colour, so that text stays legible under the tint.
    private static readonly uint[] Unchanged = Ramp((185, 185, 185), (255, 255, 255)), Tolerated = Ramp((215, 200, 120), (255, 246, 190));
    private static readonly uint[] Changed = Ramp((70, 15, 0), (226, 94, 0)), Moved = Ramp((86, 160, 215), (222, 240, 252));

    /// <summary>The diff, large enough to hold both pictures.</summary>
    public static Picture Draw(PixelPair pair, ChangeMap changes, Box[] regions, ContentMove[] moves, Work work)
    {
        Box actual = pair.WholeActual.Bounds, expected = pair.WholeExpected.Bounds, bounds = actual.Union(expected);

        // A very wide picture against a very tall one would need a canvas that is nearly all empty.
        bounds = bounds.Area > Math.Min(Picture.MaxPixels, (4 * (actual.Area + expected.Area)) + (1 << 22)) ? actual : bounds;
        Picture diff = Picture.Allocate(bounds.Width, bounds.Height, PixelLayout.Rgbx, SampleType.UInt8);
        work.Rows(bounds.Width, bounds.Height, (top, bottom) => Paint(pair, changes, moves, diff, top, bottom));
        foreach (Box region in regions)
        {
            const int Out = Margin + Thickness;
            Box frame = region.Inflate(Out);
            Fill(diff, frame with { Height = Thickness });
            Fill(diff, frame with { Y = frame.Bottom - Thickness, Height = Thickness });
            Fill(diff, frame with { Width = Thickness });
            Fill(diff, frame with { X = frame.Right - Thickness, Width = Thickness });
        }

        return diff;
    }

    /// <summary>Whether a pixel of a diff only shows the pale copy. Nothing else is grey, but for the black outlines.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool IsUnchanged(uint pixel) => (ushort)pixel == (ushort)(pixel >> 8) && pixel != Outline;

    [MethodImpl(Jit.Kernel)]
    private static void Paint(PixelPair pair, ChangeMap changes, ContentMove[] moves, Picture diff, int top, int bottom)
    {
        using var rows = new Scratch<uint>(2L * diff.Width);
        uint* before = rows.Pointer, after = before + diff.Width;
        for (int y = top; y < bottom; y++)
        {
            Span<uint> row = MemoryMarshal.Cast<byte, uint>(diff.RowBytes(y));
            int width = y < pair.WholeActual.Height ? pair.WholeActual.Width : 0, shared = y < pair.Height ? pair.Width : 0;
            for (int x = width; x < row.Length; x++)
            {
                // Stripes stand where the actual picture has nothing.
                row[x] = (x + y) % 12 < 4 ? Changed[255] : Unchanged[255];
            }

            if (width == 0)
            {
                continue;
            }

            SeenPixels.Read(pair.WholeActual, 0, y, width, after);
            if (shared > 0)
            {
                SeenPixels.Read(pair.Expected, 0, y, shared, before);
            }

            for (int x = 0; x < width; x++)
            {
                row[x] = (x < shared && before[x] != after[x] ? Tolerated : Unchanged)[SeenPixels.Luma(after[x])];
            }

            foreach (ContentMove move in moves)
            {
                Tint(row, after, y, move.Box, Moved);
            }

            foreach (ContentMove move in moves)
            {
                Tint(row, after, y, move.Added ?? Regions.Seam(move), Changed);
            }

            ReadOnlySpan<byte> strengths = changes.Row(y);
            for (int x = 0; x < strengths.Length; x++)
            {
                row[x] = strengths[x] == 0 ? row[x] : Changed[SeenPixels.Luma(after[x])];
            }
        }
    }

    private static void Tint(Span<uint> row, uint* pixels, int y, Box box, uint[] ramp)
    {
        for (int x = box.X; y >= box.Y && y < box.Bottom && x < box.Right; x++)
        {
            row[x] = ramp[SeenPixels.Luma(pixels[x])];
        }
    }

    private static void Fill(Picture diff, Box box)
    {
        box = box.Intersect(diff.Bounds);
        for (int y = box.Y; y < box.Bottom && box.Width > 0; y++)
        {
            MemoryMarshal.Cast<byte, uint>(diff.RowBytes(y)).Slice(box.X, box.Width).Fill(Outline);
        }
    }

    private static uint[] Ramp((int R, int G, int B) dark, (int R, int G, int B) light) => [.. Enumerable.Range(0, 256).Select(luma =>
    {
        uint Mix(int from, int to) => (uint)(from + ((to - from) * luma / 255));
        return Mix(dark.R, light.R) | (Mix(dark.G, light.G) << 8) | (Mix(dark.B, light.B) << 16) | 0xFF000000;
    })];
}
