using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>Says why each hole is one, from what the filled map implies.</summary>
internal static unsafe class HoleReasons
{
    /// <summary>A 5 x 5 window whose grey levels differ by no more than this shows only noise.</summary>
    private const byte FlatLevels = 4;

    /// <summary>A picture of <see cref="HoleReason"/> bytes. The map is filled, and grey has a border of 2.</summary>
    public static Picture Explain(Plane<float> map, Plane<float> right, Plane<byte> holes, Plane<byte> gray, Work work)
    {
        var reasons = Picture.Allocate(map.Width, map.Height, PixelLayout.Gray, SampleType.UInt8);
        work.Rows(map.Width, map.Height, (top, bottom) => Lanes.Run(new Rows(map, right, holes, gray, reasons, top, bottom)));
        return reasons;
    }

    /// <summary>Writes NaN at every hole.</summary>
    public static void Punch(Picture disparity, Plane<byte> holes, Work work) => work.Rows(holes.Width, holes.Height, (top, bottom) =>
    {
        for (int y = top; y < bottom; y++)
        {
            Span<float> row = disparity.WritableRow<float>(y);
            byte* marks = holes.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = marks[x] == 0 ? row[x] : float.NaN;
            }
        }
    });

    private readonly struct Rows(
        Plane<float> map, Plane<float> right, Plane<byte> holes, Plane<byte> gray, Picture reasons, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = map.Width, n = L.Count<byte>();
            for (int y = top; y < bottom; y++)
            {
                Span<byte> output = reasons.WritableRow<byte>(y);
                output.Clear();
                float* own = map.Row(y), other = right.Row(y);
                for (int start = 0; start < width; start += n)
                {
                    ulong open = ~L.MaskBits<byte>(L.Equal<byte>(L.Load(holes.Row(y) + start), default));
                    open &= ulong.MaxValue >> (64 - Math.Min(n, width - start));
                    for (ulong flat = open == 0 ? 0 : Flat<L, V>(gray.Row(y) + start, gray.Stride); open != 0; open &= open - 1)
                    {
                        int bit = BitOperations.TrailingZeroCount(open), x = start + bit;
                        int match = x - float.ConvertToIntegerNative<int>(MathF.Round(own[x]));
                        output[x] = (byte)((uint)match >= (uint)width ? HoleReason.Outside
                            : ((flat >> bit) & 1) != 0 ? HoleReason.Textureless
                            : other[match] > own[x] + 1 ? HoleReason.Occluded
                            : HoleReason.Ambiguous);
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static ulong Flat<L, V>(byte* at, nint down) where L : struct, ILanes<V> where V : unmanaged
        {
            V low = L.Load(at), high = low;
            for (byte* row = at - (2 * down); row <= at + (2 * down); row += down)
            {
                for (int x = -2; x <= 2; x++)
                {
                    V sample = L.Load(row + x);
                    low = L.Min<byte>(low, sample);
                    high = L.Max<byte>(high, sample);
                }
            }

            return L.MaskBits<byte>(L.LessOrEqual<byte>(L.Subtract<byte>(high, low), L.Create(FlatLevels)));
        }
    }
}
