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
            int width = map.Width, n = L.Count<float>(), padded = Lanes.RoundUp(width, Lanes.MaxBytes);
            using var answers = new Scratch<float>(padded);
            using var line = new Scratch<byte>(padded);
            float* answer = answers.Pointer;
            V last = L.Create(width - 1), textureless = L.Create((byte)HoleReason.Textureless);
            V outside = L.Create((byte)HoleReason.Outside);
            for (int y = top; y < bottom; y++)
            {
                float* own = map.Row(y);
                LeftRightCheck.Answers<L, V>(own, right.Row(y), width, answer);
                for (int x = 0; x < width; x += 4 * n)
                {
                    V low = L.NarrowToUInt16(Geometric<L, V>(own, answer, x, last), Geometric<L, V>(own, answer, x + n, last));
                    V high = L.NarrowToUInt16(
                        Geometric<L, V>(own, answer, x + (2 * n), last), Geometric<L, V>(own, answer, x + (3 * n), last));
                    V reason = L.NarrowToBytes(low, high);
                    V flat = Flat<L, V>(gray.Row(y) + x, gray.Stride);
                    reason = L.Select<byte>(L.AndNot(flat, L.Equal<byte>(reason, outside)), textureless, reason);
                    L.Store(L.AndNot(reason, L.Equal<byte>(L.Load(holes.Row(y) + x), default)), line.Pointer + x);
                }

                line.Span[..width].CopyTo(reasons.WritableRow<byte>(y));
            }
        }

        /// <summary>Outside, or occluded if the right view sees something nearer at the match, or else ambiguous.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Geometric<L, V>(float* own, float* answer, int x, V last) where L : struct, ILanes<V> where V : unmanaged
        {
            V hidden = L.Less<float>(L.Add<float>(L.Load(own + x), L.Create(1f)), L.Load(answer + x));
            V inside = L.Select<int>(hidden, L.Create((int)HoleReason.Occluded), L.Create((int)HoleReason.Ambiguous));
            return L.Select<int>(L.LessOrEqual<uint>(LeftRightCheck.Target<L, V>(own, x), last), inside, L.Create((int)HoleReason.Outside));
        }

        [MethodImpl(Jit.Inline)]
        private static V Flat<L, V>(byte* at, nint down) where L : struct, ILanes<V> where V : unmanaged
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

            return L.LessOrEqual<byte>(L.Subtract<byte>(high, low), L.Create(FlatLevels));
        }
    }
}
