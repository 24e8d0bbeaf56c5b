using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.IO;

/// <summary>The checksum of zlib: a is 1 plus the sum of the bytes, and b is the sum of a after each byte.</summary>
internal static class Adler32
{
    private const uint Modulus = 65521;

    // In n steps a lane's sum of sums reaches 255 n (n - 1) / 2, which fits 16 bits up to n = 23.
    private const int Steps = 22, BlockBytes = 16 * Steps;

    [MethodImpl(Jit.Kernel)]
    public static uint Append(uint checksum, ReadOnlySpan<byte> bytes)
    {
        ulong a = checksum & 0xFFFF, b = checksum >> 16;
        Vector128<ushort> evenWeights = Vector128.CreateSequence<ushort>(16, unchecked((ushort)-2));
        Vector128<ushort> lowByte = Vector128.Create<ushort>(255);
        for (int blocks = 1; bytes.Length >= BlockBytes; bytes = bytes[BlockBytes..], blocks++)
        {
            Vector128<ushort> even = default, odd = default, earlierEven = default, earlierOdd = default;
            for (nuint at = 0; at < BlockBytes; at += 16)
            {
                Vector128<ushort> pairs = Vector128.LoadUnsafe(in bytes[0], at).AsUInt16();
                (earlierEven, earlierOdd) = (earlierEven + even, earlierOdd + odd);
                (even, odd) = (even + (pairs & lowByte), odd + (pairs >> 8));
            }

            // A byte counts 16 times for each later step, and 16 - i times in its own.
            Vector128<ushort> both = even + odd;
            Vector128<uint> weighted = ((Fold(earlierEven) + Fold(earlierOdd)) << 4) - Fold(odd)
                + (Vector128.WidenLower(both) * Vector128.WidenLower(evenWeights))
                + (Vector128.WidenUpper(both) * Vector128.WidenUpper(evenWeights));
            b += (a * BlockBytes) + Vector128.Sum(weighted);
            a += Vector128.Sum(Fold(both));
            if (blocks % 4096 == 0)
            {
                (a, b) = (a % Modulus, b % Modulus);
            }
        }

        foreach (byte value in bytes)
        {
            b += a += value;
        }

        return (uint)((a % Modulus) | ((b % Modulus) << 16));
    }

    /// <summary>The checksum of two parts in turn, from their own. Each a of the second part grows by the first's a - 1.</summary>
    public static uint Join(uint first, uint second, long secondLength)
    {
        long growth = (first & 0xFFFF) + Modulus - 1;
        long a = (second & 0xFFFF) + growth, b = (first >> 16) + (second >> 16) + (secondLength * growth);
        return (uint)((a % Modulus) | ((b % Modulus) << 16));
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<uint> Fold(Vector128<ushort> lanes) => Vector128.WidenLower(lanes) + Vector128.WidenUpper(lanes);
}
