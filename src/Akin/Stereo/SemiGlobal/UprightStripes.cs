using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Stereo;

/// <summary>
/// The cost below which a pixel's matches count as equal. On a fence every period fits, and only the ends tell which is right. The
/// paths must carry that across, but census compares pixels along the bars too, where it sees only noise, and they would follow that.
/// So the floor is about the mean of |across| - 2 |down|, the central differences, over 15 pixels of the row. Mostly that is below 0.
/// </summary>
internal static unsafe class UprightStripes
{
    /// <summary>What a true match costs when all that noise can flip has flipped.</summary>
    private const byte Greatest = 15;

    private const int Radius = 7;

    /// <summary>A new plane of floors. The levels have a filled border of 8, and a step of so many rows spans two pixels.</summary>
    public static Plane<byte> Floors(Plane<byte> levels, int step, Work work)
    {
        var floors = new Plane<byte>(levels.Width, levels.Height);
        work.Rows(levels.Width, levels.Height, (top, bottom) =>
        {
            using var line = new Scratch<short>(levels.Width + (2 * Radius));
            RowKernels.Run(new Measuring(levels, step * levels.Stride, line, floors), top, bottom);
        });
        return floors;
    }

    private readonly struct Measuring(Plane<byte> levels, nint down, Scratch<short> line, Plane<byte> floors) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* row = levels.Row(y) - Radius, output = floors.Row(y);
            short* sums = line.Pointer;
            nint width = levels.Width, n = L.Count<short>(), apart = down;
            for (nint x = 0; x < width + (2 * Radius); x += n)
            {
                V across = L.Abs<short>(L.Subtract<short>(L.LoadBytesAs16(row + x + 1), L.LoadBytesAs16(row + x - 1)));
                V along = L.Abs<short>(L.Subtract<short>(L.LoadBytesAs16(row + x + apart), L.LoadBytesAs16(row + x - apart)));
                L.Store(L.Subtract<short>(across, L.Add<short>(along, along)), sums + x);
            }

            for (nint x = 0; x < width + (2 * Radius); x += n)
            {
                L.Store(WindowSums.Along<L, V, short>(sums + x, 1, 5), sums + x);
            }

            V most = L.Create(Greatest);
            for (nint x = 0; x < width; x += 2 * n)
            {
                V lower = L.ShiftRight<short>(WindowSums.Along<L, V, short>(sums + x, 5, 3), 4);
                V upper = L.ShiftRight<short>(WindowSums.Along<L, V, short>(sums + x + n, 5, 3), 4);
                L.Store(L.Min<byte>(L.NarrowToBytes(lower, upper), most), output + x);
            }
        }
    }
}
