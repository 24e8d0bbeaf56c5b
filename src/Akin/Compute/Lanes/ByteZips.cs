using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Interleaving of bytes, the step of a transposition.
internal partial interface ILanes<V>
{
    /// <summary>In each 16-byte block, the first eight bytes of a and b in turn.</summary>
    static abstract V ZipLowerBytes(V a, V b);

    /// <summary>The same for the last eight bytes.</summary>
    static abstract V ZipUpperBytes(V a, V b);
}

internal readonly partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipLowerBytes(Vector512<byte> a, Vector512<byte> b) => Avx512BW.UnpackLow(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> ZipUpperBytes(Vector512<byte> a, Vector512<byte> b) => Avx512BW.UnpackHigh(a, b);
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipLowerBytes(Vector256<byte> a, Vector256<byte> b) => Avx2.UnpackLow(a, b);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> ZipUpperBytes(Vector256<byte> a, Vector256<byte> b) => Avx2.UnpackHigh(a, b);
}

internal readonly partial struct Lanes128
{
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
}
