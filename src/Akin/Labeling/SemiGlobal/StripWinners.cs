using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Labeling;

/// <summary>Picks the least sums of a strip, a column at a time, and writes them to the maps as rows.</summary>
internal sealed unsafe class StripWinners : IDisposable
{
    private const int Cell = SemiGlobalProblem.Cell, Square = Cell * Cell;

    // The squares of what is known about a tile's pixels. A label takes two bytes. The reverse match keeps the first three facts.
    private const int Least = 0, Low = Square, High = 2 * Square, Before = 3 * Square, After = 4 * Square, Second = 5 * Square;

    private readonly SemiGlobalProblem problem;
    private readonly WinnerMaps maps;
    private readonly int top, rows;
    private readonly Scratch<byte> byColumn = new(6 * Square), byRow = new(6 * Square), reverse;
    private readonly byte* reverseOrigin;
    private readonly nint reverseSize;

    public StripWinners(SemiGlobalProblem problem, WinnerMaps maps, int top, int rows)
    {
        (this.problem, this.maps, this.top, this.rows) = (problem, maps, top, rows);
        long before = Math.Max(0, problem.FirstShift + problem.Labels), after = Math.Max(Cell, -problem.FirstShift);
        reverseSize = (nint)((before + problem.Width + after) * Cell);
        reverse = new Scratch<byte>(3 * reverseSize).Clear();
        reverseOrigin = reverse.Pointer + (before * Cell);
        NativeMemory.Fill(reverse.Pointer, (nuint)reverseSize, byte.MaxValue);
    }

    /// <summary>Takes the finished sums of column x: a cell for each label. Columns come from left to right.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Choose<L, V>(int x, byte* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        nint labels = problem.Labels, size = reverseSize;
        for (nint lane = 0; lane < Cell; lane += L.Count<byte>())
        {
            byte* sum = sums + lane, back = reverseOrigin + ((nint)(x - problem.FirstShift) * Cell) + lane;
            V least = L.Create(byte.MaxValue), second = least, previous = least, older = least, before = least, after = least;
            V low = default, high = default, justWon = default, one = L.Create((byte)1);
            for (nint first = 0; first < labels; first += 256)
            {
                V label = default, page = L.Create((byte)(first >> 8)), leastSoFar = least;
                for (byte* end = sum + (Math.Min(256, labels - first) * Cell); sum < end; sum += Cell, back -= Cell)
                {
                    // The runner-up of a new winner is the least of all but the label just before it.
                    V s = L.Load(sum), wins = L.Less<byte>(s, least);
                    after = L.Select<byte>(justWon, s, after);
                    second = L.Select<byte>(wins, older, L.Min<byte>(second, L.Or(s, justWon)));
                    before = L.Select<byte>(wins, previous, before);
                    low = L.Select<byte>(wins, label, low);
                    least = L.Min<byte>(least, s);
                    older = L.Min<byte>(older, previous);
                    previous = s;
                    justWon = wins;

                    // A column meets its labels in rising order, so the high byte needs no care until the second page.
                    V held = L.Load(back);
                    L.Store(L.Min<byte>(held, s), back);
                    L.Store(L.Select<byte>(L.Less<byte>(s, held), label, L.Load(back + size)), back + size);
                    if (first > 0)
                    {
                        L.Store(L.Select<byte>(L.Less<byte>(s, held), page, L.Load(back + (2 * size))), back + (2 * size));
                    }

                    label = L.Add<byte>(label, one);
                }

                high = L.Select<byte>(L.Less<byte>(least, leastSoFar), page, high);
            }

            byte* facts = byColumn.Pointer + (x % Cell * Cell) + lane;
            L.Store(least, facts + Least);
            L.Store(low, facts + Low);
            L.Store(high, facts + High);
            L.Store(before, facts + Before);
            L.Store(after, facts + After);
            L.Store(second, facts + Second);
        }
    }

    /// <summary>Writes the tile whose columns have all been chosen.</summary>
    [MethodImpl(Jit.Kernel)]
    public void WriteTile<L, V>(int left) where L : struct, ILanes<V> where V : unmanaged
    {
        for (int fact = Least; fact <= Second; fact += Square)
        {
            CellSquares.Transpose<L, V>(byColumn.Pointer + fact, byRow.Pointer + fact, Cell);
        }

        // The first and the last label lack a neighbour to fit with.
        V fitted = L.Create(maps.Fitted ? (uint)Math.Max(0, problem.Labels - 2) : 0u), firstShift = L.Create(problem.FirstShift);
        int columns = Math.Min(Cell, problem.Width - left);
        for (int row = 0; row < rows; row++)
        {
            byte* facts = byRow.Pointer + (row * Cell);
            for (int i = 0; i < Cell; i += L.Count<byte>())
            {
                L.Store(L.Load(facts + Least + i), maps.Least.Row(top + row) + left + i);
                L.Store(L.Subtract<byte>(L.Load(facts + Second + i), L.Load(facts + Least + i)), maps.Lead.Row(top + row) + left + i);
            }

            float* shifts = maps.Shift.Row(top + row) + left;
            for (int i = 0; i < columns; i += L.Count<float>())
            {
                V label = Label<L, V>(facts + i), offset = Vertex<L, V>(facts + i);
                offset = L.And(offset, L.Less<uint>(L.Subtract<int>(label, L.Create(1)), fitted));
                L.Store(L.Add<float>(L.Int32ToSingle(L.Add<int>(label, firstShift)), offset), shifts + i);
            }
        }
    }

    /// <summary>Writes the reverse match, once every column has been chosen.</summary>
    [MethodImpl(Jit.Kernel)]
    public void WriteReverse<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        V firstShift = L.Create(problem.FirstShift), unmatched = L.Create((int)byte.MaxValue), none = L.Create(float.NaN);
        for (int left = 0; left < problem.Width; left += Cell)
        {
            for (int fact = 0; fact < 3; fact++)
            {
                byte* square = reverseOrigin + (fact * reverseSize) + ((nint)left * Cell);
                CellSquares.Transpose<L, V>(square, byRow.Pointer + (fact * Square), Cell);
            }

            int columns = Math.Min(Cell, problem.Width - left);
            for (int row = 0; row < rows; row++)
            {
                byte* facts = byRow.Pointer + (row * Cell);
                float* shifts = maps.Reverse.Row(top + row) + left;
                for (int i = 0; i < columns; i += L.Count<float>())
                {
                    V shift = L.Int32ToSingle(L.Add<int>(Label<L, V>(facts + i), firstShift));
                    L.Store(L.Select<int>(L.Equal<int>(L.LoadBytesAs32(facts + Least + i), unmatched), none, shift), shifts + i);
                }
            }
        }
    }

    public void Dispose()
    {
        byColumn.Dispose();
        byRow.Dispose();
        reverse.Dispose();
    }

    [MethodImpl(Jit.Inline)]
    private static V Label<L, V>(byte* facts) where L : struct, ILanes<V> where V : unmanaged =>
        L.Or(L.LoadBytesAs32(facts + Low), L.ShiftLeft<int>(L.LoadBytesAs32(facts + High), 8));

    [MethodImpl(Jit.Inline)]
    private static V Vertex<L, V>(byte* facts) where L : struct, ILanes<V> where V : unmanaged => SubpixelFit.Equiangular<L, V>(
        L.Int32ToSingle(L.LoadBytesAs32(facts + Before)),
        L.Int32ToSingle(L.LoadBytesAs32(facts + Least)),
        L.Int32ToSingle(L.LoadBytesAs32(facts + After)));
}
