using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// The other half of a complex product.
internal unsafe partial interface ILanes<V>
{
    /// <summary>c - a b for float or double, fused where the processor can.</summary>
    static abstract V MultiplyAddNegated<T>(V a, V b, V c) where T : unmanaged;
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> MultiplyAddNegated<T>(Vector512<byte> a, Vector512<byte> b, Vector512<byte> c) where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Avx512F.FusedMultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Avx512F.FusedMultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> MultiplyAddNegated<T>(Vector256<byte> a, Vector256<byte> b, Vector256<byte> c) where T : unmanaged =>
        !Fma.IsSupported ? Subtract<T>(c, Multiply<T>(a, b))
            : typeof(T) == typeof(float) ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> MultiplyAddNegated<T>(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c) where T : unmanaged =>
        (c.As<byte, T>() - (a.As<byte, T>() * b.As<byte, T>())).AsByte();
}
