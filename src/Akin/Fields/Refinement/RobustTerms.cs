using System.Runtime.CompilerServices;
using Akin.Compute;
using Tile = Akin.Fields.RelaxationTile;

namespace Akin.Fields;

/// <summary>The terms of the variational refinement, in the spare fields of a tile, and their robust weights.</summary>
internal static unsafe class RobustTerms
{
    // The ties before the robust penalty. Then three constraints, each a u + b v = c: brightness, and the two gradients.
    public const int EdgeRight = Tile.Spare, EdgeDown = EdgeRight + Field, Brightness = EdgeDown + Field;
    public const int GradientX = Brightness + (3 * Field), GradientY = GradientX + (3 * Field);

    /// <summary>The <see cref="Slopes"/> that a flow may have for free, if it is sloped.</summary>
    public const int Shape = GradientY + (3 * Field);

    private const int Field = Tile.Field;

    // The ε of the two robust penalties, in pixels. Brightness counts less than the gradients, which survive a change of lighting.
    private const float FlowEpsilon = 0.02f, DataEpsilon = 0.1f, BrightnessWeight = 0.2f, Damping = 0.01f;

    /// <summary>
    /// Turns the robust penalties into weighted squares at the current flow: sqrt(r² + ε²) has the weight 1 / sqrt(r² + ε²).
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Reweigh<L, V>(Tile tile, bool isSloped = false) where L : struct, ILanes<V> where V : unmanaged
    {
        nint count = tile.PaddedWidth / 2;
        V flowFloor = L.Create(FlowEpsilon * FlowEpsilon), dataFloor = L.Create(DataEpsilon * DataEpsilon);
        for (int y = 0; y < tile.Height; y++)
        {
            for (int parity = 0; parity < 2; parity++)
            {
                nint toRight = Tile.ToLeft(parity) + 1;
                for (float* at = tile.LineAt(y, parity), end = at + count; at < end; at += L.Count<float>())
                {
                    V right = Change<L, V>(at, at + toRight, flowFloor, isSloped, axis: 0);
                    V down = Change<L, V>(at, at + Tile.RowStep, flowFloor, isSloped, axis: 1);
                    L.Store(L.Divide<float>(L.Load(at + EdgeRight), right), at + Tile.TieRight);
                    L.Store(L.Divide<float>(L.Load(at + EdgeDown), down), at + Tile.TieDown);
                }
            }

            for (int parity = 0; parity < 2; parity++)
            {
                nint toLeft = Tile.ToLeft(parity);
                for (float* at = tile.LineAt(y, parity), end = at + count; at < end; at += L.Count<float>())
                {
                    V u = L.Load(at + Tile.FlowU), v = L.Load(at + Tile.FlowV), r0 = Residual<L, V>(at + Brightness, u, v);
                    V r1 = Residual<L, V>(at + GradientX, u, v), r2 = Residual<L, V>(at + GradientY, u, v);
                    V w0 = L.Divide<float>(L.Create(BrightnessWeight), L.Sqrt<float>(L.AddProduct(r0, r0, dataFloor)));
                    V w1 = L.Divide<float>(L.Create(1f), L.Sqrt<float>(L.AddProduct(r1, r1, L.AddProduct(r2, r2, dataFloor))));
                    NormalEquations<V> equations = default;
                    equations.Damp<L>(u, v, L.Create(Damping));
                    Add<L, V>(ref equations, at + Brightness, w0);
                    Add<L, V>(ref equations, at + GradientX, w1);
                    Add<L, V>(ref equations, at + GradientY, w1);
                    if (isSloped)
                    {
                        equations.X = L.Add<float>(equations.X, Lean<L, V>(at, toLeft, component: 0));
                        equations.Y = L.Add<float>(equations.Y, Lean<L, V>(at, toLeft, component: 1));
                    }

                    Tile.Set<L, V>(at, toLeft, equations);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Change<L, V>(float* at, float* next, V floor, bool isSloped, int axis) where L : struct, ILanes<V> where V : unmanaged
    {
        V du = L.Subtract<float>(L.Load(next + Tile.FlowU), L.Load(at + Tile.FlowU));
        V dv = L.Subtract<float>(L.Load(next + Tile.FlowV), L.Load(at + Tile.FlowV));
        if (isSloped)
        {
            du = L.Subtract<float>(du, Slopes.Part<L, V>(L.Load(at + Shape), axis));
            dv = L.Subtract<float>(dv, Slopes.Part<L, V>(L.Load(at + Shape), 2 + axis));
        }

        return L.Sqrt<float>(L.AddProduct(du, du, L.AddProduct(dv, dv, floor)));
    }

    /// <summary>A tie w (next - own - slope)² pulls the next pixel up by w slope, and its own down by as much.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Lean<L, V>(float* at, nint toLeft, int component) where L : struct, ILanes<V> where V : unmanaged
    {
        int across = 2 * component, down = across + 1;
        return L.Subtract<float>(
            L.Add<float>(Pull<L, V>(at + toLeft, Tile.TieRight, across), Pull<L, V>(at - Tile.RowStep, Tile.TieDown, down)),
            L.Add<float>(Pull<L, V>(at, Tile.TieRight, across), Pull<L, V>(at, Tile.TieDown, down)));
    }

    [MethodImpl(Jit.Inline)]
    private static V Pull<L, V>(float* at, int tie, int part) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<float>(L.Load(at + tie), Slopes.Part<L, V>(L.Load(at + Shape), part));

    [MethodImpl(Jit.Inline)]
    private static V Residual<L, V>(float* constraint, V u, V v) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<float>(
            L.AddProduct(L.Load(constraint), u, L.Multiply<float>(L.Load(constraint + Field), v)), L.Load(constraint + (2 * Field)));

    [MethodImpl(Jit.Inline)]
    private static void Add<L, V>(ref NormalEquations<V> equations, float* constraint, V weight)
        where L : struct, ILanes<V> where V : unmanaged =>
        equations.Add<L>(L.Load(constraint), L.Load(constraint + Field), L.Load(constraint + (2 * Field)), weight);
}
