using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Fields;

/// <summary>
/// The solver of every linearised refinement: each pixel's flow has a 2 x 2 system from the pictures, and ties to its four neighbours.
/// A tile is small enough to stay in cache. Each row is stored as two lines, its even columns and then its odd ones. No two pixels of a
/// line are neighbours, so a whole vector of them takes a Gauss-Seidel step at once. A line holds all its fields side by side.
/// </summary>
internal sealed unsafe class RelaxationTile : IDisposable
{
    public const int MaxWidth = 192, MaxHeight = 96;

    // The flow, and the weights that tie each pixel to its right and lower neighbours.
    public const int FlowU = 0, FlowV = Field, TieRight = 2 * Field, TieDown = 3 * Field;

    // The first of twelve fields that the caller may use as it likes.
    public const int Spare = 4 * Field;
    public const int Field = (MaxWidth / 2) + 16;

    // The inverse of each pixel's 2 x 2 matrix times the over-relaxation, and the right-hand side.
    private const int Inverse11 = 16 * Field, Inverse12 = 17 * Field, Inverse22 = 18 * Field, SideU = 19 * Field, SideV = 20 * Field;
    private const int Line = 21 * Field;

    public const int RowStep = 2 * Line;

    private const float Relaxation = 1.9f;

    private readonly Scratch<float> memory;
    private readonly int height, pairs;

    public RelaxationTile(int width, int height)
    {
        (this.height, pairs) = (height, Lanes.RoundUp((width + 1) / 2, 16));
        memory = new Scratch<float>((MaxHeight + 2) * RowStep);

        // Neighbours outside the tile have no weight, but must be finite.
        for (int line = -2; line < (2 * height) + 2; line++)
        {
            float* start = LineAt(0, 0) + (line * Line);
            bool outside = line < 0 || line >= 2 * height;
            for (int field = FlowU; field <= TieDown; field += Field)
            {
                new Span<float>(start + field - 1, outside ? pairs + 1 : 1).Clear();
                start[field + pairs] = 0;
            }
        }
    }

    /// <summary>The columns that every row must fill: the width, rounded up. Those past the width get no weight.</summary>
    public int PaddedWidth => 2 * pairs;

    public int Height => height;

    /// <summary>
    /// Calls the body with each tile of a field and with its core. Tiles overlap by a margin, and their cores cover the field once.
    /// </summary>
    public static void Cover(int width, int height, int margin, Work work, Action<Box, Box> body)
    {
        int Count(int length, int most) => length <= most ? 1 : (length + most - (4 * margin) - 1) / (most - (2 * margin));

        // With their margins, all tiles are about as long.
        int Cut(int i, int count, int length) =>
            i == 0 ? 0 : i == count ? length : margin + (int)((long)i * (length - (2 * margin)) / count);

        int columns = Count(width, MaxWidth), rows = Count(height, MaxHeight);
        work.For(columns * rows, index =>
        {
            (int row, int column) = Math.DivRem(index, columns);
            int left = Cut(column, columns, width), top = Cut(row, rows, height);
            var core = new Box(left, top, Cut(column + 1, columns, width) - left, Cut(row + 1, rows, height) - top);
            var around = new Box(left - margin, top - margin, core.Width + (2 * margin), core.Height + (2 * margin));
            body(around.Intersect(new Box(0, 0, width, height)), core);
        });
    }

    /// <summary>The step from a pixel of a line to its left neighbour. The right one comes next after that.</summary>
    public static nint ToLeft(int parity) => parity == 0 ? Line - 1 : -Line;

    /// <summary>Sets the equations of a vector of pixels, whose ties and those of their neighbours are in place.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Set<L, V>(float* at, nint toLeft, in NormalEquations<V> equations) where L : struct, ILanes<V> where V : unmanaged
    {
        V ties = L.Add<float>(
            L.Add<float>(L.Load(at + TieRight), L.Load(at + toLeft + TieRight)),
            L.Add<float>(L.Load(at + TieDown), L.Load(at - RowStep + TieDown)));
        V m11 = L.Add<float>(equations.XX, ties), m12 = equations.XY, m22 = L.Add<float>(equations.YY, ties);
        V scale = L.Divide<float>(L.Create(Relaxation), L.Subtract<float>(L.Multiply<float>(m11, m22), L.Multiply<float>(m12, m12)));
        L.Store(L.Multiply<float>(m22, scale), at + Inverse11);
        L.Store(L.Multiply<float>(L.Subtract<float>(default, m12), scale), at + Inverse12);
        L.Store(L.Multiply<float>(m11, scale), at + Inverse22);
        L.Store(equations.X, at + SideU);
        L.Store(equations.Y, at + SideV);
    }

    [MethodImpl(Jit.Inline)]
    public float* LineAt(int y, int parity) => memory.Pointer + ((y + 1) * RowStep) + (parity * Line);

    /// <summary>Stores a row of one field.</summary>
    [MethodImpl(Jit.Inline)]
    public void Split<L, V>(float* row, int y, int field) where L : struct, ILanes<V> where V : unmanaged
    {
        float* even = LineAt(y, 0) + field;
        for (nint x = 0, n = L.Count<float>(); x < pairs; x += n)
        {
            V first = L.Load(row + (2 * x)), second = L.Load(row + (2 * x) + n);
            L.Store(L.EvenElements(first, second), even + x);
            L.Store(L.EvenElements(L.ShiftRight<ulong>(first, 32), L.ShiftRight<ulong>(second, 32)), even + Line + x);
        }
    }

    /// <summary>Copies the flow of the core to the field in which the tile has the given box.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Deliver<L, V>(Box box, Box core, FlowPlanes target) where L : struct, ILanes<V> where V : unmanaged
    {
        float* row = stackalloc float[MaxWidth + 32];
        for (int y = core.Y; y < core.Bottom; y++)
        {
            Join<L, V>(y - box.Y, FlowU, row);
            new Span<float>(row + core.X - box.X, core.Width).CopyTo(target.U.RowSpan(y)[core.X..]);
            Join<L, V>(y - box.Y, FlowV, row);
            new Span<float>(row + core.X - box.X, core.Width).CopyTo(target.V.RowSpan(y)[core.X..]);
        }
    }

    /// <summary>Reads a row of one field back.</summary>
    [MethodImpl(Jit.Inline)]
    public void Join<L, V>(int y, int field, float* row) where L : struct, ILanes<V> where V : unmanaged
    {
        float* even = LineAt(y, 0) + field;
        V halves = L.ShiftRight<int>(L.Indices<int>(), 1), isEven = L.Create(0xFFFFFFFFul);
        for (nint x = 0; x < pairs; x += L.Count<float>() / 2)
        {
            V evens = L.PickElements(L.Load(even + x), halves), odds = L.PickElements(L.Load(even + Line + x), halves);
            L.Store(L.Select<int>(isEven, evens, odds), row + (2 * x));
        }
    }

    /// <summary>One iteration of successive over-relaxation, with each pixel's u and v solved together.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Relax<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        nint count = pairs;
        V kept = L.Create(1 - Relaxation);

        // The odd line trails by a row, so that it never waits for the stores of the even line beside it.
        for (int step = 0; step < (2 * height) + 2; step++)
        {
            int parity = step & 1, y = (step >> 1) - parity;
            if ((uint)y >= (uint)height)
            {
                continue;
            }

            nint toLeft = ToLeft(parity);
            for (float* at = LineAt(y, parity), end = at + count; at < end; at += L.Count<float>())
            {
                float* beside = at + toLeft;
                V left = L.Load(beside + TieRight), right = L.Load(at + TieRight);
                V up = L.Load(at - RowStep + TieDown), down = L.Load(at + TieDown);
                V pullU = Pull<L, V>(at + FlowU, beside + FlowU, left, right, up, down, L.Load(at + SideU));
                V pullV = Pull<L, V>(at + FlowV, beside + FlowV, left, right, up, down, L.Load(at + SideV));
                V mixed = L.Load(at + Inverse12);
                V u = L.AddProduct(mixed, pullV, L.Multiply<float>(kept, L.Load(at + FlowU)));
                V v = L.AddProduct(mixed, pullU, L.Multiply<float>(kept, L.Load(at + FlowV)));
                L.Store(L.AddProduct(L.Load(at + Inverse11), pullU, u), at + FlowU);
                L.Store(L.AddProduct(L.Load(at + Inverse22), pullV, v), at + FlowV);
            }
        }
    }

    public void Dispose() => memory.Dispose();

    [MethodImpl(Jit.Inline)]
    private static V Pull<L, V>(float* at, float* beside, V left, V right, V up, V down, V side)
        where L : struct, ILanes<V> where V : unmanaged
    {
        side = L.AddProduct(right, L.Load(beside + 1), L.AddProduct(left, L.Load(beside), side));
        return L.AddProduct(up, L.Load(at - RowStep), L.AddProduct(down, L.Load(at + RowStep), side));
    }
}
