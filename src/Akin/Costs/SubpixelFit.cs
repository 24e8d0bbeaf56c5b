using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>
/// Where between its two neighbours a least cost really lies, from -0.5 to 0.5 steps, and 0 if all three are equal.
/// The shape must suit the cost, or the results crowd around whole steps.
/// </summary>
internal static class SubpixelFit
{
    /// <summary>Keeps 0 / 0 from becoming NaN.</summary>
    private const float Tiny = 1e-30f;

    /// <summary>Two lines of opposite slope, for costs that rise as an absolute difference does.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Equiangular(float before, float least, float after) =>
        0.5f * (before - after) / MathF.Max(MathF.Max(before, after) - least, Tiny);

    /// <summary>For costs that rise as a square does.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Parabola(float before, float least, float after) =>
        0.5f * (before - after) / MathF.Max(before - least + (after - least), Tiny);

    /// <summary>The same bits for a vector of floats.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Equiangular<L, V>(V before, V least, V after) where L : struct, ILanes<V> where V : unmanaged =>
        Vertex<L, V>(before, after, L.Subtract<float>(L.Max<float>(before, after), least));

    [MethodImpl(Jit.Inline)]
    public static V Parabola<L, V>(V before, V least, V after) where L : struct, ILanes<V> where V : unmanaged =>
        Vertex<L, V>(before, after, L.Add<float>(L.Subtract<float>(before, least), L.Subtract<float>(after, least)));

    [MethodImpl(Jit.Inline)]
    private static V Vertex<L, V>(V before, V after, V rise) where L : struct, ILanes<V> where V : unmanaged =>
        L.Divide<float>(L.Multiply<float>(L.Create(0.5f), L.Subtract<float>(before, after)), L.Max<float>(rise, L.Create(Tiny)));
}
