using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Element-wise arithmetic. T says how the bits are read.
internal unsafe partial interface ILanes<V>
{
    static abstract V Add<T>(V a, V b) where T : unmanaged;

    static abstract V Subtract<T>(V a, V b) where T : unmanaged;

    static abstract V Multiply<T>(V a, V b) where T : unmanaged;

    static abstract V Divide<T>(V a, V b) where T : unmanaged;

    static abstract V AddSaturate<T>(V a, V b) where T : unmanaged;

    static abstract V SubtractSaturate<T>(V a, V b) where T : unmanaged;

    /// <summary>The lesser element; undefined for NaN.</summary>
    static abstract V Min<T>(V a, V b) where T : unmanaged;

    /// <summary>The greater element; undefined for NaN.</summary>
    static abstract V Max<T>(V a, V b) where T : unmanaged;

    static abstract V Abs<T>(V a) where T : unmanaged;

    static abstract V Sqrt<T>(V a) where T : unmanaged;

    /// <summary>a b + c for float or double, fused where the processor can, so the last bit varies by machine.</summary>
    static abstract V MultiplyAdd<T>(V a, V b, V c) where T : unmanaged;

    /// <summary>The sum of all elements, in T.</summary>
    static abstract T Sum<T>(V a) where T : unmanaged;

    /// <summary>c - a b for float or double, fused where the processor can.</summary>
    static abstract V MultiplyAddNegated<T>(V a, V b, V c) where T : unmanaged;

    /// <summary>a b + c for floats, never fused. For results that feed decisions, where a last bit can grow.</summary>
    static abstract V AddProduct(V a, V b, V c);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Add<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        (a.As<byte, T>() + b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Subtract<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        (a.As<byte, T>() - b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Multiply<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        (a.As<byte, T>() * b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Divide<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        (a.As<byte, T>() / b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> AddSaturate<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.AddSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> SubtractSaturate<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.SubtractSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Min<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.MinNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Max<T>(Vector512<byte> a, Vector512<byte> b) where T : unmanaged =>
        Vector512.MaxNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Abs<T>(Vector512<byte> a) where T : unmanaged => Vector512.Abs(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Sqrt<T>(Vector512<byte> a) where T : unmanaged => Vector512.Sqrt(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> MultiplyAdd<T>(Vector512<byte> a, Vector512<byte> b, Vector512<byte> c) where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static T Sum<T>(Vector512<byte> a) where T : unmanaged => Vector512.Sum(a.As<byte, T>());

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> MultiplyAddNegated<T>(Vector512<byte> a, Vector512<byte> b, Vector512<byte> c) where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Avx512F.FusedMultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Avx512F.FusedMultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> AddProduct(Vector512<byte> a, Vector512<byte> b, Vector512<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Add<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        (a.As<byte, T>() + b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Subtract<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        (a.As<byte, T>() - b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Multiply<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        (a.As<byte, T>() * b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Divide<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        (a.As<byte, T>() / b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> AddSaturate<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.AddSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> SubtractSaturate<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.SubtractSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Min<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.MinNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Max<T>(Vector256<byte> a, Vector256<byte> b) where T : unmanaged =>
        Vector256.MaxNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Abs<T>(Vector256<byte> a) where T : unmanaged => Vector256.Abs(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Sqrt<T>(Vector256<byte> a) where T : unmanaged => Vector256.Sqrt(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> MultiplyAdd<T>(Vector256<byte> a, Vector256<byte> b, Vector256<byte> c) where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Vector256.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Vector256.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static T Sum<T>(Vector256<byte> a) where T : unmanaged => Vector256.Sum(a.As<byte, T>());

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> MultiplyAddNegated<T>(Vector256<byte> a, Vector256<byte> b, Vector256<byte> c) where T : unmanaged =>
        !Fma.IsSupported ? Subtract<T>(c, Multiply<T>(a, b))
            : typeof(T) == typeof(float) ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> AddProduct(Vector256<byte> a, Vector256<byte> b, Vector256<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Add<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        (a.As<byte, T>() + b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Subtract<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        (a.As<byte, T>() - b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Multiply<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        (a.As<byte, T>() * b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Divide<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        (a.As<byte, T>() / b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> AddSaturate<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.AddSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> SubtractSaturate<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.SubtractSaturate(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Min<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.MinNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Max<T>(Vector128<byte> a, Vector128<byte> b) where T : unmanaged =>
        Vector128.MaxNative(a.As<byte, T>(), b.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Abs<T>(Vector128<byte> a) where T : unmanaged => Vector128.Abs(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Sqrt<T>(Vector128<byte> a) where T : unmanaged => Vector128.Sqrt(a.As<byte, T>()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> MultiplyAdd<T>(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c) where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Vector128.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).AsByte()
            : Vector128.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static T Sum<T>(Vector128<byte> a) where T : unmanaged => Vector128.Sum(a.As<byte, T>());

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> MultiplyAddNegated<T>(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c) where T : unmanaged =>
        !AdvSimd.Arm64.IsSupported ? Subtract<T>(c, Multiply<T>(a, b))
            : typeof(T) == typeof(float) ? AdvSimd.FusedMultiplySubtract(c.AsSingle(), a.AsSingle(), b.AsSingle()).AsByte()
            : AdvSimd.Arm64.FusedMultiplySubtract(c.AsDouble(), a.AsDouble(), b.AsDouble()).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> AddProduct(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}
