using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Population counts, which x86 offers .NET only as table look-ups.
internal partial interface ILanes<V>
{
    /// <summary>The set bits of each byte.</summary>
    static abstract V CountBitsInBytes(V a);
}

// The tables are written out as constants, because the JIT would repeat one block anew in every turn of a loop.
internal readonly partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> CountBitsInBytes(Vector512<byte> a)
    {
        const ulong Zero = Lanes128.BitCounts, One = Zero + Lanes128.Ones, Two = One + Lanes128.Ones, Three = Two + Lanes128.Ones;
        if (Avx512Vbmi.IsSupported)
        {
            // Two vectors hold the counts of all seven low bits, and the sign is the eighth.
            Vector512<byte> lower = Vector512.Create(Zero, One, One, Two, One, Two, Two, Three).AsByte();
            Vector512<byte> upper = Vector512.Create(One, Two, Two, Three, Two, Three, Three, Three + Lanes128.Ones).AsByte();
            Vector512<byte> seven = Avx512Vbmi.PermuteVar64x8x2(lower, a, upper);
            return Vector512.ConditionalSelect(Vector512.GreaterThan(a, Vector512.Create((byte)127)), seven + Vector512<byte>.One, seven);
        }

        Vector512<byte> table = Vector512.Create(Zero, One, Zero, One, Zero, One, Zero, One).AsByte(), nibble = Vector512.Create((byte)15);
        return Avx512BW.Shuffle(table, a & nibble) + Avx512BW.Shuffle(table, (a.AsUInt16() >> 4).AsByte() & nibble);
    }
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> CountBitsInBytes(Vector256<byte> a)
    {
        const ulong Zero = Lanes128.BitCounts, One = Zero + Lanes128.Ones;
        Vector256<byte> table = Vector256.Create(Zero, One, Zero, One).AsByte(), nibble = Vector256.Create((byte)15);
        return Avx2.Shuffle(table, a & nibble) + Avx2.Shuffle(table, (a.AsUInt16() >> 4).AsByte() & nibble);
    }
}

internal readonly partial struct Lanes128
{
    /// <summary>The counts of 0 to 7, a byte each, and what one more set bit adds to them.</summary>
    internal const ulong BitCounts = 0x0302020102010100, Ones = 0x0101010101010101;

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> CountBitsInBytes(Vector128<byte> a)
    {
        if (AdvSimd.IsSupported)
        {
            return AdvSimd.PopCount(a);
        }

        Vector128<byte> table = Vector128.Create(BitCounts, BitCounts + Ones).AsByte(), nibble = Vector128.Create((byte)15);
        return ShuffleBlocks(table, a & nibble) + ShuffleBlocks(table, (a.AsUInt16() >> 4).AsByte() & nibble);
    }
}
