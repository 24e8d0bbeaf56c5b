using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Every second element of 16 bits.
internal partial interface ILanes<V>
{
    /// <summary>The 16-bit elements 0, 2, 4 and so on of a, then of b.</summary>
    static abstract V EvenUInt16(V a, V b);

    /// <summary>The elements 1, 3, 5 and so on.</summary>
    static abstract V OddUInt16(V a, V b);
}

internal readonly partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> EvenUInt16(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.PermuteVar32x16x2(a.AsUInt16(), Vector512.CreateSequence<ushort>(0, 2), b.AsUInt16()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> OddUInt16(Vector512<byte> a, Vector512<byte> b) =>
        Avx512BW.PermuteVar32x16x2(a.AsUInt16(), Vector512.CreateSequence<ushort>(1, 2), b.AsUInt16()).AsByte();
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> EvenUInt16(Vector256<byte> a, Vector256<byte> b) =>
        NarrowToUInt16(a & Create(0xFFFF), b & Create(0xFFFF));

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> OddUInt16(Vector256<byte> a, Vector256<byte> b) =>
        NarrowToUInt16(ShiftRight<uint>(a, 16), ShiftRight<uint>(b, 16));
}

internal readonly partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> EvenUInt16(Vector128<byte> a, Vector128<byte> b) => Vector128.Narrow(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> OddUInt16(Vector128<byte> a, Vector128<byte> b) =>
        Vector128.Narrow(a.AsUInt32() >> 16, b.AsUInt32() >> 16).AsByte();
}
