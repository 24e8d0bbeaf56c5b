using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Comparing;

/// <summary>
/// Tells when there is no other renderer to blame. That would have changed text all over the picture, so if nearly all the text is
/// equal to the last bit, what differs has really changed.
/// </summary>
internal static unsafe class SameRenderer
{
    private const int Side = UnequalCells.Side;

    // The cells of equal text that it takes, at least and for each unequal cell. Icons and logos are equal on all systems, but few.
    private const int LeastWitnesses = 12, WitnessesForEach = 4;

    /// <summary>The pixels that a point, a comma's tail or a stray dot may have. A glyph that stands alone has more.</summary>
    private const int Speck = 8;

    public static bool IsEvident(PixelPair pair, UnequalCells unequal, List<LonePixel[]> lone, long marks) =>
        2L * lone.Where(mark => mark.Length <= Speck).SelectMany(mark => mark).Distinct().Count() >= marks
        || MostTextIsEqual(pair, unequal);

    private static bool MostTextIsEqual(PixelPair pair, UnequalCells unequal)
    {
        long changed = Enumerable.Range(0, unequal.Rows).Sum(row => (long)unequal.Row(row).Count(true));
        long wanted = Math.Max(LeastWitnesses, WitnessesForEach * changed);
        if (wanted > ((long)unequal.Rows * unequal.Columns) - changed)
        {
            return false;
        }

        for (int row = 0; row < pair.Height / Side; row++)
        {
            for (int column = 0; column < pair.Width / Side; column++)
            {
                if (!unequal.Row(row)[column] && IsEqualText(pair, Side * column, Side * row) && --wanted == 0)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Text has many shades, unlike a border, and much plain ground, unlike a photograph. Every other row tells.</summary>
    [MethodImpl(Jit.Kernel)]
    private static bool IsEqualText(PixelPair pair, int left, int top)
    {
        const int Count = Side * Side / 2;
        uint* expected = stackalloc uint[2 * Count], actual = expected + Count;
        for (int y = 0; y < Side / 2; y++)
        {
            SeenPixels.Read(pair.Expected, left, top + (2 * y), Side, expected + (y * Side));
        }

        var pixels = new ReadOnlySpan<uint>(expected, Count);
        if (!pixels.ContainsAnyExcept(pixels[0]))
        {
            return false;
        }

        (uint shades, int plain) = (0, 0);
        for (int i = 1; i < Count; i++)
        {
            shades |= 1u << (SeenPixels.Luma(pixels[i]) / 8);
            plain += pixels[i] == pixels[i - 1] ? 1 : 0;
        }

        if (BitOperations.PopCount(shades) < 7 || plain < Count / 3)
        {
            return false;
        }

        // An ignored box only counts as equal.
        for (int y = 0; y < Side / 2; y++)
        {
            SeenPixels.Read(pair.Actual, left, top + (2 * y), Side, actual + (y * Side));
        }

        return pixels.SequenceEqual(new ReadOnlySpan<uint>(actual, Count));
    }
}
