using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Turns whole shifts into fractional ones. Each round linearises the features' differences about the field (Horn and Schunck), with
/// robust weights, and solves for a field that is smooth except at its jumps. It also turns steps in flat regions into slopes.
/// </summary>
internal static unsafe class FractionFit
{
    private const int Rounds = 2, Iterations = 20, Margin = 12;

    /// <summary>The bond of two cells with equal shifts, against data that is counted in units of the noise.</summary>
    private const float Stiffness = 40;

    /// <summary>Holds cells without texture near their whole shifts, so that a surface does not leak into a flat neighbour.</summary>
    private const float Damping = 2;

    /// <summary>The linearisation holds for about this many pixels.</summary>
    private const float LongestMove = 0.75f;

    // The planes of a cell's equations: [XX XY; XY YY] shift = (X, Y), and the bonds to the right and down.
    private const int XX = 0, XY = 1, YY = 2, X = 3, Y = 4, Right = 5, Down = 6;

    public static void Refine(ShiftField field, Plane<float>[] first, Plane<float>[] second, float noise, float smoothness, Work work)
    {
        Cells cells = field.Cells;
        using FloatPlanes pixelPlanes = new(cells.Width, cells.Height), cellPlanes = new(cells.Columns, cells.Rows);
        Plane<float>[] warped = pixelPlanes.New(first.Length);
        Plane<float>[] system = cellPlanes.New(Down + 1);
        var solved = new FlowPlanes(cellPlanes.New(), cellPlanes.New());
        for (int round = 0; round < Rounds; round++)
        {
            using ShiftField pixels = field.ForPixels(sloped: false, work);
            for (int i = 0; i < warped.Length; i++)
            {
                pixels.Warp(second[i], warped[i], work);
                warped[i].ExtendEdges();
            }

            work.Bands(cells.Rows, 4, (top, bottom) =>
                RowKernels.Run(new Equations(cells, pixels, first, warped, noise, system), top, bottom));
            FloatPlanes.EachRow(field.X, new Bonds(field, Stiffness * smoothness, system), work);
            RelaxationTile.Cover(
                cells.Columns, cells.Rows, Margin, work, (box, core) => Lanes.Run(new Solving(field, system, solved, box, core)));

            FloatPlanes.EachRow(field.X, new Move(field.X, solved.U, field.Grid.MinX, field.Grid.MaxX), work);
            FloatPlanes.EachRow(field.Y, new Move(field.Y, solved.V, field.Grid.MinY, field.Grid.MaxY), work);
        }
    }

    /// <summary>Sums weight x gradient x gradient', and weight x gradient x difference, over each cell of a row.</summary>
    private readonly struct Equations(
        Cells cells, ShiftField pixels, Plane<float>[] first, Plane<float>[] warped, float noise, Plane<float>[] system) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int row) where L : struct, ILanes<V> where V : unmanaged
        {
            int length = cells.RowLength + FloatPlanes.Border;
            using Scratch<float> memory = new Scratch<float>((Y + 1) * length).Clear();
            for (int y = cells.Top(row); y < cells.Bottom(row); y++)
            {
                AddPixels<L, V>(y, memory.Pointer, length);
            }

            for (int term = 0; term <= Y; term++)
            {
                cells.SumAcross<L, V>(memory.Pointer + (term * length));
                memory.Span.Slice(term * length, cells.Columns).CopyTo(system[term].RowSpan(row));
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void AddPixels<L, V>(int y, float* sums, int length) where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = first[0].Stride;
            V quarter = L.Create(0.25f), vertical = L.Create(pixels.Grid.IsHorizontal ? 0 : 0.25f);
            for (int x = 0; x < cells.Width; x += L.Count<float>())
            {
                NormalEquations<V> pixel = default;
                V squares = L.Create(noise * noise);
                for (int i = 0; i < first.Length; i++)
                {
                    float* a = first[i].Row(y) + x, b = warped[i].Row(y) + x;
                    V difference = L.Subtract<float>(L.Load(a), L.Load(b));
                    V gx = L.Multiply<float>(Rise<L, V>(a, b, 1), quarter), gy = L.Multiply<float>(Rise<L, V>(a, b, stride), vertical);
                    squares = L.MultiplyAdd<float>(difference, difference, squares);
                    pixel.Add<L>(gx, gy, difference, L.Create(1f));
                }

                V inside = pixels.Row(y).EndsInside<L, V>(x, cells.Width, cells.Height);
                V weight = L.And(L.Divide<float>(L.Create(1 / noise), L.Sqrt<float>(squares)), inside);
                Accumulate<L, V>(sums + (XX * length) + x, pixel.XX, weight);
                Accumulate<L, V>(sums + (XY * length) + x, pixel.XY, weight);
                Accumulate<L, V>(sums + (YY * length) + x, pixel.YY, weight);
                Accumulate<L, V>(sums + (X * length) + x, pixel.X, weight);
                Accumulate<L, V>(sums + (Y * length) + x, pixel.Y, weight);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Rise<L, V>(float* a, float* b, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(Gradients.Central<L, V, float>(a, step), Gradients.Central<L, V, float>(b, step));

        [MethodImpl(Jit.Inline)]
        private static void Accumulate<L, V>(float* sum, V value, V weight) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.MultiplyAdd<float>(value, weight, L.Load(sum)), sum);
    }

    /// <summary>
    /// Total variation's weight, 1 / sqrt(1 + (difference / 0.3)^2), and none across a jump of 1.5 pixels or the picture's edge.
    /// </summary>
    private readonly struct Bonds(ShiftField field, float stiffness, Plane<float>[] system) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* dx = field.X.Row(y), dy = field.Y.Row(y), right = system[Right].Row(y), down = system[Down].Row(y);
            for (int x = 0, width = field.X.Width; x < width; x += L.Count<float>())
            {
                L.Store(L.And(Bond<L, V>(dx + x, dy + x, 1), Floats.Before<L, V>(x, width - 1)), right + x);
                V hasRowBelow = Floats.Before<L, V>(x, y + 1 < field.X.Height ? width : 0);
                L.Store(L.And(Bond<L, V>(dx + x, dy + x, field.X.Stride), hasRowBelow), down + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private V Bond<L, V>(float* dx, float* dy, nint step) where L : struct, ILanes<V> where V : unmanaged
        {
            V u = L.Subtract<float>(L.Load(dx + step), L.Load(dx)), v = L.Subtract<float>(L.Load(dy + step), L.Load(dy));
            V squared = L.MultiplyAdd<float>(u, u, L.Multiply<float>(v, v));
            V bond = L.Divide<float>(L.Create(stiffness), L.Sqrt<float>(L.MultiplyAdd<float>(squared, L.Create(1 / 0.09f), L.Create(1f))));
            return L.And(bond, L.Less<float>(squared, L.Create(2.25f)));
        }
    }

    private readonly struct Solving(ShiftField field, Plane<float>[] system, FlowPlanes solved, Box box, Box core) : IKernel
    {
        private const int Field = RelaxationTile.Field, Terms = RelaxationTile.Spare;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var tile = new RelaxationTile(box.Width, box.Height);
            for (int y = 0; y < box.Height; y++)
            {
                Load<L, V>(tile, y, field.X, RelaxationTile.FlowU, box.Width);
                Load<L, V>(tile, y, field.Y, RelaxationTile.FlowV, box.Width);
                Load<L, V>(tile, y, system[Right], RelaxationTile.TieRight, box.Width - 1);
                Load<L, V>(tile, y, system[Down], RelaxationTile.TieDown, y == box.Height - 1 ? 0 : box.Width);
                for (int term = 0; term <= Y; term++)
                {
                    Load<L, V>(tile, y, system[term], Terms + (term * Field), box.Width);
                }

                SetLine<L, V>(tile, y, 0);
                SetLine<L, V>(tile, y, 1);
            }

            for (int i = 0; i < Iterations; i++)
            {
                tile.Relax<L, V>();
            }

            tile.Deliver<L, V>(box, core, solved);
        }

        /// <summary>Turns the equations for a move into ones for the shift itself.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void SetLine<L, V>(RelaxationTile tile, int y, int parity) where L : struct, ILanes<V> where V : unmanaged
        {
            for (float* at = tile.LineAt(y, parity), end = at + (tile.PaddedWidth / 2); at < end; at += L.Count<float>())
            {
                V u = L.Load(at + RelaxationTile.FlowU), v = L.Load(at + RelaxationTile.FlowV);
                NormalEquations<V> cell;
                (cell.XX, cell.XY, cell.YY) = (L.Load(at + Terms), L.Load(at + Terms + (XY * Field)), L.Load(at + Terms + (YY * Field)));
                cell.X = L.AddProduct(cell.XX, u, L.AddProduct(cell.XY, v, L.Load(at + Terms + (X * Field))));
                cell.Y = L.AddProduct(cell.XY, u, L.AddProduct(cell.YY, v, L.Load(at + Terms + (Y * Field))));

                // Damping in proportion keeps the determinant positive at a straight edge, where rounding could cancel it.
                cell.Damp<L>(u, v, L.AddProduct(L.Add<float>(cell.XX, cell.YY), L.Create(0.001f), L.Create(Damping)));
                RelaxationTile.Set<L, V>(at, RelaxationTile.ToLeft(parity), cell);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Load<L, V>(RelaxationTile tile, int y, Plane<float> plane, int place, int count)
            where L : struct, ILanes<V> where V : unmanaged
        {
            Span<float> row = stackalloc float[RelaxationTile.MaxWidth];
            plane.RowSpan(box.Y + y).Slice(box.X, count).CopyTo(row);
            row[count..].Clear();
            fixed (float* start = row)
            {
                tile.Split<L, V>(start, y, place);
            }
        }
    }

    private readonly struct Move(Plane<float> shifts, Plane<float> solved, float least, float greatest) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = shifts.Row(y), goal = solved.Row(y);
            for (int x = 0, width = shifts.Width; x < width; x += L.Count<float>())
            {
                V low = L.Max<float>(L.Subtract<float>(L.Load(row + x), L.Create(LongestMove)), L.Create(least));
                V high = L.Min<float>(L.Add<float>(L.Load(row + x), L.Create(LongestMove)), L.Create(greatest));
                L.Store(L.Min<float>(L.Max<float>(L.Load(goal + x), low), high), row + x);
            }
        }
    }
}
