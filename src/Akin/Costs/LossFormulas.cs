using System.Runtime.CompilerServices;
using Akin.Compute;
using static Akin.Costs.LossArithmetic;

namespace Akin.Costs;

// The losses that are made of sums, products and quotients, in lanes of float or double.
internal readonly struct TruncatedFormula<T>(T sigma) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged => L.Min<T>(r, L.Create(sigma));
}

internal readonly struct HuberFormula<T>(T sigma) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
    {
        V capped = L.Min<T>(r, L.Create(sigma));
        return L.Multiply<T>(capped, MultiplyAdd<L, V, T>(capped, Constant<L, V, T>(-0.5), r));
    }
}

/// <summary>r² (1/2 - q/2 + q²/6) for q = r² / sigma².</summary>
internal readonly struct TukeyFormula<T>(T sigma, T inverseSquare) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
    {
        V square = CappedSquare<L, V, T>(r, sigma), q = L.Multiply<T>(square, L.Create(inverseSquare));
        V bend = MultiplyAdd<L, V, T>(q, Constant<L, V, T>(1 / 6.0), Constant<L, V, T>(-0.5));
        return L.Multiply<T>(square, MultiplyAdd<L, V, T>(q, bend, Constant<L, V, T>(0.5)));
    }
}

internal readonly struct GemanMcClureFormula<T>(T sigmaSquared) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
    {
        V square = L.Multiply<T>(r, r);
        return L.Divide<T>(square, L.Add<T>(square, L.Create(sigmaSquared)));
    }
}

internal readonly struct TrimmedFormula<T>(T sigma) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<T>(CappedSquare<L, V, T>(r, sigma), Constant<L, V, T>(0.5));
}

internal readonly struct TriweightFormula<T>(T sigma, T cutOff) : ILossLanes
    where T : unmanaged
{
    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged =>
        L.And(CappedSquare<L, V, T>(r, sigma), L.LessOrEqual<T>(r, L.Create(cutOff)));
}

internal static class LossArithmetic
{
    [MethodImpl(Jit.Inline)]
    public static V CappedSquare<L, V, T>(V r, T sigma) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V capped = L.Min<T>(r, L.Create(sigma));
        return L.Multiply<T>(capped, capped);
    }

    /// <summary>
    /// Floats only bound a cost, and may be fused. Doubles decide dense matches, which must be the same on every machine.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V MultiplyAdd<L, V, T>(V a, V b, V c) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        typeof(T) == typeof(float) ? L.MultiplyAdd<float>(a, b, c) : L.Add<T>(L.Multiply<T>(a, b), c);

    [MethodImpl(Jit.Inline)]
    public static V Constant<L, V, T>(double value) where L : struct, ILanes<V> where V : unmanaged =>
        typeof(T) == typeof(float) ? L.Create((float)value) : L.Create(value);
}
