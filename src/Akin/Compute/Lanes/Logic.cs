using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Akin.Compute;

// Bits, comparisons and masks. A comparison sets every bit of the elements where it holds.
internal unsafe partial interface ILanes<V>
{
    static abstract V And(V a, V b);

    static abstract V Or(V a, V b);

    static abstract V Xor(V a, V b);

    /// <summary>a and not b.</summary>
    static abstract V AndNot(V a, V b);

    static abstract V ShiftLeft<T>(V a, int bits) where T : unmanaged;

    /// <summary>Arithmetic for signed T, logical for unsigned.</summary>
    static abstract V ShiftRight<T>(V a, int bits) where T : unmanaged;

    static abstract V Equal<T>(V a, V b) where T : unmanaged;

    static abstract V Less<T>(V a, V b) where T : unmanaged;

    static abstract V LessOrEqual<T>(V a, V b) where T : unmanaged;

    static abstract V Select<T>(V mask, V whenSet, V whenClear) where T : unmanaged;

    /// <summary>The top bit of each element, the first element lowest.</summary>
    static abstract ulong MaskBits<T>(V mask) where T : unmanaged;
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> And(Vector512<byte> a, Vector512<byte> b) => a & b;

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Or(Vector512<byte> a, Vector512<byte> b) => a | b;

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Xor(Vector512<byte> a, Vector512<byte> b) => a ^ b;

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> AndNot(Vector512<byte> a, Vector512<byte> b) => Vector512.AndNot(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ShiftLeft<T>(Vector512<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() << bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ShiftRight<T>(Vector512<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() >> bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Equal<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.Equals(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Less<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.LessThan(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LessOrEqual<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.LessThanOrEqual(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Select<T>(Vector512<byte> mask, Vector512<byte> whenSet, Vector512<byte> whenClear) where T : unmanaged =>
        Vector512.ConditionalSelect(mask.As<byte, T>(), whenSet.As<byte, T>(), whenClear.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static ulong MaskBits<T>(Vector512<byte> mask) where T : unmanaged => mask.As<byte, T>().ExtractMostSignificantBits();
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> And(Vector256<byte> a, Vector256<byte> b) => a & b;

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Or(Vector256<byte> a, Vector256<byte> b) => a | b;

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Xor(Vector256<byte> a, Vector256<byte> b) => a ^ b;

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> AndNot(Vector256<byte> a, Vector256<byte> b) => Vector256.AndNot(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ShiftLeft<T>(Vector256<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() << bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ShiftRight<T>(Vector256<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() >> bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Equal<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.Equals(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Less<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.LessThan(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LessOrEqual<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.LessThanOrEqual(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Select<T>(Vector256<byte> mask, Vector256<byte> whenSet, Vector256<byte> whenClear) where T : unmanaged =>
        Vector256.ConditionalSelect(mask.As<byte, T>(), whenSet.As<byte, T>(), whenClear.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static ulong MaskBits<T>(Vector256<byte> mask) where T : unmanaged => mask.As<byte, T>().ExtractMostSignificantBits();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> And(Vector128<byte> a, Vector128<byte> b) => a & b;

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Or(Vector128<byte> a, Vector128<byte> b) => a | b;

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Xor(Vector128<byte> a, Vector128<byte> b) => a ^ b;

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> AndNot(Vector128<byte> a, Vector128<byte> b) => Vector128.AndNot(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ShiftLeft<T>(Vector128<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() << bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> ShiftRight<T>(Vector128<byte> a, int bits) where T : unmanaged => (a.As<byte, T>() >> bits).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Equal<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.Equals(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Less<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.LessThan(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LessOrEqual<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.LessThanOrEqual(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Select<T>(Vector128<byte> mask, Vector128<byte> whenSet, Vector128<byte> whenClear) where T : unmanaged =>
        Vector128.ConditionalSelect(mask.As<byte, T>(), whenSet.As<byte, T>(), whenClear.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static ulong MaskBits<T>(Vector128<byte> mask) where T : unmanaged => mask.As<byte, T>().ExtractMostSignificantBits();
}
