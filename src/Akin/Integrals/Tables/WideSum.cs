using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Integrals;

/// <summary>A sum with the error of its roundings kept beside it: about 106 bits.</summary>
internal readonly record struct WideSum(double High, double Low = 0)
{
    public double Value => High + Low;

    // Knuth's two-sum, which needs no order of magnitudes.
    [MethodImpl(Jit.Inline)]
    public static WideSum operator +(WideSum a, WideSum b)
    {
        double sum = a.High + b.High, taken = sum - a.High;
        return new WideSum(sum, a.High - (sum - taken) + (b.High - taken) + (a.Low + b.Low));
    }

    [MethodImpl(Jit.Inline)]
    public static WideSum operator *(WideSum a, double factor)
    {
        double product = a.High * factor;
        return new WideSum(product, Math.FusedMultiplyAdd(a.High, factor, -product) + (a.Low * factor));
    }

    [MethodImpl(Jit.Inline)]
    public static WideSum Of(long value) => new(value & ~0xFFFL, value & 0xFFF);
}
