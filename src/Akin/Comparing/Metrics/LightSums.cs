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

    // An entry of a table has a vector for each channel, which holds the light of the expected picture and of the actual.
    private const int Channels = 3, EntryLongs = 2 * Channels;

    // Each level's light with a zero on both sides, so that one load puts it into either element of a vector.
    private static readonly long[] Light = [.. Enumerable.Range(0, (2 * 256) + 1).Select(i =>
        i % 2 * (long)Math.Round(White * Decode(i / 2 / 255.0)))];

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
        using var table = new Scratch<long>(EntryLongs * (width + 2L));
        using Scratch<long> parts = new Scratch<long>((long)EntryLongs * members.Length).Clear();
        Span<Run> runs = runMemory.Span[..CoveredRuns(width, boxes, members, runMemory.Span)];
        foreach (Run run in runs)
        {
            int entries = run.Use == Use.Sampled ? run.End + 1 - run.Start : 0;
            new Span<long>(table.Pointer + (EntryLongs * run.Start), EntryLongs * entries).Clear();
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
                if (weight != 0)
                {
                    AddBetween(table.Pointer, box->Left, box->Right, weight, parts.Pointer + (EntryLongs * i));
                }
            }
        }

        for (int i = 0; i < members.Length; i++)
        {
            long* part = parts.Pointer + (EntryLongs * i), sum = sums + (6L * members[i]);
            for (int c = 0; c < Channels; c++)
            {
                Interlocked.Add(ref sum[c], part[2 * c]);
                Interlocked.Add(ref sum[Channels + c], part[(2 * c) + 1]);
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

    /// <summary>Moves the running row down.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddRow(uint* expected, uint* actual, ReadOnlySpan<Run> runs, long* table)
    {
        fixed (long* light = Light)
        {
            Vector128<long> red = default, green = default, blue = default;
            foreach ((int start, int end, Use use) in runs)
            {
                if (use == Use.Summed)
                {
                    (long Red, long Green, long Blue) first = Sum(expected + start, expected + end, light);
                    (long Red, long Green, long Blue) second = actual == expected ? first : Sum(actual + start, actual + end, light);
                    red += Vector128.Create(first.Red, second.Red);
                    green += Vector128.Create(first.Green, second.Green);
                    blue += Vector128.Create(first.Blue, second.Blue);
                    continue;
                }

                var entry = (Vector128<long>*)(table + (EntryLongs * start));
                (entry[0], entry[1], entry[2]) = (entry[0] + red, entry[1] + green, entry[2] + blue);
                for (byte* a = (byte*)(expected + start), b = (byte*)(actual + start); a < expected + end; a += 4, b += 4)
                {
                    entry += Channels;
                    entry[0] += red += LightOf(a[0], b[0], light);
                    entry[1] += green += LightOf(a[1], b[1], light);
                    entry[2] += blue += LightOf(a[2], b[2], light);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static (long Red, long Green, long Blue) Sum(uint* start, uint* end, long* light)
    {
        long red = 0, green = 0, blue = 0;
        for (byte* pixel = (byte*)start; pixel < end; pixel += 4)
        {
            red += light[(2 * (nuint)pixel[0]) + 1];
            green += light[(2 * (nuint)pixel[1]) + 1];
            blue += light[(2 * (nuint)pixel[2]) + 1];
        }

        return (red, green, blue);
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<long> LightOf(nuint expected, nuint actual, long* light) =>
        Vector128.Load(light + (2 * expected) + 1) + Vector128.Load(light + (2 * actual));

    /// <summary>The sixteenths of row y that a rectangle covers.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Cover(FineBox* box, int y) => Math.Max(0, Math.Min(box->Bottom, (y + 1) * Steps) - Math.Max(box->Top, y * Steps));

    /// <summary>Adds the weighted difference of the table at two places. Neither AVX2 nor Arm multiplies vectors of longs.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddBetween(long* table, int left, int right, long weight, long* sums)
    {
        long* from = table + (EntryLongs * ((uint)left / Steps)), to = table + (EntryLongs * ((uint)right / Steps));
        for (nint i = 0; i < EntryLongs; i++)
        {
            sums[i] += weight * (Sample(to + i, right & (Steps - 1)) - Sample(from + i, left & (Steps - 1)));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static long Sample(long* at, long sixteenths) => (at[0] * Steps) + ((at[EntryLongs] - at[0]) * sixteenths);

    private static double Decode(double value) => value <= 0.04045 ? value / 12.92 : Math.Pow((value + 0.055) / 1.055, 2.4);

    private readonly record struct Run(int Start, int End, Use Use);
}
