using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Between a plane and one of half its height, whose row y stands for the rows 2y and 2y + 1.</summary>
internal static unsafe class RowPairs
{
    /// <summary>A new plane of each pair's mean, rounded up, with the source's border.</summary>
    public static Plane<byte> Mean(Plane<byte> source, Work work)
    {
        var means = new Plane<byte>(source.Width, Halving.Side(source.Height), source.Border);
        work.EachRow(means.Width, means.Height, new Averaging(source, means));
        means.ExtendEdges();
        return means;
    }

    /// <summary>Fills the target's rows with those of their pairs. A source of the target's height is copied.</summary>
    public static Plane<T> Repeat<T>(Plane<T> source, Plane<T> target, Work work)
        where T : unmanaged
    {
        int shift = source.Height == target.Height ? 0 : 1;
        work.Rows(target.Width, target.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                source.RowSpan(y >> shift).CopyTo(target.RowSpan(y));
            }
        });
        return target;
    }

    /// <summary>The same, but linear between two pairs that differ by at most a step. So a slope stays one, and so does an edge.</summary>
    public static Plane<float> Interpolate(Plane<float> source, Plane<float> target, float step, Work work)
    {
        work.EachRow(target.Width, target.Height, new Interpolating(source, target, step));
        return target;
    }

    private readonly struct Averaging(Plane<byte> source, Plane<byte> means) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* upper = source.Row(2 * y), lower = source.Row(Math.Min((2 * y) + 1, source.Height - 1)), output = means.Row(y);
            for (nint x = 0, width = source.Width; x < width; x += L.Count<byte>())
            {
                L.Store(L.AverageBytes(L.Load(upper + x), L.Load(lower + x)), output + x);
            }
        }
    }

    private readonly struct Interpolating(Plane<float> source, Plane<float> target, float step) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* own = source.Row(y / 2), output = target.Row(y);
            float* next = source.Row(Math.Clamp((y / 2) + (y % 2 == 0 ? -1 : 1), 0, source.Height - 1));
            V limit = L.Create(step), quarter = L.Create(0.25f);
            for (nint x = 0, width = source.Width; x < width; x += L.Count<float>())
            {
                V value = L.Load(own + x), rise = L.Subtract<float>(L.Load(next + x), value);
                L.Store(L.AddProduct(L.And(rise, L.LessOrEqual<float>(L.Abs<float>(rise), limit)), quarter, value), output + x);
            }
        }
    }
}
