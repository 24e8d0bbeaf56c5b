using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Poses;

/// <summary>
/// Floats rounded to 12 significant bits. The product of two is exact, so a fused multiply-add gives the same bits as a machine
/// without one.
/// </summary>
internal readonly unsafe struct ShortFloats(float* floats) : IFloatTerm
{
    public static void Round(float* floats, int count) => Floats.Store(new ShortFloats(floats), floats, count);

    [MethodImpl(Jit.Inline)]
    public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
        L.And(L.Add<int>(L.Load(floats + i), L.Create(1 << 11)), L.Create(-1 << 12));
}
