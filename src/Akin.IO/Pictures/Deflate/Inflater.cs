using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using static Akin.IO.HuffmanTable;

namespace Akin.IO;

/// <summary>
/// Unpacks deflate data (RFC 1951), bare or in zlib's wrapper (RFC 1950), piece by piece through buffers that stay in cache.
/// Unpacking is most of the time that a PNG takes, and the runtime's zlib decodes one literal at a time where this decodes two.
/// </summary>
internal sealed unsafe class Inflater : IDisposable
{
    private const int InputBytes = 1 << 16, HistoryBytes = 1 << 15, BatchBytes = 1 << 17;

    // A block's header takes under 600 bytes, and one turn of the main loop writes under 300.
    private const int Margin = 1024;

    private readonly Func<Span<byte>, int> fill;
    private readonly bool isWrapped;
    private readonly Scratch<byte> input = new(InputBytes + Margin), window;
    private readonly Scratch<uint> literals = new(LiteralEntries), distances = new(DistanceEntries);
    private State state;
    private bool isLastBlock, inputHasEnded;
    private int inputLength, bitPosition, taken, written, storedLeft;
    private uint checksum = 1;

    /// <param name="fill">Puts the next packed bytes into a span, and returns how many: 0 at their end.</param>
    /// <param name="isWrapped">Whether zlib's header and checksum are around the data.</param>
    /// <param name="longestPiece">The most that one call of <see cref="Take"/> will ask for.</param>
    public Inflater(Func<Span<byte>, int> fill, bool isWrapped, int longestPiece)
    {
        (this.fill, this.isWrapped, state) = (fill, isWrapped, isWrapped ? State.Wrapper : State.BlockHeader);
        window = new Scratch<byte>((long)HistoryBytes + longestPiece + BatchBytes + Margin);
    }

    private enum State
    {
        Wrapper,
        BlockHeader,
        Stored,
        Coded,
        Ended,
    }

    /// <summary>The next bytes, valid until the next call. There are fewer only at the end. A vector may be read past them.</summary>
    public ReadOnlySpan<byte> Take(int count)
    {
        if (written - taken < count && state != State.Ended)
        {
            int spent = Math.Max(0, Math.Min(taken, written - HistoryBytes));
            window.Span[spent..written].CopyTo(window.Span);
            (taken, written) = (taken - spent, written - spent);
            Unpack((int)window.Length - Margin);
        }

        count = Math.Min(count, written - taken);
        taken += count;
        return window.Span.Slice(taken - count, count);
    }

    public void Dispose()
    {
        input.Dispose();
        window.Dispose();
        literals.Dispose();
        distances.Dispose();
    }

    private static InvalidDataException Damaged() => new("It is damaged: its packed data cannot be unpacked. Copy or save it again.");

    [MethodImpl(Jit.Inline)]
    private static ulong Word(byte* at) => BinaryPrimitives.ReadUInt64LittleEndian(new ReadOnlySpan<byte>(at, sizeof(ulong)));

    [MethodImpl(Jit.Inline)]
    private static nuint SpanOf(uint entry, ulong bits) =>
        (entry >> 16) + (nuint)((bits & ((1UL << (int)entry) - 1)) >> (int)((entry >> 8) & 15));

    /// <summary>Repeats earlier bytes, and may write a vector too many.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Repeat(byte* target, byte* end, nuint distance)
    {
        byte* source = target - distance;
        if (distance >= 16)
        {
            do
            {
                Vector128.Load(source).Store(target);
                source += 16;
            }
            while ((target += 16) < end);
            return;
        }

        // Lane i takes byte i mod the distance. The quotient is exact, since i < 16.
        ReadOnlySpan<ushort> reciprocals = [0, 256, 128, 86, 64, 52, 43, 37, 32, 29, 26, 24, 22, 20, 19, 18];
        ReadOnlySpan<byte> wholeRepeats = [0, 16, 16, 15, 16, 15, 12, 14, 16, 9, 10, 11, 12, 13, 14, 15];
        Vector128<byte> pattern = Vector128.Create(*source);
        if (distance > 1)
        {
            Vector128<ushort> low = Vector128<ushort>.Indices, high = low + Vector128.Create<ushort>(8);
            (Vector128<ushort> period, Vector128<ushort> reciprocal) =
                (Vector128.Create((ushort)distance), Vector128.Create(reciprocals[(int)distance]));
            pattern = Vector128.ShuffleNative(
                Vector128.Load(source),
                Vector128.Narrow(low - (((low * reciprocal) >> 8) * period), high - (((high * reciprocal) >> 8) * period)));
        }

        nuint step = wholeRepeats[(int)distance];
        do
        {
            pattern.Store(target);
        }
        while ((target += step) < end);
    }

    private void Unpack(int limit)
    {
        int start = written;
        while (written < limit && state != State.Ended)
        {
            Refill();
            switch (state)
            {
                case State.Wrapper: ReadWrapper(); break;
                case State.BlockHeader: ReadBlockHeader(); break;
                case State.Stored: CopyStored(limit); break;
                default: Decode(limit); break;
            }

            RequireInput();
        }

        checksum = isWrapped ? Adler32.Append(checksum, window.Span[start..written]) : 0;
        if (isWrapped && state == State.Ended)
        {
            Refill();
            Bits(-bitPosition & 7);
            uint stored = BinaryPrimitives.ReverseEndianness((uint)Bits(32));

            // Some writers leave the checksum out.
            if (stored != checksum && bitPosition <= 8 * inputLength)
            {
                throw Damaged();
            }
        }
    }

    /// <summary>Keeps a margin of input ahead. Past the end it is zeros, and <see cref="RequireInput"/> tells if they were used.</summary>
    private void Refill()
    {
        int spent = bitPosition >> 3;
        if (inputHasEnded || inputLength - spent > Margin)
        {
            return;
        }

        input.Span[spent..inputLength].CopyTo(input.Span);
        (inputLength, bitPosition) = (inputLength - spent, bitPosition & 7);
        while (inputLength < InputBytes && !inputHasEnded)
        {
            int read = fill(input.Span[inputLength..InputBytes]);
            (inputLength, inputHasEnded) = (inputLength + read, read == 0);
        }

        input.Span.Slice(inputLength, Margin).Clear();
    }

    private void RequireInput()
    {
        if (bitPosition > 8 * inputLength)
        {
            throw Integrity.TooFewPixels();
        }
    }

    private int Bits(int count)
    {
        ulong bits = Word(input.Pointer + (bitPosition >> 3)) >> (bitPosition & 7);
        bitPosition += count;
        return (int)(bits & ((1UL << count) - 1));
    }

    private void ReadWrapper()
    {
        const int Deflate = 8, HasDictionary = 0x20;
        int method = Bits(8), flags = Bits(8);
        state = (method & 15) == Deflate && ((method << 8) | flags) % 31 == 0 && (flags & HasDictionary) == 0
            ? State.BlockHeader
            : throw Damaged();
    }

    private void ReadBlockHeader()
    {
        const int Stored = 0, FixedCodes = 1, OwnCodes = 2;
        isLastBlock = Bits(1) == 1;
        Span<byte> lengths = stackalloc byte[LiteralSymbols + DistanceSymbols];
        int literalCount = LiteralSymbols;
        switch (Bits(2))
        {
            case Stored:
                Bits(-bitPosition & 7);
                storedLeft = Bits(16);
                state = Bits(16) == (storedLeft ^ 0xFFFF) ? State.Stored : throw Damaged();
                return;
            case FixedCodes:
                lengths.Fill(8);
                lengths[144..256].Fill(9);
                lengths[256..280].Fill(7);
                lengths[LiteralSymbols..].Fill(5);
                break;
            case OwnCodes:
                literalCount = 257 + Bits(5);
                lengths = lengths[..(literalCount + 1 + Bits(5))];
                ReadCodeLengths(lengths);
                break;
            default: throw Damaged();
        }

        state = TryBuild(lengths[..literalCount], Alphabet.LiteralsAndLengths, literals.Pointer, LiteralRootBits)
            && TryBuild(lengths[literalCount..], Alphabet.Distances, distances.Pointer, DistanceRootBits)
            ? State.Coded
            : throw Damaged();
    }

    /// <summary>Section 3.2.7: the lengths of the codes are run-length coded, under a code of their own.</summary>
    private void ReadCodeLengths(Span<byte> lengths)
    {
        ReadOnlySpan<byte> order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
        Span<byte> ownLengths = stackalloc byte[order.Length];
        ownLengths.Clear();
        foreach (byte symbol in order[..(4 + Bits(4))])
        {
            ownLengths[symbol] = (byte)Bits(3);
        }

        uint* table = TryBuild(ownLengths, Alphabet.CodeLengths, distances.Pointer, LengthCodeBits) ? distances.Pointer : throw Damaged();
        for (int at = 0; at < lengths.Length;)
        {
            uint entry = table[Bits(LengthCodeBits)];
            bitPosition += (byte)entry - LengthCodeBits;
            (byte length, int count) = (entry >> 16) switch
            {
                < 16 when entry != 0 => ((byte)(entry >> 16), 1),
                16 when at > 0 => (lengths[at - 1], 3 + Bits(2)),
                17 => (default(byte), 3 + Bits(3)),
                18 => (default(byte), 11 + Bits(7)),
                _ => throw Damaged(),
            };
            for (count = at + count <= lengths.Length ? count : throw Damaged(); count > 0; count--)
            {
                lengths[at++] = length;
            }
        }
    }

    private void CopyStored(int limit)
    {
        int at = bitPosition >> 3, count = Math.Min(Math.Min(storedLeft, limit - written), Math.Max(1, inputLength - at));
        input.Span.Slice(at, count).CopyTo(window.Span[written..]);
        (written, bitPosition, storedLeft) = (written + count, bitPosition + (8 * count), storedLeft - count);
        state = storedLeft > 0 ? State.Stored : isLastBlock ? State.Ended : State.BlockHeader;
    }

    /// <summary>Decodes until the block ends, the input runs low or the output reaches its limit.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Decode(int limit)
    {
        const int LiteralMask = (1 << LiteralRootBits) - 1, DistanceMask = (1 << DistanceRootBits) - 1;
        uint* table = literals.Pointer, distanceTable = distances.Pointer;
        byte* first = window.Pointer, target = first + written, targetEnd = first + limit;
        byte* source = input.Pointer + (bitPosition >> 3), sourceEnd = input.Pointer + inputLength + (inputHasEnded ? 16 : -32);

        // A refill makes all 64 bits true, and counts at least 56 of them. A turn takes at most 48, so the next entry can be looked up
        // before the next refill. Only the count's low six bits are kept true, which lets a whole entry be subtracted from it.
        ulong bits = Word(source) >> (bitPosition & 7);
        uint held = (uint)(56 - (bitPosition & 7)), entry = table[bits & LiteralMask];
        source += 7;
        while (source < sourceEnd && target < targetEnd)
        {
            Load(ref bits, ref held, ref source);
            if ((entry & Literal) != 0)
            {
                entry = Put(entry, table, ref bits, ref held, ref target);
                if ((entry & Literal) != 0)
                {
                    entry = Put(entry, table, ref bits, ref held, ref target);
                    if ((entry & Literal) != 0)
                    {
                        entry = Put(entry, table, ref bits, ref held, ref target);
                        if ((entry & Literal) != 0)
                        {
                            entry = Put(entry, table, ref bits, ref held, ref target);
                            continue;
                        }
                    }
                }

                Load(ref bits, ref held, ref source);
            }

            if ((entry & Span) == 0)
            {
                entry = Descend(entry, table, ref bits, ref held);
                if ((entry & Literal) != 0)
                {
                    entry = Put(entry, table, ref bits, ref held, ref target);
                    continue;
                }

                if ((entry & Span) == 0)
                {
                    held -= entry;
                    state = (entry & EndOfBlock) == 0 ? throw Damaged() : isLastBlock ? State.Ended : State.BlockHeader;
                    break;
                }
            }

            byte* end = target + SpanOf(entry, bits);
            (bits, held) = (bits >> (int)entry, held - entry);
            entry = Descend(distanceTable[bits & DistanceMask], distanceTable, ref bits, ref held);
            nuint distance = SpanOf(entry, bits);
            if ((entry & Span) == 0 || distance > (nuint)(target - first))
            {
                throw Damaged();
            }

            (bits, held) = (bits >> (int)entry, held - entry);
            entry = table[bits & LiteralMask];
            Repeat(target, end, distance);
            target = end;
        }

        (written, bitPosition) = ((int)(target - first), (8 * (int)(source - input.Pointer)) - (int)(held & 63));

        [MethodImpl(Jit.Inline)]
        static void Load(ref ulong bits, ref uint held, ref byte* source)
        {
            bits |= Word(source) << (int)held;
            source += (~held >> 3) & 7;
            held |= 56;
        }

        [MethodImpl(Jit.Inline)]
        static uint Put(uint entry, uint* table, ref ulong bits, ref uint held, ref byte* target)
        {
            (bits, held) = (bits >> (int)entry, held - entry);
            BinaryPrimitives.WriteUInt16LittleEndian(new Span<byte>(target, 2), (ushort)(entry >> 16));
            target += (entry >> 8) & 3;
            return table[bits & LiteralMask];
        }

        [MethodImpl(Jit.Inline)]
        static uint Descend(uint entry, uint* table, ref ulong bits, ref uint held)
        {
            if ((entry & Subtable) == 0)
            {
                return entry;
            }

            (bits, held) = (bits >> (int)entry, held - entry);
            return table[(entry >> 16) + (bits & ((1U << (int)((entry >> 8) & 15)) - 1))];
        }
    }
}
