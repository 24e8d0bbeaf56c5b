using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Stereo;

/// <summary>For a vector of bytes that starts at some column of the other view, which may lie beyond either edge.</summary>
internal static class OtherView
{
    /// <summary>Whether any lane is inside. Only then may the vector be loaded.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool Touches<L, V>(nint at, nint width) where L : struct, ILanes<V> where V : unmanaged =>
        (nuint)(at + L.Count<byte>() - 1) < (nuint)(width + L.Count<byte>() - 1);

    /// <summary>The costs of a vector that touches the view, with another cost in the lanes that are outside.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Within<L, V>(nint at, nint width, V costs, V outside) where L : struct, ILanes<V> where V : unmanaged
    {
        if (at >= 0 && at + L.Count<byte>() <= width)
        {
            return costs;
        }

        nint first = at < 0 ? -at : 0, count = (at + L.Count<byte>() > width ? width - at : L.Count<byte>()) - first;
        return L.Select<byte>(L.Less<byte>(L.Subtract<byte>(L.Indices<byte>(), L.Create((byte)first)), L.Create((byte)count)), costs, outside);
    }
}
