using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// The paper's matrix A (equation 6) for a field with a shift for each pixel, and its transpose. Between pixels it uses Keys's
/// six-point cubic (1981), because the blur of a shorter kernel would be forced on a reconstruction. Positions stop at the edges.
/// </summary>
/// <remarks>A field is smooth, so the lanes of a vector share one or two whole shifts, and each is served by plain loads.</remarks>
internal static unsafe class Warp
{
    /// <summary>How far the taps reach from a position.</summary>
    public const int Reach = 3;

    private const int Taps = 2 * Reach;

    /// <summary>target(x, y) = source(x + X, y + Y).</summary>
    public static void Apply(ShiftField field, Plane<float> source, Plane<float> target, Work work)
    {
        source.ExtendEdges();
        FloatPlanes.EachRow(target, new Resampling(field, source, target, transposed: false), work);
    }

    /// <summary>target += A' values, for values that are zero wherever a tap would lie outside the picture.</summary>
    public static void AddTransposed(ShiftField field, Plane<float> values, Plane<float> target, Work work)
    {
        // A band adds to rows beyond its own, so only every second band runs at a time.
        int height = Math.Max(16, 2 * (Math.Max(-field.Grid.MinY, field.Grid.MaxY) + Reach + 2));
        var kernel = new Resampling(field, target, values, transposed: true);
        for (int parity = 0; parity < 2; parity++)
        {
            work.Bands(target.Height, height, (top, bottom) =>
            {
                if (top / height % 2 == parity)
                {
                    FloatPlanes.EachRow(top, bottom, kernel);
                }
            });
        }
    }

    private readonly struct Resampling(ShiftField field, Plane<float> shifted, Plane<float> straight, bool transposed) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            V* across = stackalloc V[Taps], down = stackalloc V[Taps];
            int* offsets = stackalloc int[L.Count<int>()];
            int width = straight.Width, stride = (int)shifted.Stride;
            (int firstRow, int endRow) = field.Grid.IsHorizontal ? (Reach - 1, Reach) : (0, Taps);
            float* dx = field.X.Row(y), dy = field.Y.Row(y), row = straight.Row(y);
            for (int x = 0; x < width; x += L.Count<float>())
            {
                V columns = L.Add<float>(L.Indices<float>(), L.Create((float)x));
                V offset = Locate<L, V>(columns, L.Load(dx + x), width, across);
                V rows = Locate<L, V>(L.Create((float)y), L.Load(dy + x), straight.Height, down);
                offset = L.Add<int>(offset, L.Multiply<int>(rows, L.Create(stride)));
                L.Store(offset, offsets);

                V inside = FloatPlanes.Inside<L, V>(x, width), result = default;
                for (ulong left = L.MaskBits<int>(inside); left != 0;)
                {
                    int shared = offsets[BitOperations.TrailingZeroCount(left)];
                    V sharing = L.And(L.Equal<int>(offset, L.Create(shared)), inside);
                    left &= ~L.MaskBits<int>(sharing);
                    float* corner = shifted.Row(y) + x + shared - ((Reach - 1) * (stride + 1));
                    for (int j = firstRow; j < endRow; j++)
                    {
                        if (transposed)
                        {
                            Scatter<L, V>(corner + (j * stride), across, L.Multiply<float>(L.Load(row + x), down[j]), sharing);
                        }
                        else
                        {
                            result = L.Add<float>(
                                result, L.And(L.Multiply<float>(Gather<L, V>(corner + (j * stride), across), down[j]), sharing));
                        }
                    }
                }

                if (!transposed)
                {
                    L.Store(result, row + x);
                }
            }
        }

        /// <summary>Fills in the weights of the taps along one axis, and returns the whole part of the shift.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Locate<L, V>(V position, V shift, int length, V* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            shift =
                L.Min<float>(L.Max<float>(shift, L.Subtract<float>(default, position)), L.Subtract<float>(L.Create(length - 1f), position));
            V whole = L.Floor(shift), t = L.Subtract<float>(shift, whole), s = L.Subtract<float>(L.Create(1f), t);

            // Keys's three cubics, factored so that whole shifts are exact.
            V outer = L.Multiply<float>(L.Multiply<float>(t, s), L.Create(1 / 12f));
            weights[0] = L.Multiply<float>(outer, s);
            weights[5] = L.Multiply<float>(outer, t);
            weights[1] = L.Multiply<float>(outer, L.MultiplyAdd<float>(t, L.Create(7f), L.Create(-8f)));
            weights[4] = L.Multiply<float>(outer, L.MultiplyAdd<float>(s, L.Create(7f), L.Create(-8f)));
            weights[2] = L.MultiplyAdd<float>(outer, L.MultiplyAdd<float>(t, L.Create(-16f), L.Create(12f)), s);
            weights[3] = L.MultiplyAdd<float>(outer, L.MultiplyAdd<float>(s, L.Create(-16f), L.Create(12f)), t);
            return L.TruncateToInt32(whole);
        }

        [MethodImpl(Jit.Inline)]
        private static V Gather<L, V>(float* taps, V* weights) where L : struct, ILanes<V> where V : unmanaged
        {
            V sum = default;
            for (int i = 0; i < Taps; i++)
            {
                sum = L.MultiplyAdd<float>(L.Load(taps + i), weights[i], sum);
            }

            return sum;
        }

        [MethodImpl(Jit.Inline)]
        private static void Scatter<L, V>(float* taps, V* weights, V value, V mask) where L : struct, ILanes<V> where V : unmanaged
        {
            for (int i = 0; i < Taps; i++)
            {
                L.Store(L.Add<float>(L.Load(taps + i), L.And(L.Multiply<float>(value, weights[i]), mask)), taps + i);
            }
        }
    }
}
