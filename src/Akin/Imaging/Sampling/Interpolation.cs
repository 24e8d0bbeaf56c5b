using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>The weights of up to six samples in a row, from the first.</summary>
internal struct TapWeights<V>
    where V : unmanaged
{
    public V W0, W1, W2, W3, W4, W5;
}

/// <summary>A kernel by which samples are read between their pixels. Half of its taps lie on either side. Nothing is fused.</summary>
internal interface IInterpolation
{
    /// <summary>4 or 6.</summary>
    static abstract int Taps { get; }

    /// <summary>For places that lie t, from 0 to 1, past the last tap of the first half.</summary>
    void Weigh<L, V>(V t, out TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>The usual cubic: Mitchell and Netravali's without blur, in fewer operations.</summary>
internal readonly struct CatmullRom : IInterpolation
{
    public static int Taps => 4;

    [MethodImpl(Jit.Inline)]
    public void Weigh<L, V>(V t, out TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged
    {
        Unsafe.SkipInit(out weights);
        V rest = L.Subtract<float>(L.Create(1f), t), bend = L.Multiply<float>(L.Multiply<float>(t, rest), L.Create(-0.5f));
        weights.W0 = L.Multiply<float>(bend, rest);
        weights.W3 = L.Multiply<float>(bend, t);
        weights.W1 = L.Add<float>(L.AddProduct(weights.W0, L.Create(-2f), rest), weights.W3);
        weights.W2 = L.Add<float>(L.AddProduct(weights.W3, L.Create(-2f), t), weights.W0);
    }
}

/// <summary>
/// Mitchell and Netravali's cubics with B + 2C = 1. B adds a blur of variance B / 3, so one kernel both resamples and smooths.
/// </summary>
internal readonly struct Mitchell(float b) : IInterpolation
{
    // The coefficients of the two cubics, by their power.
    private readonly float far3 = 0.5f - (b / 3), far2 = (b - 1) / 2, near3 = 1.5f - b, near2 = (1.5f * b) - 2.5f, near0 = 1 - (b / 3);

    public static int Taps => 4;

    /// <summary>The derivatives of the weights, which read a slope in place of a value.</summary>
    [MethodImpl(Jit.Inline)]
    public void WeighSlope<L, V>(V t, out TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged
    {
        Unsafe.SkipInit(out weights);
        V u = L.Subtract<float>(L.Create(1f), t), back = L.Subtract<float>(t, L.Create(1f));
        V outer2 = L.Create(3 * far3), outer1 = L.Create(2 * far2), inner2 = L.Create(3 * near3), inner1 = L.Create(2 * near2);
        weights.W0 = L.Multiply<float>(back, L.AddProduct(outer2, u, outer1));
        weights.W1 = L.Multiply<float>(t, L.AddProduct(inner2, t, inner1));
        weights.W2 = L.Multiply<float>(back, L.AddProduct(inner2, u, inner1));
        weights.W3 = L.Multiply<float>(t, L.AddProduct(outer2, t, outer1));
    }

    [MethodImpl(Jit.Inline)]
    public void Weigh<L, V>(V t, out TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged
    {
        Unsafe.SkipInit(out weights);
        V u = L.Subtract<float>(L.Create(1f), t), tt = L.Multiply<float>(t, t), uu = L.Multiply<float>(u, u);
        V outer3 = L.Create(far3), outer2 = L.Create(far2), inner3 = L.Create(near3), inner2 = L.Create(near2), inner0 = L.Create(near0);
        weights.W0 = L.Multiply<float>(uu, L.AddProduct(outer3, u, outer2));
        weights.W1 = L.AddProduct(tt, L.AddProduct(inner3, t, inner2), inner0);
        weights.W2 = L.AddProduct(uu, L.AddProduct(inner3, u, inner2), inner0);
        weights.W3 = L.Multiply<float>(tt, L.AddProduct(outer3, t, outer2));
    }
}

/// <summary>Keys's six-point cubic (1981), for where the blur of a shorter kernel would stay in a result.</summary>
internal readonly struct KeysSixPoint : IInterpolation
{
    public static int Taps => 6;

    [MethodImpl(Jit.Inline)]
    public void Weigh<L, V>(V t, out TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged
    {
        // The three cubics are factored so that whole shifts are exact.
        V s = L.Subtract<float>(L.Create(1f), t), outer = L.Multiply<float>(L.Multiply<float>(t, s), L.Create(1 / 12f));
        weights.W0 = L.Multiply<float>(outer, s);
        weights.W5 = L.Multiply<float>(outer, t);
        weights.W1 = L.Multiply<float>(outer, L.AddProduct(t, L.Create(7f), L.Create(-8f)));
        weights.W4 = L.Multiply<float>(outer, L.AddProduct(s, L.Create(7f), L.Create(-8f)));
        weights.W2 = L.AddProduct(outer, L.AddProduct(t, L.Create(-16f), L.Create(12f)), s);
        weights.W3 = L.AddProduct(outer, L.AddProduct(s, L.Create(-16f), L.Create(12f)), t);
    }
}
