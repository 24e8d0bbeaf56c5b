using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Fields;

/// <summary>
/// A fit between aggregated costs leans toward whole disparities, because the penalties favour them. One Lucas-Kanade step on the
/// views' gradients takes the lean out: with r = right(x - d) - left(x) and s the slope of left, the step is sum(r s) / sum(s²).
/// </summary>
/// <remarks>Its window stands in for the ties of a <see cref="RelaxationTile"/>, so it needs no iterations.</remarks>
internal static unsafe class LucasKanade
{
    public const int Radius = 2;

    private const int BandHeight = 32;

    /// <summary>The slope spans two pixels, which would make this 2, but it also understates fine detail.</summary>
    private const float Gain = 1.6f;

    /// <summary>What noise alone adds to a residual, and to a window's sum of s². A flatter window hardly moves.</summary>
    private const float Slack = 4, Damping = 200;

    /// <summary>Writes the polished map to the target. It moves by at most half a pixel, and stays in the range.</summary>
    public static void Apply(
        Plane<float> map, (int Min, int Max) range, Plane<byte> holes, (Plane<byte>, Plane<byte>) views, Plane<float> target, Work work) =>
        work.Bands(map.Height, BandHeight, (top, bottom) => Lanes.Run(new Band(map, range, holes, views, target, top, bottom)));

    private readonly struct Band(
        Plane<float> map, (int Min, int Max) range, Plane<byte> holes, (Plane<byte> Left, Plane<byte> Right) views, Plane<float> target,
        int top, int bottom) : IKernel
    {
        private const int Side = (2 * Radius) + 1;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Rings of the window's rows, and one more row for their sums.
            using Plane<float> pulls = new(map.Width, Side + 1, Radius), weights = new(map.Width, Side + 1, Radius);
            using var samples = new Scratch<int>(map.Width);
            for (int y = top - Radius; y < bottom + Radius; y++)
            {
                int slot = (y + Side) % Side;
                Measure<L, V>(Math.Clamp(y, 0, map.Height - 1), samples.Pointer, pulls.Row(slot), weights.Row(slot));
                if (y - Radius >= top)
                {
                    Correct<L, V>(y - Radius, SumRows<L, V>(pulls), SumRows<L, V>(weights));
                }
            }
        }

        /// <summary>
        /// The column sums of a ring, with zeros on both sides. The terms are whole numbers, so their order does not matter.
        /// </summary>
        [MethodImpl(Jit.Kernel)]
        private static float* SumRows<L, V>(Plane<float> ring) where L : struct, ILanes<V> where V : unmanaged
        {
            float* first = ring.Row(0), sums = ring.Row(Side);
            for (nint x = 0, width = ring.Width, down = ring.Stride; x < width; x += L.Count<float>())
            {
                L.Store(WindowSums.Along<L, V, float>(first + x, down, Side), sums + x);
            }

            sums[-2] = sums[-1] = sums[ring.Width] = sums[ring.Width + 1] = 0;
            return sums;
        }

        /// <summary>Each pixel's r s and s², or zeros where it says nothing. The slope is taken over two pixels.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Measure<L, V>(int y, int* samples, float* pulls, float* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = map.Row(y);
            byte* own = views.Left.Row(y), other = views.Right.Row(y), marks = holes.Row(y);
            int width = map.Width, n = L.Count<float>();
            V inside = L.Create((uint)width - 1), lowByte = L.Create(255), two = L.Create(2f), slack = L.Create(Slack);
            for (int x = 0; x < width; x += n)
            {
                L.Store(L.Min<uint>(L.TruncateToInt32(L.Floor(Match<L, V>(row, x))), inside), samples + x);
            }

            // The two samples on either side of each match.
            for (nint x = 0; x < width; x++)
            {
                samples[x] = Unsafe.ReadUnaligned<ushort>(other + (uint)samples[x]);
            }

            for (int x = 0; x < width; x += n)
            {
                V match = Match<L, V>(row, x), column = L.Floor(match), pair = L.Load(samples + x);
                V before = L.Int32ToSingle(L.And(pair, lowByte)), after = L.Int32ToSingle(L.ShiftRight<int>(pair, 8));
                V seen = L.Add<float>(before, L.Multiply<float>(L.Subtract<float>(after, before), L.Subtract<float>(match, column)));
                V residual = L.Subtract<float>(seen, L.Int32ToSingle(L.LoadBytesAs32(own + x)));
                V slope = Gradients.Central<L, V, byte>(own + x, 1);

                // A residual that a shift of one pixel would not explain is a mismatch.
                V counts = L.LessOrEqual<float>(L.Abs<float>(residual), L.Add<float>(L.Divide<float>(L.Abs<float>(slope), two), slack));
                counts = L.And(counts, L.Less<uint>(L.TruncateToInt32(column), inside));
                counts = L.And(counts, L.Equal<int>(L.LoadBytesAs32(marks + x), default));
                L.Store(L.And(counts, L.Round(L.Multiply<float>(residual, slope))), pulls + x);
                L.Store(L.And(counts, L.Multiply<float>(slope, slope)), weights + x);
            }

            pulls[0] = pulls[width - 1] = weights[0] = weights[width - 1] = 0;
        }

        [MethodImpl(Jit.Inline)]
        private static V Match<L, V>(float* row, int x) where L : struct, ILanes<V> where V : unmanaged =>
            L.Subtract<float>(L.Int32ToSingle(L.Add<int>(L.Create(x), L.Indices<int>())), L.Load(row + x));

        [MethodImpl(Jit.Kernel)]
        private void Correct<L, V>(int y, float* pulls, float* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = map.Row(y), output = target.Row(y);
            V gain = L.Create(Gain), damping = L.Create(Damping), most = L.Create(0.5f), least = L.Create(-0.5f);
            V low = L.Create((float)range.Min), high = L.Create((float)range.Max);
            for (nint x = 0, width = map.Width; x < width; x += L.Count<float>())
            {
                V pull = L.Multiply<float>(WindowSums.Along<L, V, float>(pulls + x - Radius, 1, Side), gain);
                V step = L.Divide<float>(pull, L.Add<float>(WindowSums.Along<L, V, float>(weights + x - Radius, 1, Side), damping));
                V moved = L.Add<float>(L.Load(row + x), L.Min<float>(L.Max<float>(step, least), most));
                L.Store(L.Min<float>(L.Max<float>(moved, low), high), output + x);
            }
        }
    }
}
