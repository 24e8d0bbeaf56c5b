using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Fields;

/// <summary>The least-squares system [XX XY; XY YY] (u, v) = (X, Y) for the flows of a vector of pixels.</summary>
internal struct NormalEquations<V>
    where V : unmanaged
{
    public V XX, XY, YY, X, Y;

    /// <summary>Adds the constraint a u + b v = c, with a weight.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add<L>(V a, V b, V c, V weight) where L : struct, ILanes<V>
    {
        V weightedA = L.Multiply<float>(weight, a), weightedB = L.Multiply<float>(weight, b);
        XX = L.AddProduct(weightedA, a, XX);
        XY = L.AddProduct(weightedA, b, XY);
        YY = L.AddProduct(weightedB, b, YY);
        X = L.AddProduct(weightedA, c, X);
        Y = L.AddProduct(weightedB, c, Y);
    }

    /// <summary>Adds a pull toward a flow, which holds a pixel that has neither texture nor neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    public void Damp<L>(V u, V v, V weight) where L : struct, ILanes<V>
    {
        XX = L.Add<float>(XX, weight);
        YY = L.Add<float>(YY, weight);
        X = L.AddProduct(weight, u, X);
        Y = L.AddProduct(weight, v, Y);
    }
}
