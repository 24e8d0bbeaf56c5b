using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Finds areas and words in another colour. Seen from afar, at a quarter of the size, a channel may change by
/// <code>tolerance + own range * 0.6 + range of any channel * fringe + range of chroma further out * ringing</code>
/// The terms allow for a shift and heavier strokes, for LCD smoothing, and for JPEG. Each range is the lesser of the two pictures',
/// so a colour that only one of them has excuses nothing.
/// </summary>
internal static unsafe class ShadeRule
{
    private const int Scale = 4, Near = 1, Far = 3;
    private const float Weight = 0.6f, Fringe = 0.07f, Ringing = 0.2f;

    // Wider than high: along a line of text, fringes cancel and a tint adds up.
    private static readonly Blur AlongText = Blur.Gaussian(1.2, 0.4);

    /// <param name="area">Takes the findings, and gives the chroma.</param>
    /// <param name="patterns">Luma, and alpha if it differs.</param>
    /// <param name="tolerance">In levels.</param>
    public static void Uphold(MarkedArea area, ChannelPair[] patterns, float tolerance)
    {
        ChannelPair Chroma(Opponent channel)
        {
            using ChannelPair whole = area.Read(channel);
            return whole.Select(FromAfar);
        }

        ChannelPair[] channels = [Chroma(Opponent.OrangeBlue), Chroma(Opponent.GreenMagenta), .. patterns.Select(p => p.Select(FromAfar))];
        try
        {
            Lanes.Run(new Judging(area, channels, tolerance));
        }
        finally
        {
            Array.ForEach(channels, channel => channel.Dispose());
        }
    }

    private static Plane<float> FromAfar(Plane<float> whole)
    {
        using Plane<float> half = Halving.Halve(whole, HalvingFilter.Binomial, Work.OneThread);
        using Plane<float> quarter = Halving.Halve(half, HalvingFilter.Binomial, Work.OneThread, Far);
        return AlongText.Apply(quarter, Work.OneThread);
    }

    private readonly struct Judging(MarkedArea area, ChannelPair[] channels, float tolerance) : IKernel
    {
        private const int Chromas = 2;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (int width, int height) = (channels[0].Expected.Width, channels[0].Expected.Height);
            using Plane<float> near = new(width, channels.Length), far = new(width, Chromas), spare = new(width + (2 * Far), 4);
            for (int y = 0; y < height; y++)
            {
                for (int c = 0; c < channels.Length; c++)
                {
                    LesserRange<L, V>(channels[c], y, Near, spare, near.Row(c));
                    if (c < Chromas)
                    {
                        LesserRange<L, V>(channels[c], y, Far, spare, far.Row(c));
                    }
                }

                for (int x = 0; x < width; x += L.Count<float>())
                {
                    V differs = L.And(Differs<L, V>(x, y, near, far), Floats.Before<L, V>(x, width));
                    for (ulong bits = L.MaskBits<float>(differs); bits != 0; bits &= bits - 1)
                    {
                        // With its neighbours, whose ranges hide the rim of a change.
                        var pixel = new Box(Scale * (x + BitOperations.TrailingZeroCount(bits)), Scale * y, Scale, Scale);
                        area.Uphold(pixel.Inflate(Scale));
                    }
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void LesserRange<L, V>(ChannelPair channel, int y, int reach, Plane<float> spare, float* target)
            where L : struct, ILanes<V> where V : unmanaged
        {
            RangeRow<float> first = new(spare.Row(0), spare.Row(1)), second = new(spare.Row(2), spare.Row(3));
            Range<L, V>(channel.Expected, y, reach, first);
            Range<L, V>(channel.Actual, y, reach, second);
            for (nint x = 0, width = channel.Expected.Width; x < width; x += L.Count<float>())
            {
                V range = L.Subtract<float>(L.Load(first.High + x), L.Load(first.Low + x));
                L.Store(L.Min<float>(range, L.Subtract<float>(L.Load(second.High + x), L.Load(second.Low + x))), target + x);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Range<L, V>(Plane<float> plane, int y, int reach, RangeRow<float> row)
            where L : struct, ILanes<V> where V : unmanaged
        {
            int side = (2 * reach) + 1;
            Extremes.Running<L, V, float>(new(plane.Row(y - reach) - reach), plane.Stride, side, plane.Width + side - 1, row);
            Extremes.Running<L, V, float>(row, 1, side, plane.Width, row);
        }

        [MethodImpl(Jit.Inline)]
        private V Differs<L, V>(int x, int y, Plane<float> near, Plane<float> far) where L : struct, ILanes<V> where V : unmanaged
        {
            V any = L.Max<float>(L.Max<float>(L.Load(near.Row(0) + x), L.Load(near.Row(1) + x)), L.Load(near.Row(Chromas) + x));
            V ringing = L.Multiply<float>(L.Max<float>(L.Load(far.Row(0) + x), L.Load(far.Row(1) + x)), L.Create(Ringing));
            V stray = L.AddProduct(any, L.Create(Fringe), ringing), differs = default;
            for (int c = 0; c < channels.Length; c++)
            {
                V allowed = L.AddProduct(L.Load(near.Row(c) + x), L.Create(Weight), L.Create(tolerance));
                float* a = channels[c].Expected.Row(y) + x, b = channels[c].Actual.Row(y) + x;
                V change = L.Max<float>(Unexplained<L, V>(L.Load(a), b), Unexplained<L, V>(L.Load(b), a));
                differs = L.Or(differs, L.Less<float>(c < Chromas ? L.Add<float>(allowed, stray) : allowed, change));
            }

            return differs;
        }

        /// <summary>The distance to the nearest of three pixels in a row, since the end of a line of text may have drifted.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Unexplained<L, V>(V value, float* other) where L : struct, ILanes<V> where V : unmanaged
        {
            V left = L.Abs<float>(L.Subtract<float>(value, L.Load(other - 1)));
            V right = L.Abs<float>(L.Subtract<float>(value, L.Load(other + 1)));
            return L.Min<float>(L.Min<float>(left, right), L.Abs<float>(L.Subtract<float>(value, L.Load(other))));
        }
    }
}
