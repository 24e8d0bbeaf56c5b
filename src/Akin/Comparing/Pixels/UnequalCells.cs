using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>The 16 x 16 cells in which any pixel differs. Every later step skips the others.</summary>
internal sealed unsafe class UnequalCells
{
    public const int Side = 16;

    private readonly bool[] cells;

    private UnequalCells(int width, int height)
    {
        (Columns, Rows) = (Count(width), Count(height));
        cells = new bool[Columns * Rows];
    }

    public int Columns { get; }

    public int Rows { get; }

    public bool Any => cells.AsSpan().Contains(true);

    /// <summary>The cells that cover a length.</summary>
    public static int Count(int pixels) => (pixels + Side - 1) / Side;

    public static UnequalCells Find(PixelPair pair, Work work)
    {
        var found = new UnequalCells(pair.Width, pair.Height);
        work.Bands(pair.Height, 4 * Side, (top, bottom) => Lanes.Run(new Scanner(pair, found, top, bottom)));
        return found;
    }

    public Span<bool> Row(int row) => cells.AsSpan(row * Columns, Columns);

    /// <summary>Whether a box of pixels touches an unequal cell.</summary>
    [MethodImpl(Jit.Kernel)]
    public bool Touches(Box box)
    {
        for (int row = box.Y / Side; row < Count(box.Bottom); row++)
        {
            for (int column = box.X / Side; column < Count(box.Right); column++)
            {
                if (cells[(row * Columns) + column])
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The part of a box of whole cells that holds its unequal cells. It may be empty.</summary>
    public Box Trim(Box box)
    {
        Box trimmed = default;
        for (int row = box.Y / Side; row < Count(box.Bottom); row++)
        {
            Span<bool> part = Row(row)[(box.X / Side)..Count(box.Right)];
            if (part.IndexOf(true) is >= 0 and var first)
            {
                var run = new Box(box.X + (first * Side), row * Side, (part.LastIndexOf(true) + 1 - first) * Side, Side);
                trimmed = trimmed.IsEmpty ? run : trimmed.Union(run);
            }
        }

        return trimmed.Intersect(box);
    }

    private readonly struct Scanner(PixelPair pair, UnequalCells found, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = pair.Width, padded = found.Columns * Side, n = L.Count<uint>();
            using var rows = new Scratch<uint>(2L * padded);
            uint* expected = rows.Pointer, actual = expected + padded;
            new Span<uint>(expected + width, padded - width).Clear();
            new Span<uint>(actual + width, padded - width).Clear();
            for (int y = top; y < bottom; y++)
            {
                Span<bool> flags = found.Row(y / Side);
                if (!flags.Contains(false) || pair.RowsAreIdentical(y))
                {
                    continue;
                }

                pair.Read(0, y, width, expected, actual);
                for (int cell = 0; cell < flags.Length; cell++)
                {
                    uint* a = expected + (cell * Side), b = actual + (cell * Side);
                    V mismatch = L.Xor(L.Load(a), L.Load(b));
                    for (int x = n; x < Side; x += n)
                    {
                        mismatch = L.Or(mismatch, L.Xor(L.Load(a + x), L.Load(b + x)));
                    }

                    flags[cell] |= L.MaskBits<uint>(L.Equal<uint>(mismatch, default)) != (1UL << n) - 1;
                }
            }
        }
    }
}
