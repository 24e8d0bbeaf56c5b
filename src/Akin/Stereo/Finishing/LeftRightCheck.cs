using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>A match is trusted if the right view, asked about the matched pixel, points back to about the same place.</summary>
internal static unsafe class LeftRightCheck
{
    /// <summary>Writes every pixel of the holes. NaN in either map, and a match outside the right view, make a hole.</summary>
    public static void Mark(Plane<float> left, Plane<float> right, Plane<byte> holes, Work work, float tolerance = 1) =>
        work.Rows(left.Width, left.Height, (top, bottom) => Lanes.Run(new Rows(left, right, holes, tolerance, top, bottom)));

    /// <summary>The right view's disparity at each pixel's match, or at the last column for a match outside.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Answers<L, V>(float* own, float* other, int width, float* answers) where L : struct, ILanes<V> where V : unmanaged
    {
        V last = L.Create(width - 1);
        for (int x = 0; x < width; x += L.Count<float>())
        {
            L.Store(L.Min<uint>(Target<L, V>(own, x), last), answers + x);
        }

        for (float* end = answers + width; answers < end; answers += 4)
        {
            uint* column = (uint*)answers;
            (answers[0], answers[1], answers[2], answers[3]) = (other[column[0]], other[column[1]], other[column[2]], other[column[3]]);
        }
    }

    /// <summary>The matched columns. Read as unsigned, one comparison finds those outside on either side.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Target<L, V>(float* own, int x) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<int>(L.Add<int>(L.Create(x), L.Indices<int>()), L.TruncateToInt32(L.Round(L.Load(own + x))));

    private readonly struct Rows(Plane<float> left, Plane<float> right, Plane<byte> holes, float tolerance, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>(), width = left.Width, padded = Lanes.RoundUp(width, 4 * n);
            using Scratch<float> answers = new(padded);
            float* answer = answers.Pointer;
            V last = L.Create(width - 1), limit = L.Create(tolerance), ambiguous = L.Create((byte)HoleReason.Ambiguous);
            for (int y = top; y < bottom; y++)
            {
                float* own = left.Row(y);
                Answers<L, V>(own, right.Row(y), width, answer);
                byte* marks = holes.Row(y);
                for (int x = 0; x < width; x += 4 * n)
                {
                    V low = L.NarrowToUInt16(Agrees<L, V>(own, answer, x, last, limit), Agrees<L, V>(own, answer, x + n, last, limit));
                    V high = L.NarrowToUInt16(
                        Agrees<L, V>(own, answer, x + (2 * n), last, limit), Agrees<L, V>(own, answer, x + (3 * n), last, limit));
                    L.Store(L.And(L.Equal<byte>(L.NarrowToBytes(low, high), default), ambiguous), marks + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Agrees<L, V>(float* own, float* answer, int x, V last, V limit) where L : struct, ILanes<V> where V : unmanaged
        {
            V near = L.LessOrEqual<float>(L.Abs<float>(L.Subtract<float>(L.Load(own + x), L.Load(answer + x))), limit);
            return L.And(L.And(near, L.LessOrEqual<uint>(Target<L, V>(own, x), last)), L.Create(1));
        }
    }
}
