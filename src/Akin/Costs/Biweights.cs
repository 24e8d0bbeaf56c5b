using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>The weights that Tukey's loss gives an array of residuals.</summary>
internal readonly unsafe struct Biweights(float* residuals, float limit) : IFloatTerm
{
    private readonly float inverse = 1 / limit;

    /// <summary>For residuals of either sign: (1 - (r / limit)²)², and 0 from the limit on.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Of<L, V>(V r, V inverseLimit) where L : struct, ILanes<V> where V : unmanaged
    {
        V ratio = L.Multiply<float>(r, inverseLimit);
        V root = L.Max<float>(L.Subtract<float>(L.Create(1f), L.Multiply<float>(ratio, ratio)), default);
        return L.Multiply<float>(root, root);
    }

    [MethodImpl(Jit.Inline)]
    public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged => Of<L, V>(L.Load(residuals + i), L.Create(inverse));
}
