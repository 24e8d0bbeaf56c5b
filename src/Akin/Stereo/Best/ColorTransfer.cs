using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Repaints a channel of the left view as the right camera sees it, by adding the local mean difference over the trusted matches.
/// Plain colours can then be compared even though exposure or lighting differs.
/// </summary>
internal static unsafe class ColorTransfer
{
    /// <summary>Differences are averaged over 3 x 3 blocks of this side, and interpolated between the blocks' centres.</summary>
    private const int Block = 16;

    public static Plane<byte> Apply(Plane<byte> left, Plane<byte> right, Plane<float> map, Plane<byte> holes, Work work)
    {
        int columns = (left.Width + Block - 1) / Block, rows = (left.Height + Block - 1) / Block;
        using Plane<int> sums = new Plane<int>(columns, rows, 1).Clear(), counts = new Plane<int>(columns, rows, 1).Clear();
        work.Bands(left.Height, Block, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                AddRow(left.RowSpan(y), right.Row(y), map.Row(y), holes.Row(y), sums.Row(y / Block), counts.Row(y / Block));
            }
        });

        // In sixteenths of a level.
        using var means = new Plane<int>(columns, rows, 1);
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0; x < columns; x++)
            {
                means[x, y] = 16 * SumAround(sums, x, y) / Math.Max(1, SumAround(counts, x, y));
            }
        }

        means.ExtendEdges();
        var painted = new Plane<byte>(left.Width, left.Height);
        work.Rows(left.Width, left.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                int shifted = y + (Block / 2);
                PaintRow(left.RowSpan(y), means.Row((shifted / Block) - 1), means.Row(shifted / Block), shifted % Block, painted.Row(y));
            }
        });
        return painted;
    }

    [MethodImpl(Jit.Kernel)]
    private static void AddRow(ReadOnlySpan<byte> left, byte* right, float* map, byte* holes, int* sums, int* counts)
    {
        for (int start = 0; start < left.Length; start += Block)
        {
            int sum = 0, count = 0;
            for (int x = start; x < Math.Min(left.Length, start + Block); x++)
            {
                int match = x - float.ConvertToIntegerNative<int>(MathF.Round(map[x]));
                if (holes[x] == 0 && (uint)match < (uint)left.Length)
                {
                    (sum, count) = (sum + right[match] - left[x], count + 1);
                }
            }

            sums[start / Block] += sum;
            counts[start / Block] += count;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static int SumAround(Plane<int> blocks, int x, int y) =>
        Across(blocks.Row(y - 1) + x) + (2 * Across(blocks.Row(y) + x)) + Across(blocks.Row(y + 1) + x);

    [MethodImpl(Jit.Inline)]
    private static int Across(int* at) => at[-1] + (2 * at[0]) + at[1];

    [MethodImpl(Jit.Kernel)]
    private static void PaintRow(ReadOnlySpan<byte> left, int* upper, int* lower, int down, byte* target)
    {
        for (int block = 0, start = -Block / 2; start < left.Length; block++, start += Block)
        {
            int before = (upper[block - 1] * (Block - down)) + (lower[block - 1] * down);
            int after = (upper[block] * (Block - down)) + (lower[block] * down);
            for (int x = Math.Max(0, start), end = Math.Min(left.Length, start + Block); x < end; x++)
            {
                // The sixteenths and the two interpolations make 12 bits of fraction.
                int level = left[x] + (((before * Block) + ((after - before) * (x - start)) + 2048) >> 12);
                target[x] = (byte)((uint)level <= 255 ? level : ~level >> 31);
            }
        }
    }
}
