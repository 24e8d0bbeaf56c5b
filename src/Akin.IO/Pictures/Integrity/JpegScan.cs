using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.IO;

/// <summary>Passes over the Huffman codes of a JPEG scan without decoding a coefficient.</summary>
internal static class JpegScan
{
    public static bool IsRestart(byte marker) => marker is >= 0xD0 and <= 0xD7;

    /// <summary>Where the next marker starts, or the length of the data. FF 00 is a data byte, and FF FF is padding.</summary>
    public static int NextMarker(ReadOnlySpan<byte> data, int at)
    {
        for (int found; (found = data[at..].IndexOf((byte)0xFF)) >= 0 && at + found + 1 < data.Length; at++)
        {
            at += found;
            if (data[at + 1] is not (0 or 0xFF))
            {
                return at;
            }
        }

        return data.Length;
    }

    /// <summary>Checks that the data hold a number of units of the given blocks, and returns where they end.</summary>
    public static int Skip(ReadOnlySpan<byte> data, Block[] unit, int units, int restartInterval)
    {
        byte[] codes = GC.AllocateUninitializedArray<byte>(data.Length + sizeof(ulong));
        for (int at = 0; ;)
        {
            int end = NextMarker(data, at), count = restartInterval > 0 ? Math.Min(restartInterval, units) : units;
            bool whole = Holds(codes, Unstuff(data[at..end], codes), unit, count);
            if (whole && (units -= count) == 0)
            {
                return end;
            }

            at = end == data.Length ? throw InputFile.CutOff()
                : whole && IsRestart(data[end + 1]) ? end + 2
                : throw Integrity.TooFewPixels();
        }
    }

    private static int Unstuff(ReadOnlySpan<byte> data, Span<byte> codes)
    {
        int length = 0;
        while (!data.IsEmpty)
        {
            int run = data.IndexOf((byte)0xFF) is >= 0 and var found ? found + 1 : data.Length;
            data[..run].CopyTo(codes[length..]);
            length += run;
            data = data[Math.Min(run + 1, data.Length)..];
        }

        return length;
    }

    [MethodImpl(Jit.Kernel)]
    private static bool Holds(byte[] codes, int length, Block[] unit, int units)
    {
        long position = 0, end = 8L * length;
        for (; units > 0; units--)
        {
            foreach ((Table dc, Table? ac) in unit)
            {
                // A block of a progressive first scan is its DC code alone.
                ushort[] steps = dc.Steps, later = (ac ?? dc).Steps;
                for (int index = ac is null ? 63 : 0; index < 64;)
                {
                    // A load gives at least 57 bits: a code and its value take at most 31, and the second look-up 16.
                    ulong bits = BinaryPrimitives.ReadUInt64BigEndian(codes.AsSpan((int)(position >> 3))) << (int)(position & 7);
                    int step = steps[bits >> 48], used = step & 0xFF;
                    index += steps == later ? step >> 8 : 1;
                    steps = later;
                    if (index < 64 && step != 0)
                    {
                        step = steps[bits << used >> 48];
                        used += step & 0xFF;
                        index += step >> 8;
                    }

                    position += used;
                    if (step == 0 || position > end)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    public readonly record struct Block(Table Dc, Table? Ac);

    public sealed class Table
    {
        public Table(ReadOnlySpan<byte> countsByLength, ReadOnlySpan<byte> symbols)
        {
            for (int length = 1, start = 0, next = 0; length <= 16; length++)
            {
                int span = 1 << (16 - length);
                for (int i = 0; i < countsByLength[length - 1] && start + span <= Steps.Length; i++, start += span)
                {
                    // A symbol is a run of zeros and the size of the value after it. Without a value, it is 16 zeros or the block's end.
                    (int run, int size) = (symbols[next] >> 4, symbols[next++] & 15);
                    int coefficients = size == 0 && run != 15 ? 64 : run + 1;
                    Steps.AsSpan(start, span).Fill((ushort)((coefficients << 8) | (length + size)));
                }
            }
        }

        /// <summary>
        /// For the next 16 bits: the coefficients that their code covers, times 256, plus its bits and its value's. 0 is no code.
        /// </summary>
        public ushort[] Steps { get; } = new ushort[1 << 16];
    }
}
