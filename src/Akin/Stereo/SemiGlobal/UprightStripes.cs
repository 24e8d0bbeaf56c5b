using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Stereo;

/// <summary>
/// The cost below which a pixel's matches count as equal. On a fence every period fits, and only the ends tell which is right. The
/// paths must carry that across, but census compares pixels along the bars too, where it sees only noise, and they would follow that.
/// So the floor is about the mean of |across| - 2 |down|, the central differences, over 15 pixels of the row. Mostly that is below 0.
/// On a flat bar no floor is high enough, so a flat pixel with stripes on both sides is barred: it does without census.
/// </summary>
internal static unsafe class UprightStripes
{
    /// <summary>The floor that marks a barred pixel.</summary>
    public const byte Barred = Greatest + 1;

    /// <summary>What a true match costs when all that noise can flip has flipped.</summary>
    private const byte Greatest = 15;

    /// <summary>The window of the floor, and the two such windows on each side that make a pixel barred.</summary>
    private const int Window = 15, Side = 2 * Window;

    /// <summary>The sum that each side needs: two edges of a good 100 levels. Fainter stripes are better left to census.</summary>
    private const short LeastBars = 450;

    /// <summary>Three pixels in a row that differ by less than this are on a flat bar.</summary>
    private const byte FlatLevels = 16;

    /// <summary>A new plane of floors. The levels have a filled border of 2, and a step of so many rows spans two pixels.</summary>
    public static Plane<byte> Floors(Plane<byte> levels, int step, Work work)
    {
        var floors = new Plane<byte>(levels.Width, levels.Height);
        work.Rows(levels.Width, levels.Height, (top, bottom) =>
        {
            using var line = new Scratch<short>(levels.Width + (2 * Side) + Lanes.MaxBytes);
            RowKernels.Run(new Measuring(levels, step * levels.Stride, line, floors), top, bottom);
        });
        return floors;
    }

    private readonly struct Measuring(Plane<byte> levels, nint down, Scratch<short> line, Plane<byte> floors) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* row = levels.Row(y), output = floors.Row(y);
            short* sums = line.Pointer;
            nint width = levels.Width, n = L.Count<short>(), apart = down;
            for (nint x = 0; x < width; x += n)
            {
                V across = L.Abs<short>(L.Subtract<short>(L.LoadBytesAs16(row + x + 1), L.LoadBytesAs16(row + x - 1)));
                V along = L.Abs<short>(L.Subtract<short>(L.LoadBytesAs16(row + x + apart), L.LoadBytesAs16(row + x - apart)));
                L.Store(L.Subtract<short>(across, L.Add<short>(along, along)), sums + Side + x);
            }

            line.Span[..Side].Clear();
            line.Span[(Side + levels.Width)..].Clear();
            for (nint x = 0; x < width + (2 * Side); x += n)
            {
                L.Store(WindowSums.Along<L, V, short>(sums + x, 1, 5), sums + x);
            }

            for (nint x = 0; x < width + (2 * Side); x += n)
            {
                L.Store(WindowSums.Along<L, V, short>(sums + x, 5, 3), sums + x);
            }

            for (nint x = 0; x < width; x += 2 * n)
            {
                V floor = L.NarrowToBytes(Floor<L, V>(sums + Side + x), Floor<L, V>(sums + Side + x + n));
                V flat = L.Less<byte>(L.Min<byte>(Rise<L, V>(row + x, -1), Rise<L, V>(row + x, 1)), L.Create(FlatLevels));
                L.Store(L.Select<byte>(flat, floor, L.Min<byte>(floor, L.Create(Greatest))), output + x);
            }
        }

        /// <summary>How far the next two pixels to one side differ from each pixel.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Rise<L, V>(byte* at, nint way) where L : struct, ILanes<V> where V : unmanaged =>
            L.Max<byte>(L.ByteDistances(L.Load(at), L.Load(at + way)), L.ByteDistances(L.Load(at), L.Load(at + (2 * way))));

        /// <summary>From the sums of the windows that start at each pixel.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Floor<L, V>(short* sums) where L : struct, ILanes<V> where V : unmanaged
        {
            V left = L.Add<short>(L.Load(sums - Side), L.Load(sums - Window));
            V right = L.Add<short>(L.Load(sums + 1), L.Load(sums + 1 + Window));
            V floor = L.Min<short>(L.ShiftRight<short>(L.Load(sums - (Window / 2)), 4), L.Create((short)Greatest));
            return L.Select<short>(L.Less<short>(L.Min<short>(left, right), L.Create(LeastBars)), floor, L.Create((short)Barred));
        }
    }
}
