using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Akin.Compute;

// Float products whose bits are the same on every machine.
internal partial interface ILanes<V>
{
    /// <summary>a b + c for floats, never fused. For results that feed decisions, where a last bit can grow.</summary>
    static abstract V AddProduct(V a, V b, V c);
}

internal readonly partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> AddProduct(Vector512<byte> a, Vector512<byte> b, Vector512<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> AddProduct(Vector256<byte> a, Vector256<byte> b, Vector256<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}

internal readonly partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> AddProduct(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c) =>
        ((a.AsSingle() * b.AsSingle()) + c.AsSingle()).AsByte();
}
