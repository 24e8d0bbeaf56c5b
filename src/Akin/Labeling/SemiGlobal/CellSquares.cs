using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>Turns 64 cells that each hold a row into 64 cells that each hold a column.</summary>
internal static unsafe class CellSquares
{
    private const int Cell = SemiGlobalProblem.Cell;

    /// <summary>The cells of each square lie a pitch apart. The two squares must not share a cell.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Transpose<L, V>(byte* source, byte* target, nint pitch) where L : struct, ILanes<V> where V : unmanaged
    {
        // Block b of vector i is loaded from row i + 16 b, so only the 16 x 16 bytes within each block remain to be transposed.
        nint block = 16 * pitch;
        for (nint row = 0; row < Cell; row += L.Count<byte>())
        {
            for (nint column = 0; column < Cell; column += 16)
            {
                byte* from = source + (row * pitch) + column, to = target + (column * pitch) + row;
                Four<L, V>(from, 4 * pitch, block, out V a0, out V a1, out V a2, out V a3);
                Four<L, V>(from + pitch, 4 * pitch, block, out V b0, out V b1, out V b2, out V b3);
                Four<L, V>(from + (2 * pitch), 4 * pitch, block, out V c0, out V c1, out V c2, out V c3);
                Four<L, V>(from + (3 * pitch), 4 * pitch, block, out V d0, out V d1, out V d2, out V d3);
                Store<L, V>(a0, b0, c0, d0, to, pitch);
                Store<L, V>(a1, b1, c1, d1, to + (4 * pitch), pitch);
                Store<L, V>(a2, b2, c2, d2, to + (8 * pitch), pitch);
                Store<L, V>(a3, b3, c3, d3, to + (12 * pitch), pitch);
            }
        }
    }

    /// <summary>Interleaves four rows, a step apart. Each result holds four of their columns.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Four<L, V>(byte* from, nint step, nint block, out V first, out V second, out V third, out V fourth)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V a = L.LoadBlocks(from, block), b = L.LoadBlocks(from + step, block);
        V c = L.LoadBlocks(from + (2 * step), block), d = L.LoadBlocks(from + (3 * step), block);
        V lowEven = L.ZipLowerBytes(a, c), lowOdd = L.ZipLowerBytes(b, d);
        V highEven = L.ZipUpperBytes(a, c), highOdd = L.ZipUpperBytes(b, d);
        first = L.ZipLowerBytes(lowEven, lowOdd);
        second = L.ZipUpperBytes(lowEven, lowOdd);
        third = L.ZipLowerBytes(highEven, highOdd);
        fourth = L.ZipUpperBytes(highEven, highOdd);
    }

    /// <summary>The same interleaving once more gives four whole columns.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Store<L, V>(V a, V b, V c, V d, byte* to, nint pitch) where L : struct, ILanes<V> where V : unmanaged
    {
        V lowEven = L.ZipLowerBytes(a, c), lowOdd = L.ZipLowerBytes(b, d);
        V highEven = L.ZipUpperBytes(a, c), highOdd = L.ZipUpperBytes(b, d);
        L.Store(L.ZipLowerBytes(lowEven, lowOdd), to);
        L.Store(L.ZipUpperBytes(lowEven, lowOdd), to + pitch);
        L.Store(L.ZipLowerBytes(highEven, highOdd), to + (2 * pitch));
        L.Store(L.ZipUpperBytes(highEven, highOdd), to + (3 * pitch));
    }
}
