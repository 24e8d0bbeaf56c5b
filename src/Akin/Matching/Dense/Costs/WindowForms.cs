using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>What is known of the window around a vector of pixels before any offset is tried: Algorithm 3's "stuff".</summary>
internal struct WindowFacts<V>
    where V : unmanaged
{
    /// <summary>0 where the pixel may be matched, and else the greatest cost, which never wins.</summary>
    public V OutsidePenalty;

    /// <summary>For the moment costs, in doubles: Σu, or 0 if the cost keeps the mean.</summary>
    public V Sum;

    /// <summary>n Σu² - (Σu)², or Σu² if the cost keeps the mean.</summary>
    public V Energy;

    /// <summary>1 / sqrt(energy), or 0 if there is none, from which the paper's rules for division by zero follow.</summary>
    public V InverseNorm;

    // An odd number of cache lines, so that the penalties alone still spread over all cache sets.
    public V Padding;
}

/// <summary>Turns a window's sum into its cost, up to a constant factor. <see cref="Moments"/> has the plain formulas.</summary>
internal unsafe interface IWindowForm
{
    /// <summary>The count is n for a cost that removes the mean, and else 1.</summary>
    static abstract V Cost<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged;
}

internal readonly unsafe struct PlainSum : IWindowForm
{
    [MethodImpl(Jit.Inline)]
    public static V Cost<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged => sum;
}

/// <summary>|u - v|²: zssd.</summary>
internal readonly unsafe struct WindowDistance : IWindowForm
{
    [MethodImpl(Jit.Inline)]
    public static V Cost<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged
    {
        V product = Product<L, V>(sum, count, u, v);
        return L.Subtract<double>(L.Add<double>(u->Energy, v->Energy), L.Add<double>(product, product));
    }

    [MethodImpl(Jit.Inline)]
    public static V Product<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<double>(L.Multiply<double>(sum, count), L.Multiply<double>(u->Sum, v->Sum));
}

/// <summary>1 - cos: ncc, and half of ssdnorm.</summary>
internal readonly unsafe struct WindowAngle : IWindowForm
{
    [MethodImpl(Jit.Inline)]
    public static V Cost<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<double>(L.Create(1.0), Cosine<L, V>(sum, count, u, v));

    [MethodImpl(Jit.Inline)]
    public static V Cosine<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<double>(WindowDistance.Product<L, V>(sum, count, u, v), L.Multiply<double>(u->InverseNorm, v->InverseNorm));
}

/// <summary>max(|u|², |v|²) (1 - cos²), where an opposing window explains nothing: aff and lin.</summary>
internal readonly unsafe struct WindowResidual : IWindowForm
{
    [MethodImpl(Jit.Inline)]
    public static V Cost<L, V>(V sum, V count, WindowFacts<V>* u, WindowFacts<V>* v) where L : struct, ILanes<V> where V : unmanaged
    {
        V cosine = L.Max<double>(WindowAngle.Cosine<L, V>(sum, count, u, v), default);
        return L.Multiply<double>(
            L.Max<double>(u->Energy, v->Energy), L.Subtract<double>(L.Create(1.0), L.Multiply<double>(cosine, cosine)));
    }
}
