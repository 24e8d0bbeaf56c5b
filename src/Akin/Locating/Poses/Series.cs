using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Poses;

/// <summary>
/// Arithmetic on arrays of floats that are padded to whole groups. A sum keeps one partial sum for each place in the group,
/// whatever the vector width, so its bits are the same on every machine.
/// </summary>
internal static unsafe class Series
{
    public const int Group = Lanes.MaxBytes / sizeof(float);

    public static double Dot(float* a, float* b, int padded) => Lanes.Run(new Summing<Product>(a, b, default, padded)).Total;

    /// <summary>The sum of min(|a|, limit).</summary>
    public static double ClippedSum(float* a, float limit, int padded) => Lanes.Run(new Summing<Clipped>(a, a, new(limit), padded)).Total;

    /// <summary>Subtracts the mean, which it returns, and zeroes the padding.</summary>
    public static double Center(float* a, int count)
    {
        // Measured from a sample, a large offset costs no precision.
        int padded = Lanes.RoundUp(count, Group);
        float origin = a[0];
        new Span<float>(a + count, padded - count).Fill(origin);
        float mean = origin + (float)(Lanes.Run(new Summing<Offset>(a, a, new(origin), padded)).Total / count);
        Lanes.Run(new Mapping<Offset>(a, a, new(mean), a, padded));
        new Span<float>(a + count, padded - count).Clear();
        return mean;
    }

    public static void Multiply(float* a, float* b, float* target, int padded) =>
        Lanes.Run(new Mapping<Product>(a, b, default, target, padded));

    public static void Scale(float* a, float factor, int padded) => Lanes.Run(new Mapping<Scaling>(a, a, new(factor), a, padded));

    /// <summary>Divides a by b, or by the least divisor where b is smaller.</summary>
    public static void Divide(float* a, float* b, float least, int padded) => Lanes.Run(new Mapping<Quotient>(a, b, new(least), a, padded));

    /// <summary>a + factor b + offset.</summary>
    public static void Combine(float* a, float factor, float* b, float offset, float* target, int padded) =>
        Lanes.Run(new Mapping<Combination>(a, b, new(factor, offset), target, padded));

    /// <summary>Tukey's biweight of each residual: 1 at 0, and 0 from the limit on.</summary>
    public static void Biweights(float* a, float limit, float* target, int padded) =>
        Lanes.Run(new Mapping<Biweight>(a, a, new(1 / limit), target, padded));

    private interface IOperation
    {
        V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged;
    }

    private readonly struct Product : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.Multiply<float>(a, b);
    }

    private readonly struct Scaling(float factor) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.Multiply<float>(a, L.Create(factor));
    }

    private readonly struct Quotient(float least) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.Divide<float>(a, L.Max<float>(b, L.Create(least)));
    }

    private readonly struct Offset(float origin) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.Subtract<float>(a, L.Create(origin));
    }

    private readonly struct Clipped(float limit) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.Min<float>(L.Abs<float>(a), L.Create(limit));
    }

    private readonly struct Combination(float factor, float offset) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(L.AddProduct(L.Create(factor), b, a), L.Create(offset));
    }

    private readonly struct Biweight(float inverse) : IOperation
    {
        [MethodImpl(Jit.Inline)]
        public V Of<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged
        {
            V one = L.Create(1f), ratio = L.Min<float>(L.Abs<float>(L.Multiply<float>(a, L.Create(inverse))), one);
            V root = L.Subtract<float>(one, L.Multiply<float>(ratio, ratio));
            return L.Multiply<float>(root, root);
        }
    }

    private struct Summing<TOperation>(float* a, float* b, TOperation operation, int padded) : IKernel
        where TOperation : struct, IOperation
    {
        public double Total { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* sums = stackalloc float[Group];
            float* first = a, second = b;
            TOperation step = operation;
            for (nint place = 0, end = padded; place < Group; place += L.Count<float>())
            {
                V sum = default;
                for (nint i = place; i < end; i += Group)
                {
                    sum = L.Add<float>(sum, step.Of<L, V>(L.Load(first + i), L.Load(second + i)));
                }

                L.Store(sum, sums + place);
            }

            double total = 0;
            for (int i = 0; i < Group; i += 4)
            {
                total += sums[i] + sums[i + 1] + (sums[i + 2] + sums[i + 3]);
            }

            Total = total;
        }
    }

    private readonly struct Mapping<TOperation>(float* a, float* b, TOperation operation, float* target, int padded) : IKernel
        where TOperation : struct, IOperation
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* first = a, second = b, output = target;
            TOperation step = operation;
            for (nint i = 0, end = padded; i < end; i += L.Count<float>())
            {
                L.Store(step.Of<L, V>(L.Load(first + i), L.Load(second + i)), output + i);
            }
        }
    }
}
