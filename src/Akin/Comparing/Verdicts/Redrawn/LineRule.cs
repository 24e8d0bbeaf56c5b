using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Comparing;

/// <summary>
/// Finds borders, dividers and fills in another shade. Renderers weigh text differently, but agree on a long straight line. A shift
/// keeps its ink, and a heavier stroke its darkest shade, so a line has changed if both did.
/// </summary>
internal static unsafe class LineRule
{
    /// <summary>Longer than the stems of all but headline text.</summary>
    public const int LeastLength = 24;

    public static void Uphold(MarkedArea area, ChannelPair channel, float tolerance)
    {
        Lanes.Run(new Tracing(area, channel, tolerance, isUpright: false));
        Lanes.Run(new Tracing(area, channel, tolerance, isUpright: true));
    }

    private readonly struct Tracing(MarkedArea area, ChannelPair channel, float tolerance, bool isUpright) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (int width, int height) = (channel.Expected.Width, channel.Expected.Height);
            (int dx, int dy) = isUpright ? (0, 1) : (1, 0);
            nint along = dx + (dy * channel.Expected.Stride), across = dy + (dx * channel.Expected.Stride);
            using Plane<byte> lengths = new Plane<byte>(width, height, 1).Clear();
            for (int y = 0; y < height; y++)
            {
                float* a = channel.Expected.Row(y), b = channel.Actual.Row(y);
                for (int x = 0; x < width; x += L.Count<float>())
                {
                    V found = L.Less<float>(L.Create(tolerance), Distance<L, V>(a + x, b + x, 0));
                    if (L.MaskBits<float>(found) == 0
                        || L.MaskBits<float>(found = L.And(found, IsStraight<L, V>(a + x, b + x, along, across))) == 0)
                    {
                        continue;
                    }

                    found = L.And(L.And(found, Floats.Before<L, V>(x, width)), HasChanged<L, V>(a + x, b + x, across));
                    for (ulong bits = L.MaskBits<float>(found); bits != 0; bits &= bits - 1)
                    {
                        int at = x + BitOperations.TrailingZeroCount(bits), before = lengths[at - dx, y - dy];
                        lengths[at, y] = (byte)Math.Min(before + 1, LeastLength);
                        if (before + 1 >= LeastLength)
                        {
                            int back = before < LeastLength ? before : 0;
                            area.Uphold(new Box(at - (back * dx), y - (back * dy), 1 + (back * dx), 1 + (back * dy)));
                        }
                    }
                }
            }
        }

        /// <summary>Whether both pictures stay within a level along the line, and up to two pixels beside it.</summary>
        [MethodImpl(Jit.Inline)]
        private static V IsStraight<L, V>(float* a, float* b, nint along, nint across) where L : struct, ILanes<V> where V : unmanaged
        {
            V step = default;
            for (nint i = -2 * across; i <= 2 * across; i += across)
            {
                step = L.Max<float>(step, L.Max<float>(Distance<L, V>(a, a - along, i), Distance<L, V>(b, b - along, i)));
            }

            return L.Less<float>(step, L.Create(1.5f));
        }

        /// <summary>
        /// Whether the shade, and the sum of three pixels across, both leave what a shift by a pixel could give. Ink that neither
        /// neighbour took or gave needs no sum.
        /// </summary>
        [MethodImpl(Jit.Kernel)]
        private V HasChanged<L, V>(float* a, float* b, nint across) where L : struct, ILanes<V> where V : unmanaged
        {
            Section<L, V> first = new(a, across), second = new(b, across);

            // An eighth of the contrast is JPEG's ringing.
            V slack = L.AddProduct(L.Max<float>(first.Contrast, second.Contrast), L.Create(0.125f), L.Create(tolerance));
            V shade = L.Max<float>(first.Shade.Outside(second.Shade), second.Shade.Outside(first.Shade));
            V ink = L.Max<float>(first.Ink.Outside(second.Ink), second.Ink.Outside(first.Ink));
            V beside = L.Max<float>(Distance<L, V>(a, b, -across), Distance<L, V>(a, b, across));
            V inkChanged = L.Or(L.Less<float>(L.Add<float>(slack, L.Create(tolerance)), ink), L.Less<float>(beside, L.Create(1.5f)));
            return L.And(L.Less<float>(slack, shade), inkChanged);
        }

        [MethodImpl(Jit.Inline)]
        private static V Distance<L, V>(float* a, float* b, nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.Abs<float>(L.Subtract<float>(L.Load(a + i), L.Load(b + i)));
    }

    /// <summary>Seven pixels across a line.</summary>
    private readonly struct Section<L, V> where L : struct, ILanes<V> where V : unmanaged
    {
        public readonly Three<L, V> Shade, Ink;
        public readonly V Contrast;

        [MethodImpl(Jit.Inline)]
        public Section(float* at, nint across)
        {
            Shade = new(L.Load(at - across), L.Load(at), L.Load(at + across));
            Three<L, V> before = new(L.Load(at - (3 * across)), L.Load(at - (2 * across)), L.Load(at - across));
            Three<L, V> after = new(L.Load(at + across), L.Load(at + (2 * across)), L.Load(at + (3 * across)));
            Ink = new(Sum(at - (2 * across), across), Sum(at - across, across), Sum(at, across));
            Contrast = L.Subtract<float>(
                L.Max<float>(L.Max<float>(before.High, after.High), Shade.Middle),
                L.Min<float>(L.Min<float>(before.Low, after.Low), Shade.Middle));
        }

        [MethodImpl(Jit.Inline)]
        private static V Sum(float* first, nint across) => WindowSums.Along<L, V, float>(first, across, 3);
    }

    /// <summary>A value, and the range of it and its two neighbours.</summary>
    [method: MethodImpl(Jit.Inline)]
    private readonly struct Three<L, V>(V before, V middle, V after) where L : struct, ILanes<V> where V : unmanaged
    {
        public readonly V Middle = middle, Low = L.Min<float>(L.Min<float>(before, after), middle);
        public readonly V High = L.Max<float>(L.Max<float>(before, after), middle);

        [MethodImpl(Jit.Inline)]
        public V Outside(in Three<L, V> other) => L.Max<float>(L.Subtract<float>(Middle, other.High), L.Subtract<float>(other.Low, Middle));
    }
}
