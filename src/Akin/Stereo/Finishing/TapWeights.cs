using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Stereo;

/// <summary>How much a neighbour's disparity counts for a pixel: less for another colour, and less for a hole.</summary>
internal static unsafe class TapWeights
{
    /// <summary>
    /// Bytes of 255 exp(-difference / 12), where the difference of colours is taken in steps of 4 levels.
    /// A hole is so many steps further off.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V Of<L, V>(V difference, byte* holes, V holeSteps) where L : struct, ILanes<V> where V : unmanaged
    {
        V table = L.RepeatBlock(Vector128.Create((byte)255, 183, 131, 94, 67, 48, 35, 25, 18, 13, 9, 7, 5, 3, 2, 1));
        V steps = L.And(L.ShiftRight<ushort>(difference, 2), L.Create((byte)63));
        steps = L.Add<byte>(steps, L.AndNot(holeSteps, L.Equal<byte>(L.Load(holes), default)));
        return L.ShuffleBlocks(table, L.Min<byte>(steps, L.Create((byte)15)));
    }
}
