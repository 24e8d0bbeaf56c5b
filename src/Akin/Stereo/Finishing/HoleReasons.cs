using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>Says why each hole is one, from what the filled map implies.</summary>
internal static unsafe class HoleReasons
{
    /// <summary>A 5 x 5 window whose grey levels differ by no more than this shows only noise.</summary>
    private const byte FlatLevels = 4;

    /// <summary>Turns the holes into <see cref="HoleReason"/> bytes. The map is filled, and grey has a border of 2.</summary>
    public static void Explain(Plane<float> map, Plane<float> right, Plane<byte> holes, Plane<byte> gray, Work work) =>
        work.Rows(map.Width, map.Height, (top, bottom) => Lanes.Run(new Rows(map, right, holes, gray, top, bottom)));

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

    private readonly struct Rows(Plane<float> map, Plane<float> right, Plane<byte> holes, Plane<byte> gray, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = map.Width, n = L.Count<float>(), padded = Lanes.RoundUp(width, Lanes.MaxBytes);
            using var answers = new Scratch<float>(padded);
            using var ranges = new Plane<byte>(width + 4, 2);
            var range = new RangeRow<byte>(ranges.Row(0), ranges.Row(1));
            float* answer = answers.Pointer;
            V last = L.Create(width - 1), textureless = L.Create((byte)HoleReason.Textureless);
            V outside = L.Create((byte)HoleReason.Outside);
            var there = FieldView.OfLeft(map);
            for (int y = top; y < bottom; y++)
            {
                float* own = map.Row(y);
                byte* marks = holes.Row(y);
                TwoWayCheck.LookUp<L, V>(there, y, right, answer);
                Extremes.Running<L, V, byte>(new(gray.Row(y - 2) - 2), gray.Stride, 5, width + 4, range);
                Extremes.Running<L, V, byte>(range, 1, 5, width, range);
                for (int x = 0; x < width; x += 4 * n)
                {
                    V reason = Packing.Bytes<L, V>(
                        Geometric<L, V>(own, answer, x, last),
                        Geometric<L, V>(own, answer, x + n, last),
                        Geometric<L, V>(own, answer, x + (2 * n), last),
                        Geometric<L, V>(own, answer, x + (3 * n), last));
                    V span = L.Subtract<byte>(L.Load(range.High + x), L.Load(range.Low + x)), mark = L.Load(marks + x);
                    V flat = L.Or(L.LessOrEqual<byte>(span, L.Create(FlatLevels)), L.Equal<byte>(mark, textureless));
                    reason = L.Select<byte>(L.AndNot(flat, L.Equal<byte>(reason, outside)), textureless, reason);
                    L.Store(L.AndNot(reason, L.Equal<byte>(mark, default)), marks + x);
                }
            }
        }

        /// <summary>Outside, or occluded if the right view sees something nearer at the match, or else ambiguous.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Geometric<L, V>(float* own, float* answer, int x, V last) where L : struct, ILanes<V> where V : unmanaged
        {
            V hidden = L.Less<float>(L.Add<float>(L.Load(own + x), L.Create(1f)), L.Load(answer + x));
            V inside = L.Select<int>(hidden, L.Create((int)HoleReason.Occluded), L.Create((int)HoleReason.Ambiguous));
            return L.Select<int>(
                L.LessOrEqual<uint>(TwoWayCheck.Column<L, V>(own, x, -1), last), inside, L.Create((int)HoleReason.Outside));
        }
    }
}
