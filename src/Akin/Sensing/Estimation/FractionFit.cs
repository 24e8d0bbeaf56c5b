using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Turns whole shifts into fractional ones. Each round linearises the features' differences about the field (Horn and Schunck), with
/// robust weights, and solves for a field that is smooth except at its jumps. It also turns steps in flat regions into slopes.
/// </summary>
internal static unsafe class FractionFit
{
    private const int Rounds = 2, Passes = 30;

    /// <summary>The bond of two cells with equal shifts, against data that is counted in units of the noise.</summary>
    private const float Stiffness = 40;

    /// <summary>Holds cells without texture near their whole shifts, so that a surface does not leak into a flat neighbour.</summary>
    private const float Damping = 2;

    /// <summary>The linearisation holds for about this many pixels.</summary>
    private const float LongestMove = 0.75f;

    /// <summary>The over-relaxation of the two-step Jacobi iteration.</summary>
    private const float Relaxation = 1.7f;

    // The planes of a cell's equations: [XX XY; XY YY] shift = (X, Y), and the bonds to the right and down.
    private const int XX = 0, XY = 1, YY = 2, X = 3, Y = 4, Right = 5, Down = 6;

    public static void Refine(ShiftField field, Plane<float>[] first, Plane<float>[] second, float noise, float smoothness, Work work)
    {
        Cells cells = field.Cells;
        using FloatPlanes pixelPlanes = new(cells.Width, cells.Height), cellPlanes = new(cells.Columns, cells.Rows);
        Plane<float>[] warped = pixelPlanes.New(first.Length);
        Plane<float>[] system = cellPlanes.New(Down + 1), current = cellPlanes.New(2), earlier = cellPlanes.New(2);
        Plane<float>[] shifts = [field.X, field.Y];
        for (int round = 0; round < Rounds; round++)
        {
            using ShiftField pixels = field.ForPixels(sloped: false, work);
            for (int i = 0; i < warped.Length; i++)
            {
                Warp.Apply(pixels, second[i], warped[i], work);
                warped[i].ExtendEdges();
            }

            work.Bands(cells.Rows, 4, (top, bottom) =>
                FloatPlanes.EachRow(top, bottom, new Equations(cells, pixels, first, warped, noise, system)));
            FloatPlanes.EachRow(field.X, new Bonds(field, Stiffness * smoothness, system), work);
            FloatPlanes.EachRow(field.X, new Inversion(field, system), work);
            for (int axis = 0; axis < 2; axis++)
            {
                FloatPlanes.Combine(current[axis], 1, shifts[axis], 0, shifts[axis], work);
                FloatPlanes.Combine(earlier[axis], 1, shifts[axis], 0, shifts[axis], work);
            }

            for (int pass = 0; pass < Passes; pass++)
            {
                FloatPlanes.EachRow(field.X, new JacobiPass(system, current, earlier, pass == 0 ? 1 : Relaxation), work);
                (current, earlier) = (earlier, current);
            }

            FloatPlanes.EachRow(field.X, new Move(field.X, current[0], field.Grid.MinX, field.Grid.MaxX), work);
            FloatPlanes.EachRow(field.Y, new Move(field.Y, current[1], field.Grid.MinY, field.Grid.MaxY), work);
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
                V xx = default, xy = default, yy = default, bx = default, by = default, squares = L.Create(noise * noise);
                for (int i = 0; i < first.Length; i++)
                {
                    float* a = first[i].Row(y) + x, b = warped[i].Row(y) + x;
                    V difference = L.Subtract<float>(L.Load(a), L.Load(b));
                    V gx = L.Multiply<float>(Rise<L, V>(a, b, 1), quarter), gy = L.Multiply<float>(Rise<L, V>(a, b, stride), vertical);
                    squares = L.MultiplyAdd<float>(difference, difference, squares);
                    (xx, xy, yy) = (L.MultiplyAdd<float>(gx, gx, xx), L.MultiplyAdd<float>(gx, gy, xy), L.MultiplyAdd<float>(gy, gy, yy));
                    (bx, by) = (L.MultiplyAdd<float>(gx, difference, bx), L.MultiplyAdd<float>(gy, difference, by));
                }

                V matchX = L.Add<float>(L.Add<float>(L.Indices<float>(), L.Create((float)x)), L.Load(pixels.X.Row(y) + x));
                V matchY = L.Add<float>(L.Create((float)y), L.Load(pixels.Y.Row(y) + x));
                V inside =
                    L.And(FloatPlanes.Between<L, V>(matchX, 0, cells.Width - 1), FloatPlanes.Between<L, V>(matchY, 0, cells.Height - 1));
                V weight = L.And(L.Divide<float>(L.Create(1 / noise), L.Sqrt<float>(squares)), inside);
                Accumulate<L, V>(sums + (XX * length) + x, xx, weight);
                Accumulate<L, V>(sums + (XY * length) + x, xy, weight);
                Accumulate<L, V>(sums + (YY * length) + x, yy, weight);
                Accumulate<L, V>(sums + (X * length) + x, bx, weight);
                Accumulate<L, V>(sums + (Y * length) + x, by, weight);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Rise<L, V>(float* a, float* b, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(L.Subtract<float>(L.Load(a + step), L.Load(a - step)), L.Subtract<float>(L.Load(b + step), L.Load(b - step)));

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
                L.Store(L.And(Bond<L, V>(dx + x, dy + x, 1), FloatPlanes.Inside<L, V>(x, width - 1)), right + x);
                V hasRowBelow = FloatPlanes.Inside<L, V>(x, y + 1 < field.X.Height ? width : 0);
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

    /// <summary>Turns the equations for a move into ones for the shift itself, adds the bonds to the matrix, and inverts it.</summary>
    private readonly struct Inversion(ShiftField field, Plane<float>[] system) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* xx = system[XX].Row(y), xy = system[XY].Row(y), yy = system[YY].Row(y), bx = system[X].Row(y), by = system[Y].Row(y);
            float* right = system[Right].Row(y), down = system[Down].Row(y), up = system[Down].Row(y - 1);
            for (int x = 0, width = field.X.Width; x < width; x += L.Count<float>())
            {
                // Damping in proportion keeps the determinant positive at a straight edge, where rounding could cancel it.
                V damping = L.MultiplyAdd<float>(L.Add<float>(L.Load(xx + x), L.Load(yy + x)), L.Create(0.001f), L.Create(Damping));
                V a = L.Add<float>(L.Load(xx + x), damping), b = L.Load(xy + x), c = L.Add<float>(L.Load(yy + x), damping);
                V u = L.Load(field.X.Row(y) + x), v = L.Load(field.Y.Row(y) + x);
                L.Store(L.MultiplyAdd<float>(a, u, L.MultiplyAdd<float>(b, v, L.Load(bx + x))), bx + x);
                L.Store(L.MultiplyAdd<float>(b, u, L.MultiplyAdd<float>(c, v, L.Load(by + x))), by + x);

                V bonds =
                    L.Add<float>(L.Add<float>(L.Load(right + x), L.Load(right + x - 1)), L.Add<float>(L.Load(down + x), L.Load(up + x)));
                (a, c) = (L.Add<float>(a, bonds), L.Add<float>(c, bonds));
                V inverse = L.Divide<float>(L.Create(1f), L.MultiplyAddNegated<float>(b, b, L.Multiply<float>(a, c)));
                L.Store(L.Multiply<float>(c, inverse), xx + x);
                L.Store(L.MultiplyAddNegated<float>(b, inverse, default), xy + x);
                L.Store(L.Multiply<float>(a, inverse), yy + x);
            }
        }
    }

    /// <summary>Solves each cell's equations with its neighbours fixed, and writes over the iterate before the current one.</summary>
    private readonly struct JacobiPass(Plane<float>[] system, Plane<float>[] current, Plane<float>[] earlier, float relaxation) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* xx = system[XX].Row(y), xy = system[XY].Row(y), yy = system[YY].Row(y), bx = system[X].Row(y), by = system[Y].Row(y);
            float* right = system[Right].Row(y), down = system[Down].Row(y);
            float* u = current[0].Row(y), v = current[1].Row(y), nextU = earlier[0].Row(y), nextV = earlier[1].Row(y);
            nint stride = system[XX].Stride;
            V factor = L.Create(relaxation);
            for (int x = 0, width = system[XX].Width; x < width; x += L.Count<float>())
            {
                V pullX = Pull<L, V>(u + x, right + x, down + x, stride, L.Load(bx + x));
                V pullY = Pull<L, V>(v + x, right + x, down + x, stride, L.Load(by + x));
                V solvedX = L.MultiplyAdd<float>(L.Load(xx + x), pullX, L.Multiply<float>(L.Load(xy + x), pullY));
                V solvedY = L.MultiplyAdd<float>(L.Load(xy + x), pullX, L.Multiply<float>(L.Load(yy + x), pullY));
                V oldX = L.Load(nextU + x), oldY = L.Load(nextV + x), inside = FloatPlanes.Inside<L, V>(x, width);
                L.Store(L.And(L.MultiplyAdd<float>(L.Subtract<float>(solvedX, oldX), factor, oldX), inside), nextU + x);
                L.Store(L.And(L.MultiplyAdd<float>(L.Subtract<float>(solvedY, oldY), factor, oldY), inside), nextV + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Pull<L, V>(float* at, float* right, float* down, nint stride, V sum)
            where L : struct, ILanes<V> where V : unmanaged
        {
            sum = L.MultiplyAdd<float>(L.Load(at + 1), L.Load(right), L.MultiplyAdd<float>(L.Load(at - 1), L.Load(right - 1), sum));
            return L.MultiplyAdd<float>(
                L.Load(at + stride), L.Load(down), L.MultiplyAdd<float>(L.Load(at - stride), L.Load(down - stride), sum));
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
