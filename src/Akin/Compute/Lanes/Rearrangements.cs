using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Moves of whole elements: picking, interleaving and its reverse.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The 32-bit elements 0, 2, 4 and so on of a, then of b.</summary>
    static abstract V EvenElements(V a, V b);

    /// <summary>Each 32-bit element picks from the whole table. An index outside the vector gives garbage.</summary>
    static abstract V PickElements(V table, V indices);

    /// <summary>In each 16-byte block, the first halves of a and b in turn: a0 b0 a1 b1, or a0 b0 for 64 bits.</summary>
    static abstract V ZipLowerBlocks<T>(V a, V b) where T : unmanaged;

    /// <summary>The same for the second halves: a2 b2 a3 b3, or a1 b1.</summary>
    static abstract V ZipUpperBlocks<T>(V a, V b) where T : unmanaged;

    /// <summary>In each 16-byte block, the first eight bytes of a and b in turn.</summary>
    static abstract V ZipLowerBytes(V a, V b);

    /// <summary>The same for the last eight bytes.</summary>
    static abstract V ZipUpperBytes(V a, V b);

    /// <summary>The 16-bit elements 0, 2, 4 and so on of a, then of b.</summary>
    static abstract V EvenUInt16(V a, V b);

    /// <summary>The elements 1, 3, 5 and so on.</summary>
    static abstract V OddUInt16(V a, V b);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> EvenElements(Vector512<byte> a, Vector512<byte> b) =>
        Avx512F.PermuteVar16x32x2(a.AsInt32(), Vector512.CreateSequence(0, 2), b.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> PickElements(Vector512<byte> table, Vector512<byte> indices) =>
        Avx512F.PermuteVar16x32(table.AsInt32(), indices.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipLowerBlocks<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        sizeof(T) == 4 ? Avx512F.UnpackLow(a.AsInt32(), b.AsInt32()).AsByte() : Avx512F.UnpackLow(a.AsInt64(), b.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipUpperBlocks<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        sizeof(T) == 4 ? Avx512F.UnpackHigh(a.AsInt32(), b.AsInt32()).AsByte() : Avx512F.UnpackHigh(a.AsInt64(), b.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipLowerBytes(Vector512<byte> a, Vector512<byte> b) => Avx512BW.UnpackLow(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipUpperBytes(Vector512<byte> a, Vector512<byte> b) => Avx512BW.UnpackHigh(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> EvenUInt16(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.PermuteVar32x16x2(a.AsUInt16(), Vector512.CreateSequence<ushort>(0, 2), b.AsUInt16()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> OddUInt16(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.PermuteVar32x16x2(a.AsUInt16(), Vector512.CreateSequence<ushort>(1, 2), b.AsUInt16()).AsByte();
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> EvenElements(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.Permute4x64(Avx.Shuffle(a.AsSingle(), b.AsSingle(), 0b10_00_10_00).AsInt64(), 0b11_01_10_00).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> PickElements(Vector256<byte> table, Vector256<byte> indices) =>
        Avx2.PermuteVar8x32(table.AsInt32(), indices.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipLowerBlocks<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        sizeof(T) == 4 ? Avx2.UnpackLow(a.AsInt32(), b.AsInt32()).AsByte() : Avx2.UnpackLow(a.AsInt64(), b.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipUpperBlocks<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        sizeof(T) == 4 ? Avx2.UnpackHigh(a.AsInt32(), b.AsInt32()).AsByte() : Avx2.UnpackHigh(a.AsInt64(), b.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipLowerBytes(Vector256<byte> a, Vector256<byte> b) => Avx2.UnpackLow(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipUpperBytes(Vector256<byte> a, Vector256<byte> b) => Avx2.UnpackHigh(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> EvenUInt16(Vector256<byte> a, Vector256<byte> b) =>
        NarrowToUInt16(a & Create(0xFFFF), b & Create(0xFFFF));

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> OddUInt16(Vector256<byte> a, Vector256<byte> b) =>
        NarrowToUInt16(ShiftRight<uint>(a, 16), ShiftRight<uint>(b, 16));
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> EvenElements(Vector128<byte> a, Vector128<byte> b) =>
        Sse.IsSupported ? Sse.Shuffle(a.AsSingle(), b.AsSingle(), 0b10_00_10_00).AsByte()
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipEven(a.AsInt32(), b.AsInt32()).AsByte()
            : Vector128.Narrow(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> PickElements(Vector128<byte> table, Vector128<byte> indices) =>
        Vector128.ShuffleNative(table.AsInt32(), indices.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ZipLowerBlocks<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged => sizeof(T) == 4
        ? (Sse2.IsSupported ? Sse2.UnpackLow(a.AsInt32(), b.AsInt32())
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.AsInt32(), b.AsInt32())
            : Vector128.Create(a.AsInt32()[0], b.AsInt32()[0], a.AsInt32()[1], b.AsInt32()[1])).AsByte()
        : (Sse2.IsSupported ? Sse2.UnpackLow(a.AsInt64(), b.AsInt64())
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.AsInt64(), b.AsInt64())
            : Vector128.Create(a.AsInt64()[0], b.AsInt64()[0])).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ZipUpperBlocks<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged => sizeof(T) == 4
        ? (Sse2.IsSupported ? Sse2.UnpackHigh(a.AsInt32(), b.AsInt32())
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.AsInt32(), b.AsInt32())
            : Vector128.Create(a.AsInt32()[2], b.AsInt32()[2], a.AsInt32()[3], b.AsInt32()[3])).AsByte()
        : (Sse2.IsSupported ? Sse2.UnpackHigh(a.AsInt64(), b.AsInt64())
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.AsInt64(), b.AsInt64())
            : Vector128.Create(a.AsInt64()[1], b.AsInt64()[1])).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ZipLowerBytes(Vector128<byte> a, Vector128<byte> b) =>
        Sse2.IsSupported ? Sse2.UnpackLow(a, b)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
            : (Vector128.WidenLower(a) | (Vector128.WidenLower(b) << 8)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ZipUpperBytes(Vector128<byte> a, Vector128<byte> b) =>
        Sse2.IsSupported ? Sse2.UnpackHigh(a, b)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
            : (Vector128.WidenUpper(a) | (Vector128.WidenUpper(b) << 8)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> EvenUInt16(Vector128<byte> a, Vector128<byte> b) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.UnzipEven(a.AsUInt16(), b.AsUInt16()).AsByte()
        : Vector128.Narrow(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> OddUInt16(Vector128<byte> a, Vector128<byte> b) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.UnzipOdd(a.AsUInt16(), b.AsUInt16()).AsByte()
        : Vector128.Narrow(a.AsUInt32() >> 16, b.AsUInt32() >> 16).AsByte();
}
