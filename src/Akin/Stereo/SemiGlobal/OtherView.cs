using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>
/// The edges of the other view, for a vector of pixels. Under label k it meets the columns from at - k on, which may lie partly or
/// wholly outside.
/// </summary>
internal static unsafe class OtherView
{
    /// <summary>The labels, the end excluded, under which any lane is inside. Only those may be loaded.</summary>
    [MethodImpl(Jit.Inline)]
    public static (nint First, nint End) Touching<L, V>(nint at, nint width, nint labels) where L : struct, ILanes<V> where V : unmanaged =>
        (Cut(at - width + 1, labels), Cut(at + L.Count<byte>(), labels));

    /// <summary>Gives every lane that is outside its own cost for that. There is a cell for each label.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void MarkOutside<L, V>(nint at, nint width, nint labels, V outside, byte* cells)
        where L : struct, ILanes<V> where V : unmanaged
    {
        nint n = L.Count<byte>();
        V lanes = L.Indices<byte>();
        for (nint k = 0, end = Cut(at + n - width, labels); k < end; k++)
        {
            byte* cell = cells + (k * SemiGlobalProblem.Cell);
            L.Store(L.Select<byte>(L.Less<byte>(lanes, L.Create((byte)Cut(width - at + k, n))), L.Load(cell), outside), cell);
        }

        for (nint k = Cut(at + 1, labels); k < labels; k++)
        {
            byte* cell = cells + (k * SemiGlobalProblem.Cell);
            L.Store(L.Select<byte>(L.Less<byte>(lanes, L.Create((byte)Cut(k - at, n))), outside, L.Load(cell)), cell);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static nint Cut(nint value, nint most) => value < 0 ? 0 : value > most ? most : value;
}
