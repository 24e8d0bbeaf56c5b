using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.IO;

/// <summary>
/// Look-up tables for the codes of deflate (RFC 1951), indexed by the next bits of the stream. An entry holds the bits to consume in
/// its low byte, a small number in bits 8 to 11, its kind in bits 12 to 15, and a value in the high half.
/// </summary>
internal static unsafe class HuffmanTable
{
    public const int MaxCodeBits = 15, LiteralRootBits = 11, DistanceRootBits = 8, LengthCodeBits = 7;
    public const int LiteralSymbols = 288, DistanceSymbols = 32, EndOfBlockSymbol = 256;

    // Every symbol could open a subtable of its own.
    public const int LiteralEntries = (1 << LiteralRootBits) + (LiteralSymbols << (MaxCodeBits - LiteralRootBits));
    public const int DistanceEntries = (1 << DistanceRootBits) + (DistanceSymbols << (MaxCodeBits - DistanceRootBits));

    /// <summary>The value is one or two bytes, and the small number says how many.</summary>
    public const uint Literal = 0x8000;

    /// <summary>The value is where a subtable starts, and the small number how many more bits index it.</summary>
    public const uint Subtable = 0x4000;

    public const uint EndOfBlock = 0x2000;

    /// <summary>The value is a base, to which the bits after the code are added. The small number is the code's own length.</summary>
    public const uint Span = 0x1000;

    public enum Alphabet
    {
        CodeLengths,
        LiteralsAndLengths,
        Distances,
    }

    /// <summary>Fills a table, or returns false if the lengths promise more codes than there are. Unused codes get no kind.</summary>
    [MethodImpl(Jit.Kernel)]
    public static bool TryBuild(ReadOnlySpan<byte> lengths, Alphabet alphabet, uint* table, int rootBits)
    {
        // The symbols of each length lie together, and end where the next length starts.
        Span<int> starts = stackalloc int[MaxCodeBits + 2];
        starts.Clear();
        foreach (byte length in lengths)
        {
            starts[length]++;
        }

        int longest = 0, room = 1 << MaxCodeBits;
        for (int length = 1; length < starts.Length; length++)
        {
            longest = starts[length] > 0 ? length : longest;
            room -= starts[length] << (MaxCodeBits - Math.Min(length, MaxCodeBits));
            starts[length] += starts[length - 1];
        }

        if (room < 0)
        {
            return false;
        }

        Span<ushort> sorted = stackalloc ushort[LiteralSymbols], codes = stackalloc ushort[LiteralSymbols];
        for (int symbol = lengths.Length - 1; symbol >= 0; symbol--)
        {
            sorted[--starts[lengths[symbol]]] = (ushort)symbol;
        }

        // The table for codes of up to n bits is that for n - 1 twice over, with the codes of n bits put in.
        table[0] = 0;
        int code = 0, used = 1 << rootBits, subtableBits = longest - rootBits;
        for (int length = 1; length <= Math.Max(rootBits, longest); length++, code <<= 1)
        {
            if (length <= rootBits)
            {
                new Span<uint>(table, 1 << (length - 1)).CopyTo(new Span<uint>(table + (1 << (length - 1)), 1 << (length - 1)));
            }

            for (int i = starts[length]; i < starts[length + 1]; i++)
            {
                int index = codes[i] = Reversed(code++, length);
                if (length <= rootBits)
                {
                    table[index] = EntryOf(alphabet, sorted[i], length);
                    continue;
                }

                uint* root = table + (index & ((1 << rootBits) - 1));
                if (*root == 0)
                {
                    *root = (uint)((used << 16) | (subtableBits << 8) | rootBits) | Subtable;
                    new Span<uint>(table + used, 1 << subtableBits).Clear();
                    used += 1 << subtableBits;
                }

                for (int rest = index >> rootBits; rest < 1 << subtableBits; rest += 1 << (length - rootBits))
                {
                    table[(*root >> 16) + rest] = EntryOf(alphabet, sorted[i], length - rootBits);
                }
            }

            if (alphabet == Alphabet.LiteralsAndLengths && length <= rootBits)
            {
                AddPairs(table, length, starts, sorted, codes);
            }
        }

        return true;
    }

    /// <summary>Puts in every two literals whose codes together have this length. Filtered pixels are mostly short literals.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddPairs(uint* table, int length, Span<int> starts, Span<ushort> sorted, Span<ushort> codes)
    {
        for (int first = 1; first < length; first++)
        {
            for (int i = starts[first]; i < starts[first + 1] && sorted[i] < EndOfBlockSymbol; i++)
            {
                uint entry = (uint)((sorted[i] << 16) | (2 << 8) | length) | Literal;
                for (int j = starts[length - first]; j < starts[length - first + 1] && sorted[j] < EndOfBlockSymbol; j++)
                {
                    table[codes[i] | (codes[j] << first)] = entry | ((uint)sorted[j] << 24);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static uint EntryOf(Alphabet alphabet, int symbol, int length)
    {
        if (alphabet != Alphabet.Distances && symbol <= EndOfBlockSymbol)
        {
            return (uint)length | (symbol == EndOfBlockSymbol ? EndOfBlock : (uint)((symbol << 16) | (1 << 8)) | Literal);
        }

        // Section 3.2.5: past the first few, every two distances and every four lengths take one more extra bit.
        int n = symbol - EndOfBlockSymbol - 1;
        (int least, int extra) = alphabet == Alphabet.Distances
            ? symbol < 4 ? (symbol + 1, 0) : symbol < 30 ? (((2 | (symbol & 1)) << ((symbol / 2) - 1)) + 1, (symbol / 2) - 1) : (0, 0)
            : n < 8 ? (n + 3, 0) : n < 28 ? (((4 | (n & 3)) << ((n / 4) - 1)) + 3, (n / 4) - 1) : (n == 28 ? 258 : 0, 0);
        return least == 0 ? 1 : (uint)((least << 16) | (length << 8) | (length + extra)) | Span;
    }

    /// <summary>Codes are packed from their high bit, in a stream that is read from the low bit.</summary>
    [MethodImpl(Jit.Inline)]
    private static ushort Reversed(int code, int length)
    {
        code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
        code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
        code = ((code & 0x0F0F) << 4) | ((code >> 4) & 0x0F0F);
        return (ushort)((((code & 0xFF) << 8) | (code >> 8)) >> (16 - length));
    }
}
