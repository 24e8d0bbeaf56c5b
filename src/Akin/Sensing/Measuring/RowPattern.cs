using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Sensing;

/// <summary>
/// The random part of the operator. Stored files depend on it, so it must never change: pixel (x, y) has as its key output number
/// y width + x of SplitMix64. An odd key flips the pixel's sign. A row keeps the frequencies x with the least keys, in their order.
/// </summary>
internal static class RowPattern
{
    /// <summary>Fills in the keys of row y, and as many of its frequencies as the span holds.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Draw(ulong seed, int y, Span<ulong> keys, Span<ushort> frequencies)
    {
        int width = keys.Length;
        var random = new SeededRandom(seed, skipped: (ulong)y * (ulong)width);
        using var memory = new Scratch<int>((2 * width) + 1).Clear();
        Span<int> starts = memory.Span[..(width + 1)], order = memory.Span[(width + 1)..];

        // Keys are uniform, so a counting sort by their top bits leaves about one in a bucket, and insertion finishes in linear time.
        int Bucket(ulong key) => (int)(((key >> 32) * (ulong)width) >> 32);
        for (int x = 0; x < width; x++)
        {
            starts[Bucket(keys[x] = random.Next()) + 1]++;
        }

        for (int bucket = 0; bucket < width; bucket++)
        {
            starts[bucket + 1] += starts[bucket];
        }

        for (int x = 0; x < width; x++)
        {
            order[starts[Bucket(keys[x])]++] = x;
        }

        for (int i = 1, end = starts[Bucket(keys[order[frequencies.Length - 1]])]; i < end; i++)
        {
            for (int j = i; j > 0 && keys[order[j]] < keys[order[j - 1]]; j--)
            {
                (order[j], order[j - 1]) = (order[j - 1], order[j]);
            }
        }

        for (int i = 0; i < frequencies.Length; i++)
        {
            frequencies[i] = (ushort)order[i];
        }
    }
}
