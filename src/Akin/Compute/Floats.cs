using System.Runtime.CompilerServices;

namespace Akin.Compute;

/// <summary>A formula over arrays, which gives a vector of floats from any index on.</summary>
internal interface IFloatTerm
{
    V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>
/// Arithmetic on arrays of floats in scratch memory, which it may overrun by a vector. Nothing is fused, and a sum keeps one partial
/// sum for each place in a group whatever the vector width, so every machine gives the same bits.
/// </summary>
internal static unsafe class Floats
{
    public const int Group = Lanes.MaxBytes / sizeof(float);

    /// <summary>A vector of floats from bytes, 16-bit samples or floats.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Load<L, V, T>(T* at) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        typeof(T) == typeof(float) ? L.Load(at)
        : L.Int32ToSingle(typeof(T) == typeof(byte) ? L.LoadBytesAs32((byte*)at) : L.LoadUInt16As32((ushort*)at));

    /// <summary>All bits set in the lanes whose index, counted from i, is before the end.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Before<L, V>(nint i, int end)
        where L : struct, ILanes<V> where V : unmanaged => L.Less<int>(L.Indices<int>(), L.Create(end - (int)i));

    /// <summary>All bits set in the lanes whose value lies from the least to the greatest.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Between<L, V>(V values, float least, float greatest) where L : struct, ILanes<V> where V : unmanaged =>
        L.And(L.LessOrEqual<float>(L.Create(least), values), L.LessOrEqual<float>(values, L.Create(greatest)));

    /// <summary>The indices from i on.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Indices<L, V>(nint i)
        where L : struct, ILanes<V> where V : unmanaged => L.Add<float>(L.Indices<float>(), L.Create((float)i));

    public static double Dot(float* a, float* b, int count) => Sum(new Product(a, b), count);

    /// <summary>The sum of min(|a|, limit).</summary>
    public static double ClippedSum(float* a, float limit, int count) => Sum(new Clipped(a, limit), count);

    /// <summary>Subtracts the mean, which it returns, and zeroes the rest of the last group.</summary>
    public static double Center(float* a, int count)
    {
        // Measured from a sample, a large offset costs no precision.
        float origin = a[0], mean = origin + (float)(Sum(new Affine<float>(a, 1, -origin), count) / count);
        Store(new Affine<float>(a, 1, -mean), a, count);
        new Span<float>(a + count, Lanes.RoundUp(count, Group) - count).Clear();
        return mean;
    }

    public static void Multiply(float* a, float* b, float* target, int count) => Store(new Product(a, b), target, count);

    public static void Scale(float* a, float factor, int count) => Store(new Affine<float>(a, factor, 0), a, count);

    /// <summary>Divides a by b, or by the least divisor where b is smaller.</summary>
    public static void Divide(float* a, float* b, float least, int count) => Store(new Quotient(a, b, least), a, count);

    /// <summary>a + factor b + offset.</summary>
    public static void Combine(float* a, float factor, float* b, float offset, float* target, int count) =>
        Store(new Plus<Affine<float>>(factor, b, new(a, 1, offset)), target, count);

    public static void Store<TTerm>(TTerm term, float* target, int count)
        where TTerm : struct, IFloatTerm => Lanes.Run(new Storing<TTerm>(term, target, count));

    public static double Sum<TTerm>(TTerm term, int count)
        where TTerm : struct, IFloatTerm => Lanes.Run(new Summing<TTerm>(term, count)).Total;

    /// <summary>factor a + offset.</summary>
    public readonly struct Affine<T>(T* a, float factor, float offset) : IFloatTerm
        where T : unmanaged
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.AddProduct(Load<L, V, T>(a + i), L.Create(factor), L.Create(offset));
    }

    /// <summary>factor a + another term.</summary>
    public readonly struct Plus<TTerm>(float factor, float* a, TTerm rest) : IFloatTerm
        where TTerm : struct, IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.AddProduct(L.Load(a + i), L.Create(factor), rest.At<L, V>(i));
    }

    private readonly struct Product(float* a, float* b) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged => L.Multiply<float>(L.Load(a + i), L.Load(b + i));
    }

    private readonly struct Quotient(float* a, float* b, float least) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.Divide<float>(L.Load(a + i), L.Max<float>(L.Load(b + i), L.Create(least)));
    }

    private readonly struct Clipped(float* a, float limit) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i)
            where L : struct, ILanes<V> where V : unmanaged => L.Min<float>(L.Abs<float>(L.Load(a + i)), L.Create(limit));
    }

    private readonly struct Storing<TTerm>(TTerm term, float* target, int count) : IKernel
        where TTerm : struct, IFloatTerm
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            TTerm local = term;
            float* output = target;
            for (nint i = 0, end = count; i < end; i += L.Count<float>())
            {
                L.Store(local.At<L, V>(i), output + i);
            }
        }
    }

    private struct Summing<TTerm>(TTerm term, int count) : IKernel
        where TTerm : struct, IFloatTerm
    {
        public double Total { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* sums = stackalloc float[Group];
            TTerm local = term;
            nint n = L.Count<float>(), whole = count & -Group;
            for (nint place = 0; place < Group; place += 2 * n)
            {
                V first = default, second = default;
                for (nint i = place; i < whole; i += Group)
                {
                    first = L.Add<float>(first, local.At<L, V>(i));
                    second = n < Group ? L.Add<float>(second, local.At<L, V>(i + n)) : second;
                }

                L.Store(first, sums + place);
                if (n < Group)
                {
                    L.Store(second, sums + place + n);
                }
            }

            for (nint i = whole; i < count; i += n)
            {
                L.Store(L.Add<float>(L.Load(sums + i - whole), L.And(local.At<L, V>(i), Before<L, V>(i, count))), sums + i - whole);
            }

            double total = 0;
            for (int i = 0; i < Group; i += 4)
            {
                total += sums[i] + sums[i + 1] + (sums[i + 2] + sums[i + 3]);
            }

            Total = total;
        }
    }
}
