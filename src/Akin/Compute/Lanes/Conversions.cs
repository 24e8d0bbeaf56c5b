using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Changes of element type. All of them keep the order of the elements.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The first half at twice the size. T is the narrow type: byte, ushort, short, uint, int or float.</summary>
    static abstract V WidenLower<T>(V a) where T : unmanaged;

    /// <summary>The second half at twice the size.</summary>
    static abstract V WidenUpper<T>(V a) where T : unmanaged;

    /// <summary>Signed 16-bit elements of a, then of b, clamped to 0..255.</summary>
    static abstract V NarrowToBytes(V a, V b);

    /// <summary>Signed 32-bit elements of a, then of b, clamped to 0..65535.</summary>
    static abstract V NarrowToUInt16(V a, V b);

    /// <summary>The doubles of a, then of b, as floats.</summary>
    static abstract V NarrowToSingle(V a, V b);

    static abstract V Int32ToSingle(V a);

    static abstract V Int64ToDouble(V a);

    /// <summary>Floats rounded toward zero; undefined outside the range of int.</summary>
    static abstract V TruncateToInt32(V a);

    /// <summary>Floats rounded to the nearest whole float, ties to even.</summary>
    static abstract V Round(V a);

    /// <summary>Floats rounded down to a whole float.</summary>
    static abstract V Floor(V a);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> WidenLower<T>(Vector512<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector512.WidenLower(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector512.WidenLower(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector512.WidenLower(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector512.WidenLower(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector512.WidenLower(a.AsInt32()).AsByte()
            : Vector512.WidenLower(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> WidenUpper<T>(Vector512<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector512.WidenUpper(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector512.WidenUpper(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector512.WidenUpper(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector512.WidenUpper(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector512.WidenUpper(a.AsInt32()).AsByte()
            : Vector512.WidenUpper(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> NarrowToBytes(Vector512<byte> a, Vector512<byte> b) =>
        Avx512F.PermuteVar8x64(
            Avx512BW.PackUnsignedSaturate(a.AsInt16(), b.AsInt16()).AsInt64(), Vector512.Create(0, 2, 4, 6, 1, 3, 5, 7L)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> NarrowToUInt16(Vector512<byte> a, Vector512<byte> b) =>
        Avx512F.PermuteVar8x64(
            Avx512BW.PackUnsignedSaturate(a.AsInt32(), b.AsInt32()).AsInt64(), Vector512.Create(0, 2, 4, 6, 1, 3, 5, 7L)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> NarrowToSingle(Vector512<byte> a, Vector512<byte> b) =>
        Vector512.Narrow(a.AsDouble(), b.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Int32ToSingle(Vector512<byte> a) => Vector512.ConvertToSingle(a.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Int64ToDouble(Vector512<byte> a) => Vector512.ConvertToDouble(a.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> TruncateToInt32(Vector512<byte> a) => Vector512.ConvertToInt32Native(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Round(Vector512<byte> a) => Vector512.Round(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Floor(Vector512<byte> a) => Vector512.Floor(a.AsSingle()).AsByte();
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> WidenLower<T>(Vector256<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector256.WidenLower(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector256.WidenLower(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector256.WidenLower(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector256.WidenLower(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector256.WidenLower(a.AsInt32()).AsByte()
            : Vector256.WidenLower(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> WidenUpper<T>(Vector256<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector256.WidenUpper(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector256.WidenUpper(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector256.WidenUpper(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector256.WidenUpper(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector256.WidenUpper(a.AsInt32()).AsByte()
            : Vector256.WidenUpper(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> NarrowToBytes(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.Permute4x64(Avx2.PackUnsignedSaturate(a.AsInt16(), b.AsInt16()).AsInt64(), 0b11_01_10_00).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> NarrowToUInt16(Vector256<byte> a, Vector256<byte> b) =>
        Avx2.Permute4x64(Avx2.PackUnsignedSaturate(a.AsInt32(), b.AsInt32()).AsInt64(), 0b11_01_10_00).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> NarrowToSingle(Vector256<byte> a, Vector256<byte> b) =>
        Vector256.Narrow(a.AsDouble(), b.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Int32ToSingle(Vector256<byte> a) => Vector256.ConvertToSingle(a.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Int64ToDouble(Vector256<byte> a) => Vector256.ConvertToDouble(a.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> TruncateToInt32(Vector256<byte> a) => Vector256.ConvertToInt32Native(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Round(Vector256<byte> a) => Vector256.Round(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Floor(Vector256<byte> a) => Vector256.Floor(a.AsSingle()).AsByte();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> WidenLower<T>(Vector128<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector128.WidenLower(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector128.WidenLower(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector128.WidenLower(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector128.WidenLower(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector128.WidenLower(a.AsInt32()).AsByte()
            : Vector128.WidenLower(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> WidenUpper<T>(Vector128<byte> a) where T : unmanaged =>
        typeof(T) == typeof(byte) ? Vector128.WidenUpper(a).AsByte()
            : typeof(T) == typeof(ushort) ? Vector128.WidenUpper(a.AsUInt16()).AsByte()
            : typeof(T) == typeof(short) ? Vector128.WidenUpper(a.AsInt16()).AsByte()
            : typeof(T) == typeof(uint) ? Vector128.WidenUpper(a.AsUInt32()).AsByte()
            : typeof(T) == typeof(int) ? Vector128.WidenUpper(a.AsInt32()).AsByte()
            : Vector128.WidenUpper(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> NarrowToBytes(Vector128<byte> a, Vector128<byte> b) =>
        Sse2.IsSupported ? Sse2.PackUnsignedSaturate(a.AsInt16(), b.AsInt16())
            : AdvSimd.IsSupported
            ? AdvSimd.ExtractNarrowingSaturateUnsignedUpper(AdvSimd.ExtractNarrowingSaturateUnsignedLower(a.AsInt16()), b.AsInt16())
            : Vector128.NarrowWithSaturation(
                Vector128.Max(a.AsInt16(), default).AsUInt16(), Vector128.Max(b.AsInt16(), default).AsUInt16());

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> NarrowToUInt16(Vector128<byte> a, Vector128<byte> b) =>
        Sse41.IsSupported ? Sse41.PackUnsignedSaturate(a.AsInt32(), b.AsInt32()).AsByte()
            : AdvSimd.IsSupported
            ? AdvSimd.ExtractNarrowingSaturateUnsignedUpper(AdvSimd.ExtractNarrowingSaturateUnsignedLower(a.AsInt32()), b.AsInt32())
                .AsByte()
            : Vector128.NarrowWithSaturation(Vector128.Max(a.AsInt32(), default).AsUInt32(), Vector128.Max(b.AsInt32(), default).AsUInt32())
                .AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> NarrowToSingle(Vector128<byte> a, Vector128<byte> b) =>
        Vector128.Narrow(a.AsDouble(), b.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Int32ToSingle(Vector128<byte> a) => Vector128.ConvertToSingle(a.AsInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Int64ToDouble(Vector128<byte> a) => Vector128.ConvertToDouble(a.AsInt64()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> TruncateToInt32(Vector128<byte> a) => Vector128.ConvertToInt32Native(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Round(Vector128<byte> a) => Vector128.Round(a.AsSingle()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Floor(Vector128<byte> a) => Vector128.Floor(a.AsSingle()).AsByte();
}
