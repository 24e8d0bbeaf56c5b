using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Operations along a vector, for elements of 32 or 64 bits.
internal unsafe partial interface ILanes<V>
{
    /// <summary>Each element becomes the sum of itself and all before it.</summary>
    static abstract V PrefixSum<T>(V a) where T : unmanaged;

    /// <summary>The last element in every element.</summary>
    static abstract V RepeatLast<T>(V a) where T : unmanaged;

    /// <summary>The least of the signed 32-bit elements.</summary>
    static abstract int LeastInt32(V a);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> PrefixSum<T>(Vector512<byte> a) where T : unmanaged
    {
        if (sizeof(T) == 4)
        {
            a = Add<T>(a, Avx512F.AlignRight32(a.AsInt32(), default, 15).AsByte());
        }

        a = Add<T>(a, Avx512F.AlignRight32(a.AsInt32(), default, 14).AsByte());
        a = Add<T>(a, Avx512F.AlignRight32(a.AsInt32(), default, 12).AsByte());
        return Add<T>(a, Avx512F.AlignRight32(a.AsInt32(), default, 8).AsByte());
    }

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> RepeatLast<T>(Vector512<byte> a) where T : unmanaged =>
        sizeof(T) == 4
            ? Vector512.Shuffle(a.AsInt32(), Vector512.Create(15)).AsByte()
            : Vector512.Shuffle(a.AsInt64(), Vector512.Create(7L)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector512<byte> a) =>
        Lanes256.LeastInt32(Vector256.Min(a.GetLower().AsInt32(), a.GetUpper().AsInt32()).AsByte());
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> PrefixSum<T>(Vector256<byte> a) where T : unmanaged
    {
        if (sizeof(T) == 4)
        {
            a = Add<T>(a, Avx2.ShiftLeftLogical128BitLane(a, 4));
        }

        a = Add<T>(a, Avx2.ShiftLeftLogical128BitLane(a, 8));
        Vector256<int> last = sizeof(T) == 4 ? Avx2.Shuffle(a.AsInt32(), 0xFF) : Avx2.Shuffle(a.AsInt32(), 0xEE);
        return Add<T>(a, Avx2.Permute2x128(last, last, 0x08).AsByte());
    }

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> RepeatLast<T>(Vector256<byte> a) where T : unmanaged =>
        sizeof(T) == 4
            ? Vector256.Shuffle(a.AsInt32(), Vector256.Create(7)).AsByte()
            : Vector256.Shuffle(a.AsInt64(), Vector256.Create(3L)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector256<byte> a) =>
        Lanes128.LeastInt32(Vector128.Min(a.GetLower().AsInt32(), a.GetUpper().AsInt32()).AsByte());
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> PrefixSum<T>(Vector128<byte> a) where T : unmanaged
    {
        if (AdvSimd.IsSupported)
        {
            a = sizeof(T) == 4 ? Add<T>(a, AdvSimd.ExtractVector128(default, a, 12)) : a;
            return Add<T>(a, AdvSimd.ExtractVector128(default, a, 8));
        }

        if (sizeof(T) == 4)
        {
            a = Add<T>(a, Vector128.Shuffle(a.AsInt32(), Vector128.Create(-1, 0, 1, 2)).AsByte());
        }

        return Add<T>(a, Vector128.Shuffle(a.AsInt32(), Vector128.Create(-1, -1, 0, 1)).AsByte());
    }

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> RepeatLast<T>(Vector128<byte> a) where T : unmanaged =>
        sizeof(T) == 4
            ? Vector128.Shuffle(a.AsInt32(), Vector128.Create(3)).AsByte()
            : Vector128.Shuffle(a.AsInt64(), Vector128.Create(1L)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector128<byte> a)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            return AdvSimd.Arm64.MinAcross(a.AsInt32()).ToScalar();
        }

        Vector128<int> pairs = Vector128.Min(a.AsInt32(), Vector128.Shuffle(a.AsInt32(), Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(pairs, Vector128.Shuffle(pairs, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }
}
