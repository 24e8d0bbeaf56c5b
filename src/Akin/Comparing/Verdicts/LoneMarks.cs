using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

internal readonly record struct LonePixel(int X, int Y, byte Strength);

/// <summary>
/// Finds a speck of ink that came or went, such as the tail of a comma. Beside a stroke it is no stronger than anti-aliasing. But
/// anti-aliasing changes the strokes around it too, or else keeps the amount of ink, as when one letter moves by part of a pixel.
/// </summary>
/// <remarks>
/// A change is alone if it fits in 3 x 3 blocks, and the two blocks around those are within the tolerance. It is real if it adds or takes
/// away enough luma, both in all and on strokes. A pixel counts half if its stroke is two pixels wide, as the corner of a broad area
/// may seem to be.
/// </remarks>
internal static unsafe class LoneMarks
{
    /// <summary>In levels beyond the tolerance: a quarter of a pixel of black on white.</summary>
    public const int LeastInk = 64;

    // A mark whose strongest pixel is fainter than this would need many pixels, and then other rules see it.
    private const int LeastPeak = 16;

    private const int Side = Swings.Side, Inner = 3 * Side, Reach = 2, Outer = Inner + (2 * Reach);

    /// <summary>The pixels of each mark, in no fixed order.</summary>
    public static List<LonePixel[]> Find(PixelPair pair, FrameEdges frame, Swings swings, byte tolerance, Work work)
    {
        var marks = new List<LonePixel[]>();
        swings.Bands(work, (top, bottom) => Search(pair, frame, swings, top, bottom, tolerance, marks));
        return marks;
    }

    public static void Mark(List<LonePixel[]> marks, ChangeMap changes)
    {
        foreach ((int x, int y, byte strength) in marks.SelectMany(mark => mark))
        {
            changes.Open(y, y + 1);
            changes.Row(y)[x] = Math.Max(changes.Row(y)[x], strength);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Search(
        PixelPair pair, FrameEdges frame, Swings swings, int top, int bottom, byte tolerance, List<LonePixel[]> marks)
    {
        for (int row = top; row < bottom; row++)
        {
            for (int column = swings.Blocks.X, index = swings.IndexOf(column, row); column < swings.Blocks.Right; column++, index++)
            {
                // The mask keeps the bits of each byte that are worth the least peak or more.
                if (((swings.Rises[index] | swings.Falls[index]) & (0x01010101u * (256 - LeastPeak))) != 0
                    && IsAlone(swings, index, tolerance) && swings.PeakAt(index) > tolerance)
                {
                    Weigh(pair, frame, Side * (column - 1), Side * (row - 1), tolerance, marks);
                }
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static bool IsAlone(Swings swings, int index, byte tolerance)
    {
        for (int y = -Swings.Margin; y <= Swings.Margin; y++)
        {
            for (int x = -Swings.Margin; x <= Swings.Margin; x++)
            {
                if (Math.Max(Math.Abs(x), Math.Abs(y)) > 1 && swings.PeakAt(index + (y * swings.Stride) + x) > tolerance)
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(Jit.Kernel)]
    private static void Weigh(PixelPair pair, FrameEdges frame, int left, int top, byte tolerance, List<LonePixel[]> marks)
    {
        uint* expected = stackalloc uint[2 * Outer * Outer], actual = expected + (Outer * Outer);
        for (int y = 0; y < Outer; y++)
        {
            pair.Read(left - Reach, top - Reach + y, Outer, expected + (y * Outer), actual + (y * Outer));
            frame.Excuse(left - Reach, top - Reach + y, Outer, expected + (y * Outer), actual + (y * Outer));
        }

        for (int i = 0; i < 2 * Outer * Outer; i++)
        {
            expected[i] = (uint)SeenPixels.Luma(expected[i]);
        }

        Box inside = new Box(left, top, Inner, Inner).Intersect(pair.Bounds);
        List<LonePixel> pixels = [];
        int all = 0, thin = 0;
        for (int y = inside.Y; y < inside.Bottom; y++)
        {
            for (int x = inside.X; x < inside.Right; x++)
            {
                int at = ((y - top + Reach) * Outer) + x - left + Reach;
                int* before = (int*)expected + at, after = (int*)actual + at;
                int change = *after - *before;

                // Without anti-aliasing, an edge moves by giving a pixel its neighbour's colour.
                if (Math.Abs(change) > tolerance && !(Touches(before, *after) && Touches(after, *before)))
                {
                    all += change;
                    thin += change > 0 ? OnStrokes(before, after) : -OnStrokes(after, before);
                    pixels.Add(new(x, y, (byte)((Math.Abs(change) + 1) / 2)));
                }
            }
        }

        if (Math.Min(Math.Abs(all), Math.Abs(thin) / 2) > LeastInk + tolerance)
        {
            lock (marks)
            {
                marks.Add([.. pixels]);
            }
        }
    }

    private static bool Touches(int* at, int luma) => at[-1] == luma || at[1] == luma || at[-Outer] == luma || at[Outer] == luma;

    /// <summary>The part of a change that lies on a stroke one pixel wide, plus the part on one that is at most two or three.</summary>
    private static int OnStrokes(int* dark, int* light)
    {
        int sum = 0;
        for (int across = 1, down = Outer; across <= Reach; across++, down += Outer)
        {
            int valley = Math.Max(Math.Min(dark[-across], dark[across]), Math.Min(dark[-down], dark[down])) - *dark;
            int ridge = *light - Math.Min(Math.Max(light[-across], light[across]), Math.Max(light[-down], light[down]));
            sum += Math.Clamp(Math.Max(valley, ridge), 0, *light - *dark);
        }

        return sum;
    }
}
