using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Motion;

/// <summary>
/// The equations of one tile of the variational refinement, small enough to stay in cache, and their solver. Each row is stored as two
/// lines, its even columns and then its odd ones. No two pixels of a line are neighbours, so a whole vector of them takes a
/// Gauss-Seidel step at once. A line holds all its fields side by side.
/// </summary>
internal sealed unsafe class RefinementTile : IDisposable
{
    public const int MaxWidth = 192, MaxHeight = 96;

    // The flow, and the weights that tie each pixel to its right and lower neighbours.
    public const int FlowU = 0, FlowV = Field, TieRight = 2 * Field, TieDown = 3 * Field;

    // The same weights before the robust penalty. Then three constraints, each a u + b v + c = 0: brightness, and the two gradients.
    public const int EdgeRight = 4 * Field, EdgeDown = 5 * Field, Brightness = 6 * Field, GradientX = 9 * Field, GradientY = 12 * Field;
    public const int Field = (MaxWidth / 2) + 16;

    // The inverse of each pixel's 2 x 2 matrix times the over-relaxation, and the right-hand side.
    private const int Inverse11 = 15 * Field, Inverse12 = 16 * Field, Inverse22 = 17 * Field, SideU = 18 * Field, SideV = 19 * Field;
    private const int Line = (20 * Field) + 16, RowStep = 2 * Line;

    // The ε of the two robust penalties, in pixels. Brightness counts less than the gradients, which survive a change of lighting.
    private const float FlowEpsilon = 0.02f, DataEpsilon = 0.1f, BrightnessWeight = 0.2f;
    private const float Damping = 0.01f, Relaxation = 1.9f;

    private readonly Scratch<float> memory;
    private readonly int height, pairs;

    public RefinementTile(int width, int height)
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

    /// <summary>
    /// Turns the robust penalties into weighted squares at the current flow: sqrt(r² + ε²) has the weight 1 / sqrt(r² + ε²).
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public void Reweigh<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        nint count = pairs;
        V flowFloor = L.Create(FlowEpsilon * FlowEpsilon), dataFloor = L.Create(DataEpsilon * DataEpsilon);
        V brightnessWeight = L.Create(BrightnessWeight), damping = L.Create(Damping), relaxation = L.Create(Relaxation);
        for (int y = 0; y < height; y++)
        {
            for (int parity = 0; parity < 2; parity++)
            {
                nint toRight = parity == 0 ? Line : 1 - Line;
                for (float* at = LineAt(y, parity), end = at + count; at < end; at += L.Count<float>())
                {
                    L.Store(L.Divide<float>(L.Load(at + EdgeRight), Change<L, V>(at, at + toRight, flowFloor)), at + TieRight);
                    L.Store(L.Divide<float>(L.Load(at + EdgeDown), Change<L, V>(at, at + RowStep, flowFloor)), at + TieDown);
                }
            }

            for (int parity = 0; parity < 2; parity++)
            {
                nint toLeft = parity == 0 ? Line - 1 : -Line;
                for (float* at = LineAt(y, parity), end = at + count; at < end; at += L.Count<float>())
                {
                    V u = L.Load(at + FlowU), v = L.Load(at + FlowV);
                    V r0 = Residual<L, V>(at + Brightness, u, v);
                    V r1 = Residual<L, V>(at + GradientX, u, v), r2 = Residual<L, V>(at + GradientY, u, v);
                    V w0 = L.Divide<float>(brightnessWeight, L.Sqrt<float>(L.AddProduct(r0, r0, dataFloor)));
                    V w1 = L.Divide<float>(L.Create(1f), L.Sqrt<float>(L.AddProduct(r1, r1, L.AddProduct(r2, r2, dataFloor))));

                    // The damping holds a pixel that has neither texture nor neighbours.
                    V ties = L.Add<float>(
                        L.Add<float>(L.Load(at + TieRight), L.Load(at + toLeft + TieRight)),
                        L.Add<float>(L.Load(at + TieDown), L.Load(at - RowStep + TieDown)));
                    V m11 = L.Add<float>(ties, damping), m12 = default, m22 = m11;
                    V sideU = L.Multiply<float>(damping, u), sideV = L.Multiply<float>(damping, v);
                    Accumulate<L, V>(at + Brightness, w0, ref m11, ref m12, ref m22, ref sideU, ref sideV);
                    Accumulate<L, V>(at + GradientX, w1, ref m11, ref m12, ref m22, ref sideU, ref sideV);
                    Accumulate<L, V>(at + GradientY, w1, ref m11, ref m12, ref m22, ref sideU, ref sideV);
                    V scale = L.Divide<float>(relaxation, L.Subtract<float>(L.Multiply<float>(m11, m22), L.Multiply<float>(m12, m12)));
                    L.Store(L.Multiply<float>(m22, scale), at + Inverse11);
                    L.Store(L.Multiply<float>(L.Subtract<float>(default, m12), scale), at + Inverse12);
                    L.Store(L.Multiply<float>(m11, scale), at + Inverse22);
                    L.Store(sideU, at + SideU);
                    L.Store(sideV, at + SideV);
                }
            }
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

            nint toLeft = parity == 0 ? Line - 1 : -Line;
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

    [MethodImpl(Jit.Inline)]
    private static V Change<L, V>(float* at, float* next, V floor) where L : struct, ILanes<V> where V : unmanaged
    {
        V du = L.Subtract<float>(L.Load(next + FlowU), L.Load(at + FlowU));
        V dv = L.Subtract<float>(L.Load(next + FlowV), L.Load(at + FlowV));
        return L.Sqrt<float>(L.AddProduct(du, du, L.AddProduct(dv, dv, floor)));
    }

    [MethodImpl(Jit.Inline)]
    private static V Residual<L, V>(float* constraint, V u, V v) where L : struct, ILanes<V> where V : unmanaged =>
        L.AddProduct(L.Load(constraint), u, L.AddProduct(L.Load(constraint + Field), v, L.Load(constraint + (2 * Field))));

    [MethodImpl(Jit.Inline)]
    private static void Accumulate<L, V>(float* constraint, V weight, ref V m11, ref V m12, ref V m22, ref V sideU, ref V sideV)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V a = L.Load(constraint), b = L.Load(constraint + Field), c = L.Subtract<float>(default, L.Load(constraint + (2 * Field)));
        V weightedA = L.Multiply<float>(weight, a), weightedB = L.Multiply<float>(weight, b);
        m11 = L.AddProduct(weightedA, a, m11);
        m12 = L.AddProduct(weightedA, b, m12);
        m22 = L.AddProduct(weightedB, b, m22);
        sideU = L.AddProduct(weightedA, c, sideU);
        sideV = L.AddProduct(weightedB, c, sideV);
    }
}
