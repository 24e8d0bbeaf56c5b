using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// The planes on which the solvers work. Those of one size share one stride. Kernels spill into the border, so whoever reads
/// neighbours calls <see cref="Plane{T}.ExtendEdges"/> first. One set owns its planes, and disposing it frees them all.
/// </summary>
internal sealed unsafe class FloatPlanes(int width, int height) : IDisposable
{
    /// <summary>One whole vector, so that a transposition may overrun the last row and a shifted load the last column.</summary>
    public const int Border = Lanes.MaxBytes / sizeof(float);

    private readonly List<Plane<float>> owned = [];

    /// <summary>A plane of zeros.</summary>
    public Plane<float> New()
    {
        owned.Add(new Plane<float>(width, height, Border).Clear());
        return owned[^1];
    }

    public Plane<float>[] New(int count) => [.. Enumerable.Range(0, count).Select(_ => New())];

    public Plane<float> CopyOf(Plane<float> source, Work work)
    {
        Plane<float> copy = New();
        Combine(copy, 1, source, 0, source, work);
        return copy;
    }

    public void Dispose() => owned.ForEach(plane => plane.Dispose());

    public static void Fill(Plane<float> plane, float value)
    {
        for (int y = 0; y < plane.Height; y++)
        {
            plane.RowSpan(y).Fill(value);
        }
    }

    /// <summary>target = a x + b y. The target may be one of the sources.</summary>
    public static void Combine(Plane<float> target, float a, Plane<float> x, float b, Plane<float> y, Work work) =>
        Combine(target, a, x, b, y, 0, y, work);

    /// <summary>target = a x + b y + c z. The target may be one of the sources.</summary>
    public static void Combine(Plane<float> target, float a, Plane<float> x, float b, Plane<float> y, float c, Plane<float> z, Work work) =>
        EachRow(target, new Combination(target, a, x, b, y, c, z), work);

    /// <summary>target = x y, pixel by pixel.</summary>
    public static void Multiply(Plane<float> target, Plane<float> x, Plane<float> y, Work work) =>
        EachRow(target, new Product(target, x, y), work);

    /// <summary>The sum of x y over all pixels, added in an order that does not depend on the threads.</summary>
    public static double Dot(Plane<float> x, Plane<float> y, Work work)
    {
        double[] rows = new double[x.Height];
        EachRow(x, new RowDot(x, y, rows), work);
        return rows.Sum();
    }

    /// <summary>Runs a kernel on every row of a plane, in bands across the threads.</summary>
    public static void EachRow<TKernel>(Plane<float> plane, TKernel kernel, Work work)
        where TKernel : struct, IRowKernel =>
        work.Bands(plane.Height, Math.Max(1, 16384 / plane.Width), (top, bottom) => EachRow(top, bottom, kernel));

    public static void EachRow<TKernel>(int top, int bottom, TKernel kernel)
        where TKernel : struct, IRowKernel => Lanes.Run(new Band<TKernel>(kernel, top, bottom));

    /// <summary>All bits set in the lanes whose column, counted from x, is less than the width.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Inside<L, V>(int x, int width) where L : struct, ILanes<V> where V : unmanaged =>
        L.Less<int>(L.Indices<int>(), L.Create(width - x));

    /// <summary>All bits set in the lanes whose value lies from the least to the greatest.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Between<L, V>(V values, float least, float greatest) where L : struct, ILanes<V> where V : unmanaged =>
        L.And(L.LessOrEqual<float>(L.Create(least), values), L.LessOrEqual<float>(values, L.Create(greatest)));

    private readonly struct Band<TKernel>(TKernel kernel, int top, int bottom) : IKernel
        where TKernel : struct, IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = top; y < bottom; y++)
            {
                kernel.Row<L, V>(y);
            }
        }
    }

    private readonly struct Combination(
        Plane<float> target, float a, Plane<float> first, float b, Plane<float> second, float c, Plane<float> third) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* p = first.Row(y), q = second.Row(y), r = third.Row(y), output = target.Row(y);
            V va = L.Create(a), vb = L.Create(b), vc = L.Create(c);
            for (int x = 0, width = target.Width; x < width; x += L.Count<float>())
            {
                V sum = L.MultiplyAdd<float>(vb, L.Load(q + x), L.Multiply<float>(va, L.Load(p + x)));
                L.Store(L.MultiplyAdd<float>(vc, L.Load(r + x), sum), output + x);
            }
        }
    }

    private readonly struct Product(Plane<float> target, Plane<float> first, Plane<float> second) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* p = first.Row(y), q = second.Row(y), output = target.Row(y);
            for (int x = 0, width = target.Width; x < width; x += L.Count<float>())
            {
                L.Store(L.Multiply<float>(L.Load(p + x), L.Load(q + x)), output + x);
            }
        }
    }

    private readonly struct RowDot(Plane<float> first, Plane<float> second, double[] sums) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* p = first.Row(y), q = second.Row(y);
            V sum = default;
            for (int x = 0, width = first.Width; x < width; x += L.Count<float>())
            {
                sum = L.Add<float>(sum, L.And(L.Multiply<float>(L.Load(p + x), L.Load(q + x)), Inside<L, V>(x, width)));
            }

            sums[y] = L.Sum<float>(sum);
        }
    }
}

/// <summary>A kernel whose rows do not depend on each other.</summary>
internal interface IRowKernel
{
    void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged;
}
