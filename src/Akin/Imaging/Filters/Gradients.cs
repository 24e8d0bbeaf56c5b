using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Differences of neighbours. The vector forms go inside a caller's own loop.</summary>
internal static unsafe class Gradients
{
    /// <summary>The sample a step on less the one a step back, as floats: twice the slope.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Central<L, V, T>(T* at, nint step) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Subtract<float>(Floats.Load<L, V, T>(at + step), Floats.Load<L, V, T>(at - step));

    /// <summary>Sobel's slope, for each pixel: the central differences along one axis, weighted 1 2 1 along the other.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Sobel<L, V, T>(T* at, nint along, nint aside) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V sides = L.Add<float>(Central<L, V, T>(at - aside, along), Central<L, V, T>(at + aside, along));
        return L.AddProduct(Central<L, V, T>(at, along), L.Create(0.25f), L.Multiply<float>(sides, L.Create(0.125f)));
    }

    /// <summary>
    /// A new plane of the central differences of bytes or floats, times a gain of 1 or 2, clipped to the limit either way, plus the
    /// limit. The source needs a border.
    /// </summary>
    public static Plane<byte> Clipped<T>(Plane<T> source, bool vertical, int gain, byte limit, Work work)
        where T : unmanaged
    {
        var target = new Plane<byte>(source.Width, source.Height);
        work.EachRow(source.Width, source.Height, new Clipping<T>(source, target, vertical ? source.Stride : 1, gain, limit));
        return target;
    }

    private readonly struct Clipping<T>(Plane<T> source, Plane<byte> target, nint step, int gain, byte limit) : IRowKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            T* row = source.Row(y);
            byte* output = target.Row(y);
            if (typeof(T) != typeof(byte))
            {
                Packing.Round<L, V, Rise<T>>(new(row, step, gain, limit), output, source.Width, (byte)(2 * limit));
                return;
            }

            V cap = L.Create(limit), doubles = L.Create(gain == 2 ? -1 : 0);
            for (nint x = 0, width = source.Width, apart = step; x < width; x += L.Count<byte>())
            {
                V before = L.Load(row + x - apart), next = L.Load(row + x + apart);
                V rise = L.SubtractSaturate<byte>(next, before), fall = L.SubtractSaturate<byte>(before, next);
                rise = L.Min<byte>(L.AddSaturate<byte>(rise, L.And(rise, doubles)), cap);
                fall = L.Min<byte>(L.AddSaturate<byte>(fall, L.And(fall, doubles)), cap);
                L.Store(L.Subtract<byte>(L.Add<byte>(cap, rise), fall), output + x);
            }
        }
    }

    private readonly struct Rise<T>(T* row, nint step, float gain, float offset) : IFloatTerm
        where T : unmanaged
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.AddProduct(Central<L, V, T>(row + i, step), L.Create(gain), L.Create(offset));
    }
}
