using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Sums linear light over rectangles, from summed-area tables of which only a running row exists. The row moves down a band of the
/// picture, and each rectangle samples it at its corners as they pass. Between pixels a table is bilinear, so sub-pixel corners are
/// exact. Bands have tables of their own, with entries only near corners and no light from columns that no rectangle covers.
/// </summary>
/// <remarks>Sums are whole numbers under 2^20 x 16² x 2^29 pixels = 2^57, so the order of the bands does not matter.</remarks>
internal static unsafe class LightSums
{
    /// <summary>The light of a white pixel.</summary>
    public const int White = 1 << 20;

    private const int BandHeight = 8, Steps = FineBox.Steps, BandSteps = BandHeight * Steps;

    // For red, green and blue in turn, each level's light in that channel's own element.
    private static readonly Vector256<long>[] Light = [.. Enumerable.Range(0, 3 * 256).Select(i =>
        Vector256<long>.Zero.WithElement(i / 256, (long)Math.Round(White * Decode(i % 256 / 255.0))))];

    /// <summary>What a column is to a band's table.</summary>
    private enum Use : byte
    {
        None,
        Summed,
        Sampled,
    }

    /// <summary>
    /// For each rectangle, the red, green and blue of the expected picture, then of the actual, times 16² for each pixel.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static Scratch<long> Of(PixelPair pair, UnequalCells unequal, FineBox* boxes, int count, Work work)
    {
        // A counting sort lists the rectangles of each band.
        int bands = (pair.Height + BandHeight - 1) / BandHeight;
        int[] starts = new int[bands + 2];
        for (int i = 0; i < count; i++)
        {
            for (int band = boxes[i].Top / BandSteps; band <= (boxes[i].Bottom - 1) / BandSteps; band++)
            {
                starts[band + 2]++;
            }
        }

        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] += starts[i - 1];
        }

        using var members = new Scratch<int>(starts[^1]);
        for (int i = 0; i < count; i++)
        {
            for (int band = boxes[i].Top / BandSteps; band <= (boxes[i].Bottom - 1) / BandSteps; band++)
            {
                members[starts[band + 1]++] = i;
            }
        }

        Scratch<long> sums = new Scratch<long>(6L * count).Clear();
        work.Bands(bands, 4, (first, end) =>
        {
            for (int band = first; band < end; band++)
            {
                if (starts[band + 1] > starts[band])
                {
                    bool equal = !unequal.Row(band * BandHeight / UnequalCells.Side).Contains(true);
                    SumBand(pair, band * BandHeight, equal, boxes, members.Span[starts[band]..starts[band + 1]], sums.Pointer);
                }
            }
        });
        return sums;
    }

    [MethodImpl(Jit.Kernel)]
    private static void SumBand(PixelPair pair, int top, bool equal, FineBox* boxes, ReadOnlySpan<int> members, long* sums)
    {
        int width = pair.Width, bottom = Math.Min(pair.Height, top + BandHeight);
        using var runMemory = new Scratch<Run>(4L * members.Length);
        using var pixels = new Scratch<uint>(2L * width);
        using var table = new Scratch<Vector256<long>>(2L * (width + 2));
        using Scratch<Vector256<long>> parts = new Scratch<Vector256<long>>(2L * members.Length).Clear();
        Span<Run> runs = runMemory.Span[..CoveredRuns(width, boxes, members, runMemory.Span)];
        foreach (Run run in runs)
        {
            new Span<Vector256<long>>(table.Pointer + (2 * run.Start), run.Use == Use.Sampled ? 2 * (run.End + 1 - run.Start) : 0).Clear();
        }

        int left = runs[0].Start, length = runs[^1].End - left;
        uint* expected = pixels.Pointer, actual = equal ? expected : expected + width;
        for (int y = top; y < bottom; y++)
        {
            if (equal)
            {
                SeenPixels.Read(pair.Expected, left, y, length, expected + left);
            }
            else
            {
                pair.Read(left, y, length, expected + left, actual + left);
            }

            AddRow(expected, actual, runs, table.Pointer);
            for (int i = 0; i < members.Length; i++)
            {
                // Summation by parts: the table below row y counts by as much as the cover of row y exceeds that of the next.
                FineBox* box = boxes + members[i];
                long weight = Cover(box, y) - (y + 1 < bottom ? Cover(box, y + 1) : 0);
                for (int side = 0; side < 2 && weight != 0; side++)
                {
                    parts[(2 * i) + side] += weight * (Sample(table.Pointer + side, box->Right) - Sample(table.Pointer + side, box->Left));
                }
            }
        }

        for (int i = 0; i < members.Length; i++)
        {
            long* part = (long*)(parts.Pointer + (2 * i)), sum = sums + (6L * members[i]);
            for (int c = 0; c < 3; c++)
            {
                Interlocked.Add(ref sum[c], part[c]);
                Interlocked.Add(ref sum[3 + c], part[4 + c]);
            }
        }
    }

    /// <summary>The runs of columns that rectangles cover. Each of a rectangle's two ends starts at most two.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int CoveredRuns(int width, FineBox* boxes, ReadOnlySpan<int> members, Span<Run> runs)
    {
        // The ends are wider than their corners need, so that a small rectangle is a single run.
        const int End = 8;
        using Scratch<byte> memory = new Scratch<byte>(width + 1).Clear();
        Span<byte> uses = memory.Span;
        foreach (int member in members)
        {
            Box pixels = boxes[member].Pixels;
            uses.Slice(pixels.X, pixels.Width).Fill((byte)Use.Summed);
        }

        foreach (int member in members)
        {
            Box pixels = boxes[member].Pixels;
            int length = Math.Min(End, pixels.Width);
            uses.Slice(pixels.X, length).Fill((byte)Use.Sampled);
            uses.Slice(pixels.Right - length, length).Fill((byte)Use.Sampled);
        }

        int count = 0;
        for (int end = 0; uses[end..].IndexOfAnyExcept((byte)Use.None) is >= 0 and var gap; count++)
        {
            int start = end + gap;
            end = start + uses[start..].IndexOfAnyExcept(uses[start]);
            runs[count] = new Run(start, end, (Use)uses[start]);
        }

        return count;
    }

    /// <summary>Moves the running row down. It holds the two pictures' entries side by side.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddRow(uint* expected, uint* actual, ReadOnlySpan<Run> runs, Vector256<long>* table)
    {
        fixed (Vector256<long>* light = Light)
        {
            Vector256<long> a = default, b = default;
            foreach ((int start, int end, Use use) in runs)
            {
                if (use == Use.Summed)
                {
                    Vector256<long> sum = Sum(expected + start, expected + end, light);
                    (a, b) = (a + sum, b + (actual == expected ? sum : Sum(actual + start, actual + end, light)));
                    continue;
                }

                table[2 * start] += a;
                table[(2 * start) + 1] += b;
                for (nint x = start; x < end; x++)
                {
                    table[(2 * x) + 2] += a += LightOf(expected[x], light);
                    table[(2 * x) + 3] += b += LightOf(actual[x], light);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<long> Sum(uint* pixel, uint* end, Vector256<long>* light)
    {
        Vector256<long> sum = default;
        for (; pixel < end; pixel++)
        {
            sum += LightOf(*pixel, light);
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<long> LightOf(uint pixel, Vector256<long>* light) =>
        light[(nuint)(byte)pixel] + light[256 + (nuint)(byte)(pixel >> 8)] + light[512 + (nuint)(byte)(pixel >> 16)];

    /// <summary>The sixteenths of row y that a rectangle covers.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Cover(FineBox* box, int y) => Math.Max(0, Math.Min(box->Bottom, (y + 1) * Steps) - Math.Max(box->Top, y * Steps));

    [MethodImpl(Jit.Inline)]
    private static Vector256<long> Sample(Vector256<long>* table, int place)
    {
        Vector256<long>* at = table + (2 * ((uint)place / Steps));
        return (at[0] << 4) + ((at[2] - at[0]) * (place & (Steps - 1)));
    }

    private static double Decode(double value) => value <= 0.04045 ? value / 12.92 : Math.Pow((value + 0.055) / 1.055, 2.4);

    private readonly record struct Run(int Start, int End, Use Use);
}
