using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>A loss on a vector of absolute differences, as floats. It is within a few roundings of <see cref="Loss"/>.</summary>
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

    private readonly struct Dispatch<TKernel>(Loss loss, TKernel kernel) : IKernel
        where TKernel : ILossKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float s = (float)loss.Parameter;
            switch (loss.Kind)
            {
                case CostKind.Sad: kernel.Run<L, V, Truncated>(new(float.MaxValue)); break;
                case CostKind.Truncated: kernel.Run<L, V, Truncated>(new(s)); break;
                case CostKind.Ssd: kernel.Run<L, V, Square>(default); break;
                case CostKind.Huber: kernel.Run<L, V, Huber>(new(s)); break;
                case CostKind.Tukey: kernel.Run<L, V, Tukey>(new(s, 1 / (s * s))); break;
                case CostKind.GemanMcClure: kernel.Run<L, V, GemanMcClure>(new(s * s)); break;
                case CostKind.Trimmed: kernel.Run<L, V, Trimmed>(new(s)); break;
                case CostKind.Triweight: kernel.Run<L, V, Triweight>(new(s, FloatAtMost(3 * loss.Parameter))); break;
                default: kernel.Run<L, V, OneByOne>(new(loss, loss.ByteTable)); break;
            }
        }

        private static float FloatAtMost(double value) => (float)value <= value ? (float)value : MathF.BitDecrement((float)value);
    }

    private readonly struct Truncated(float sigma) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged => L.Min<float>(r, L.Create(sigma));
    }

    private readonly struct Square : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged => L.Multiply<float>(r, r);
    }

    private readonly struct Huber(float sigma) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V capped = L.Min<float>(r, L.Create(sigma));
            return L.Multiply<float>(capped, L.MultiplyAdd<float>(capped, L.Create(-0.5f), r));
        }
    }

    private readonly struct Tukey(float sigma, float inverseSquare) : ILossLanes
    {
        // r² (1/2 - q/2 + q²/6) for q = r² / sigma².
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V capped = L.Min<float>(r, L.Create(sigma));
            V square = L.Multiply<float>(capped, capped), q = L.Multiply<float>(square, L.Create(inverseSquare));
            V factor = L.MultiplyAdd<float>(q, L.MultiplyAdd<float>(q, L.Create(1 / 6f), L.Create(-0.5f)), L.Create(0.5f));
            return L.Multiply<float>(square, factor);
        }
    }

    private readonly struct GemanMcClure(float sigmaSquared) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V square = L.Multiply<float>(r, r);
            return L.Divide<float>(square, L.Add<float>(square, L.Create(sigmaSquared)));
        }
    }

    private readonly struct Trimmed(float sigma) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V capped = L.Min<float>(r, L.Create(sigma));
            return L.Multiply<float>(capped, L.Multiply<float>(capped, L.Create(0.5f)));
        }
    }

    private readonly struct Triweight(float sigma, float cutOff) : ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            V capped = L.Min<float>(r, L.Create(sigma));
            return L.And(L.Multiply<float>(capped, capped), L.LessOrEqual<float>(r, L.Create(cutOff)));
        }
    }

    /// <summary>Losses without a short formula. The differences of 8-bit samples come from a table.</summary>
    private readonly struct OneByOne(Loss loss, double[] table) : ILossLanes
    {
        [MethodImpl(Jit.Kernel)]
        public unsafe V Of<L, V>(V r) where L : struct, ILanes<V> where V : unmanaged
        {
            float* values = (float*)&r;
            for (int i = 0; i < L.Count<float>(); i++)
            {
                // Lanes past the end of a row hold garbage, which a caller's own loss must never see as NaN.
                float value = values[i];
                int whole = float.ConvertToIntegerNative<int>(value);
                values[i] = (float)((uint)whole < (uint)table.Length && whole == value ? table[whole] : float.IsFinite(value) ? loss[value] : 0);
            }

            return r;
        }
    }
}
