using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// The integer instructions that matching lives on. The portable API lacks them, so 128 bits is spelt for x86, for Arm, and for neither.
internal unsafe partial interface ILanes<V>
{
    /// <summary>Each 64-bit element is the sum of |a - b| over its eight bytes.</summary>
    static abstract V SumAbsoluteDifferences(V a, V b);

    /// <summary>Each 32-bit element is the sum of the products of its two signed 16-bit halves.</summary>
    static abstract V MultiplyAddPairs(V a, V b);

    /// <summary>Each 16-bit element is the saturated sum of two products: unsigned bytes of a by signed bytes of b.</summary>
    static abstract V MultiplyAddBytePairs(V a, V b);

    /// <summary>|a - b| for each byte.</summary>
    static abstract V ByteDistances(V a, V b);

    /// <summary>(a + b + 1) / 2 for each byte.</summary>
    static abstract V AverageBytes(V a, V b);

    /// <summary>Each byte picks from its own 16-byte block of the table. An index is 0..15, or 0x80 for zero.</summary>
    static abstract V ShuffleBlocks(V table, V indices);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> SumAbsoluteDifferences(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.SumAbsoluteDifferences(a, b).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> MultiplyAddPairs(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> MultiplyAddBytePairs(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.MultiplyAddAdjacent(a, b.AsSByte()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ByteDistances(Vector512<byte> a, Vector512<byte> b) =>
        Vector512.SubtractSaturate(a, b) | Vector512.SubtractSaturate(b, a);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> AverageBytes(Vector512<byte> a, Vector512<byte> b) => Avx512BW.Average(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ShuffleBlocks(Vector512<byte> table, Vector512<byte> indices) => Avx512BW.Shuffle(table, indices);
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> SumAbsoluteDifferences(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.SumAbsoluteDifferences(a, b).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> MultiplyAddPairs(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> MultiplyAddBytePairs(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.MultiplyAddAdjacent(a, b.AsSByte()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ByteDistances(Vector256<byte> a, Vector256<byte> b) =>
        Vector256.SubtractSaturate(a, b) | Vector256.SubtractSaturate(b, a);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> AverageBytes(Vector256<byte> a, Vector256<byte> b) => Avx2.Average(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ShuffleBlocks(Vector256<byte> table, Vector256<byte> indices) => Avx2.Shuffle(table, indices);
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> SumAbsoluteDifferences(Vector128<byte> a, Vector128<byte> b)
    {
        if (Sse2.IsSupported)
        {
            return Sse2.SumAbsoluteDifferences(a, b).AsByte();
        }

        if (AdvSimd.IsSupported)
        {
            Vector128<ushort> pairs = AdvSimd.AddPairwiseWidening(AdvSimd.AbsoluteDifference(a, b));
            return AdvSimd.AddPairwiseWidening(AdvSimd.AddPairwiseWidening(pairs)).AsByte();
        }

        Vector128<ulong> bytes = (Vector128.Max(a, b) - Vector128.Min(a, b)).AsUInt64();
        Vector128<ulong> even = Vector128.Create(0x00FF00FF00FF00FFUL);
        Vector128<ulong> sums = (bytes & even) + ((bytes >> 8) & even);
        sums += sums >> 16;
        return ((sums + (sums >> 32)) & Vector128.Create(0xFFFFUL)).AsByte();
    }

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> MultiplyAddPairs(Vector128<byte> a, Vector128<byte> b) =>
        Sse2.IsSupported ? Sse2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte()
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.AddPairwise(
                AdvSimd.MultiplyWideningLower(a.AsInt16().GetLower(), b.AsInt16().GetLower()),
                AdvSimd.MultiplyWideningUpper(a.AsInt16(), b.AsInt16())).AsByte()
            : (((a.AsInt32() >> 16) * (b.AsInt32() >> 16)) + (((a.AsInt32() << 16) >> 16) * ((b.AsInt32() << 16) >> 16))).AsByte();

    // Arm has no product of unsigned by signed bytes in pairs. Widening or transposing takes more instructions than these shifts.
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> MultiplyAddBytePairs(Vector128<byte> a, Vector128<byte> b) =>
        Ssse3.IsSupported
            ? Ssse3.MultiplyAddAdjacent(a, b.AsSByte()).AsByte()
            : Vector128.AddSaturate(
                (a.AsInt16() >>> 8) * (b.AsInt16() >> 8),
                (a.AsInt16() & Vector128.Create((short)255)) * ((b.AsInt16() << 8) >> 8)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ByteDistances(Vector128<byte> a, Vector128<byte> b) =>
        AdvSimd.IsSupported ? AdvSimd.AbsoluteDifference(a, b) : Vector128.SubtractSaturate(a, b) | Vector128.SubtractSaturate(b, a);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> AverageBytes(Vector128<byte> a, Vector128<byte> b) =>
        Sse2.IsSupported ? Sse2.Average(a, b) : AdvSimd.IsSupported ? AdvSimd.FusedAddRoundedHalving(a, b) : (a | b) - ((a ^ b) >>> 1);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ShuffleBlocks(Vector128<byte> table, Vector128<byte> indices) =>
        Ssse3.IsSupported ? Ssse3.Shuffle(table, indices) : Vector128.Shuffle(table, indices);
}
