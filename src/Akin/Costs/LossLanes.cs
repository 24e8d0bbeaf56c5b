using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>
/// A loss on a vector of absolute differences, as floats unless its type names doubles. It is within a few roundings of <see cref="Loss"/>.
/// </summary>
internal interface ILossLanes
{
    V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>A job that <see cref="LossLanes.Run"/> starts with a loss as a struct, which the JIT then inlines.</summary>
internal interface ILossKernel
{
    void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes;
}

internal static class LossLanes
{
    public static void Run<TKernel>(Loss loss, TKernel kernel)
        where TKernel : ILossKernel => Lanes.Run(new Dispatch<TKernel>(loss, kernel));

    /// <summary>The share by which one term may be off, beyond a few roundings. A power magnifies those of its logarithm.</summary>
    public static double RelativeError(Loss loss) => loss.Kind == CostKind.Power ? 3e-5 : 0;

    /// <summary>The e for which a positive float is 2^e m, with m between the roots of 1/2 and 2.</summary>
    [MethodImpl(Jit.Inline)]
    private static V ExponentOf<L, V>(V x) where L : struct, ILanes<V> where V : unmanaged =>
        L.ShiftRight<int>(L.Subtract<int>(x, L.Create(0.70710678f)), 23);

    [MethodImpl(Jit.Inline)]
    private static V MantissaLessOne<L, V>(V x, V exponent) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<float>(L.Subtract<int>(x, L.ShiftLeft<int>(exponent, 23)), L.Create(1f));

    /// <summary>log(1 + f) = 2 atanh(s) for s = f / (2 + f). With |s| under 0.172, five terms of the series fill a float.</summary>
    [MethodImpl(Jit.Inline)]
    private static V LogNearOne<L, V>(V f) where L : struct, ILanes<V> where V : unmanaged
    {
        V s = L.Divide<float>(f, L.Add<float>(f, L.Create(2f))), q = L.Multiply<float>(s, s);
        V series = L.MultiplyAdd<float>(q, L.MultiplyAdd<float>(q, L.Create(2 / 9f), L.Create(2 / 7f)), L.Create(2 / 5f));
        return L.Multiply<float>(s, L.MultiplyAdd<float>(q, L.MultiplyAdd<float>(q, series, L.Create(2 / 3f)), L.Create(2f)));
    }

    private readonly struct Dispatch<TKernel>(Loss loss, TKernel kernel) : IKernel
        where TKernel : ILossKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float s = (float)loss.Parameter;
            switch (loss.Kind)
            {
                case CostKind.Sad: kernel.Run<L, V, TruncatedFormula<float>>(new(float.MaxValue)); break;
                case CostKind.Truncated: kernel.Run<L, V, TruncatedFormula<float>>(new(s)); break;
                case CostKind.Ssd: kernel.Run<L, V, Square>(default); break;
                case CostKind.Huber: kernel.Run<L, V, HuberFormula<float>>(new(s)); break;
                case CostKind.Tukey: kernel.Run<L, V, TukeyFormula<float>>(new(s, 1 / (s * s))); break;
                case CostKind.GemanMcClure: kernel.Run<L, V, GemanMcClureFormula<float>>(new(s * s)); break;
                case CostKind.Trimmed: kernel.Run<L, V, TrimmedFormula<float>>(new(s)); break;
                case CostKind.Triweight: kernel.Run<L, V, TriweightFormula<float>>(new(s, FloatAtMost(3 * loss.Parameter))); break;
                case CostKind.Power: kernel.Run<L, V, Power>(new(s)); break;

                // Under a smaller sigma, the square of r / sigma could overflow.
                case CostKind.Lorentzian when s >= 1e-6: kernel.Run<L, V, Lorentzian>(new((float)(Math.Sqrt(0.5) / loss.Parameter))); break;
                default: kernel.Run<L, V, Tabulated>(new(loss, loss.PinnedByteTable)); break;
            }
        }

        private static float FloatAtMost(double value) => (float)value <= value ? (float)value : MathF.BitDecrement((float)value);
    }

    private readonly struct Square : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged => L.Multiply<float>(r, r);
    }

    private readonly struct Lorentzian(float scale) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V scaled = L.Min<float>(L.Multiply<float>(r, L.Create(scale)), L.Create(1e19f)), x = L.Multiply<float>(scaled, scaled);
            V sum = L.Add<float>(x, L.Create(1f)), exponent = ExponentOf<L, V>(sum);

            // A small x is lost in 1 + x, so it goes to the series as it is.
            V f = L.Select<int>(L.Equal<int>(exponent, default), x, MantissaLessOne<L, V>(sum, exponent));
            return L.MultiplyAdd<float>(L.Int32ToSingle(exponent), L.Create(0.69314718f), LogNearOne<L, V>(f));
        }
    }

    /// <summary>2^y for y = exponent log2 r.</summary>
    private readonly struct Power(float power) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            // The factor 2^24 makes denormals normal.
            V normal = L.Multiply<float>(r, L.Create(16777216f)), exponent = ExponentOf<L, V>(normal);
            V whole = L.Int32ToSingle(L.Subtract<int>(exponent, L.Create(24)));
            V log = L.MultiplyAdd<float>(LogNearOne<L, V>(MantissaLessOne<L, V>(normal, exponent)), L.Create(1.44269504f), whole);
            V y = L.Min<float>(L.Multiply<float>(log, L.Create(power)), L.Create(129f)), n = L.Round(y), f = L.Subtract<float>(y, n);

            // Taylor's series of 4 · 2^f, times 2^(n - 2), which overflows only where the result does.
            V series = L.MultiplyAdd<float>(f, L.Create(4 * 1.5403530e-4f), L.Create(4 * 1.3333558e-3f));
            series = L.MultiplyAdd<float>(f, L.MultiplyAdd<float>(f, series, L.Create(4 * 9.6181291e-3f)), L.Create(4 * 5.5504109e-2f));
            series = L.MultiplyAdd<float>(f, L.MultiplyAdd<float>(f, series, L.Create(4 * 0.24022651f)), L.Create(4 * 0.69314718f));
            V scale = L.ShiftLeft<int>(L.Add<int>(L.TruncateToInt32(n), L.Create(125)), 23);
            V isAboveZero = L.And(L.Less<float>(default, r), L.Less<float>(L.Create(-124f), y));
            return L.Multiply<float>(L.MultiplyAdd<float>(f, series, L.Create(4f)), L.And(scale, isAboveZero));
        }
    }

    /// <summary>Losses without a formula. The differences of 8-bit samples come from a table, and others one by one.</summary>
    private readonly unsafe struct Tabulated(Loss loss, float[] pinnedTable) : ILossLanes
    {
        private readonly float* table = (float*)Unsafe.AsPointer(ref pinnedTable[0]);

        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V index = L.And(L.TruncateToInt32(r), L.Create(255));
            bool areBytes = L.MaskBits<float>(L.Equal<float>(L.Int32ToSingle(index), r)) == (1UL << L.Count<float>()) - 1;
            return areBytes ? L.LookUp(table, index) : OneByOne<L, V>(r);
        }

        [MethodImpl(Jit.Kernel)]
        private V OneByOne<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            float* values = (float*)&r;
            for (int i = 0; i < L.Count<float>(); i++)
            {
                // Lanes past the end of a row hold garbage, which a caller's own loss must never see as NaN.
                values[i] = float.IsFinite(values[i]) ? (float)loss[values[i]] : 0;
            }

            return r;
        }
    }
}
