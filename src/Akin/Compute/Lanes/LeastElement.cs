using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Akin.Compute;

internal partial interface ILanes<V>
{
    /// <summary>The least of the signed 32-bit elements.</summary>
    static abstract int LeastInt32(V a);
}

internal readonly partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector512<byte> a) =>
        Lanes256.LeastInt32(Vector256.Min(a.GetLower().AsInt32(), a.GetUpper().AsInt32()).AsByte());
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector256<byte> a) =>
        Lanes128.LeastInt32(Vector128.Min(a.GetLower().AsInt32(), a.GetUpper().AsInt32()).AsByte());
}

internal readonly partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static int LeastInt32(Vector128<byte> a)
    {
        Vector128<int> pairs = Vector128.Min(a.AsInt32(), Vector128.Shuffle(a.AsInt32(), Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(pairs, Vector128.Shuffle(pairs, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }
}
