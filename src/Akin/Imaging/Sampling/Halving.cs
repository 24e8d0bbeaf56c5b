using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>The weights of a halving, along each axis. Under both, pixel x of the half is centred on 2x + 0.5 of the whole.</summary>
internal enum HalvingFilter
{
    /// <summary>1 1: the mean of 2 x 2 pixels.</summary>
    Box,

    /// <summary>1 3 3 1: it aliases far less, so a shift by an odd number of pixels changes the half less.</summary>
    Binomial,
}

/// <summary>Halves planes of byte, ushort or float. Integers are rounded once, half up.</summary>
internal static unsafe class Halving
{
    /// <summary>The side of a half: an odd side is rounded up.</summary>
    public static int Side(int side) => (side + 1) / 2;

    /// <summary>A new plane of half the size, its border filled. Past the source's edges, the nearest pixel counts.</summary>
    public static Plane<T> Halve<T>(Plane<T> source, HalvingFilter filter, Work work, int border = 0)
        where T : unmanaged, INumber<T>
    {
        var half = new Plane<T>(Side(source.Width), Side(source.Height), border);
        work.Rows(source.Width / 2, half.Height, (top, bottom) => Lanes.Run(new Band<T>(source, half, filter, top, bottom)));
        half.ExtendEdges();
        return half;
    }

    private readonly struct Band<T>(Plane<T> source, Plane<T> half, HalvingFilter filter, int top, int bottom) : IKernel
        where T : unmanaged, INumber<T>
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = half.Width, last = source.Height - 1;
            for (int y = top; y < bottom; y++)
            {
                T* above = source.Row(Math.Max((2 * y) - 1, 0)), upper = source.Row(2 * y);
                T* lower = source.Row(Math.Min((2 * y) + 1, last)), below = source.Row(Math.Min((2 * y) + 2, last));
                T* target = half.Row(y);
                if (filter == HalvingFilter.Box)
                {
                    BoxRow<L, V>(upper, lower, target, width);
                    target[width - 1] = AtEdge(upper, upper, lower, lower, width - 1, 0);
                }
                else
                {
                    BinomialRow<L, V>(above, upper, lower, below, target, width);
                    target[0] = AtEdge(above, upper, lower, below, 0, 1);
                    target[width - 1] = AtEdge(above, upper, lower, below, width - 1, 1);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void BoxRow<L, V>(T* upper, T* lower, T* target, int width) where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < width; x += L.Count<T>())
            {
                nint at = 2 * x, next = at + L.Count<T>();
                V first = Add<L, V>(Pairs<L, V>(upper + at), Pairs<L, V>(lower + at));
                V second = Add<L, V>(Pairs<L, V>(upper + next), Pairs<L, V>(lower + next));
                L.Store(Divide<L, V>(first, second, 2), target + x);
            }
        }

        // The weights sum to 64, so a sum needs 6 bits more than a sample, and has 8 or 16.
        [MethodImpl(Jit.Kernel)]
        private static void BinomialRow<L, V>(T* above, T* upper, T* lower, T* below, T* target, int width)
            where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < width; x += L.Count<T>())
            {
                nint at = 2 * x, next = at + L.Count<T>();
                V first = Weigh<L, V>(Taps<L, V>(above + at), Taps<L, V>(upper + at), Taps<L, V>(lower + at), Taps<L, V>(below + at));
                V second = Weigh<L, V>(
                    Taps<L, V>(above + next), Taps<L, V>(upper + next), Taps<L, V>(lower + next), Taps<L, V>(below + next));
                L.Store(Divide<L, V>(first, second, 6), target + x);
            }
        }

        // Each element of twice a sample's size holds the value at an even column; for floats, in its lower half.
        [MethodImpl(Jit.Inline)]
        private static V Even<L, V>(T* at) where L : struct, ILanes<V> where V : unmanaged =>
            typeof(T) == typeof(float) ? L.Load(at) : L.And(L.Load(at), L.Create(sizeof(T) == 1 ? 0x00FF00FF : 0xFFFF));

        [MethodImpl(Jit.Inline)]
        private static V Pairs<L, V>(T* at) where L : struct, ILanes<V> where V : unmanaged =>
            sizeof(T) == 1 ? L.MultiplyAddBytePairs(L.Load(at), L.Create((byte)1)) : Add<L, V>(Even<L, V>(at), Even<L, V>(at + 1));

        [MethodImpl(Jit.Inline)]
        private static V Taps<L, V>(T* at) where L : struct, ILanes<V> where V : unmanaged => sizeof(T) == 1
            ? L.Add<ushort>(
                L.MultiplyAddBytePairs(L.Load(at - 1), L.Create((ushort)0x0301)),
                L.MultiplyAddBytePairs(L.Load(at + 1), L.Create((ushort)0x0103)))
            : Weigh<L, V>(Even<L, V>(at - 1), Even<L, V>(at), Even<L, V>(at + 1), Even<L, V>(at + 2));

        [MethodImpl(Jit.Inline)]
        private static V Weigh<L, V>(V a, V b, V c, V d) where L : struct, ILanes<V> where V : unmanaged
        {
            V inner = Add<L, V>(b, c);
            return Add<L, V>(Add<L, V>(Add<L, V>(a, d), inner), Add<L, V>(inner, inner));
        }

        // No 16-bit sum overflows, so 32-bit addition serves both integer types.
        [MethodImpl(Jit.Inline)]
        private static V Add<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            typeof(T) == typeof(float) ? L.Add<float>(a, b) : L.Add<int>(a, b);

        [MethodImpl(Jit.Inline)]
        private static V Divide<L, V>(V first, V second, int bits) where L : struct, ILanes<V> where V : unmanaged
        {
            if (typeof(T) == typeof(float))
            {
                return L.Multiply<float>(L.EvenElements(first, second), L.Create(1f / (1 << bits)));
            }

            V rounding = L.Create((sizeof(T) == 1 ? 0x10001 : 1) << (bits - 1));
            (first, second) = (L.Add<int>(first, rounding), L.Add<int>(second, rounding));
            return sizeof(T) == 1
                ? L.NarrowToBytes(L.ShiftRight<ushort>(first, bits), L.ShiftRight<ushort>(second, bits))
                : L.NarrowToUInt16(L.ShiftRight<uint>(first, bits), L.ShiftRight<uint>(second, bits));
        }

        // With a reach of 0 the outer taps fall on the inner ones, which makes the box.
        [MethodImpl(Jit.Kernel)]
        private T AtEdge(T* above, T* upper, T* lower, T* below, int x, int reach)
        {
            int last = source.Width - 1, a = Math.Max((2 * x) - reach, 0), b = 2 * x;
            int c = Math.Min(b + 1, last), d = Math.Min(c + reach, last);
            double mean = (Across(above) + Across(below) + (3 * (Across(upper) + Across(lower)))) / 64;
            return T.CreateTruncating(typeof(T) == typeof(float) ? mean : mean + 0.5);

            double Across(T* row) => double.CreateTruncating(row[a]) + double.CreateTruncating(row[d])
                + (3 * (double.CreateTruncating(row[b]) + double.CreateTruncating(row[c])));
        }
    }
}
