using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>The shifts of some pixels of a row, from column Left on. Without a vertical part, the shifts are horizontal.</summary>
internal readonly unsafe struct ShiftRow(int left, int y, int count, float* dx, float* dy)
{
    public readonly int Left = left, Y = y, Count = count;
    public readonly float* Dx = dx, Dy = dy;

    /// <summary>All bits set for the pixels from index i on whose shifts end inside a plane, at least a margin from its edges.</summary>
    [MethodImpl(Jit.Inline)]
    public V EndsInside<L, V>(nint i, int width, int height, int margin = 0) where L : struct, ILanes<V> where V : unmanaged
    {
        V across = Floats.Between<L, V>(L.Add<float>(Floats.Indices<L, V>(Left + i), L.Load(Dx + i)), margin, width - 1 - margin);
        return Dy is null
            ? across : L.And(across, Floats.Between<L, V>(L.Add<float>(L.Create((float)Y), L.Load(Dy + i)), margin, height - 1 - margin));
    }
}

/// <summary>
/// Reads a plane where a field of shifts points. Places stop at the edges, and the plane needs a filled border of half the taps.
/// </summary>
/// <remarks>
/// Neighbouring pixels nearly always share the whole part of their shifts. So in place of gathers, it does plain loads for each
/// distinct whole part in a vector of pixels, and keeps the lanes that have it. <see cref="PointSampler{T}"/> is for
/// scattered points, which share nothing.
/// </remarks>
internal static unsafe class Warp<TKernel>
    where TKernel : struct, IInterpolation
{
    /// <summary>samples[i] = source(Left + i + Dx[i], Y + Dy[i]), and zeros to the end of the last vector.</summary>
    public static void Row<L, V>(Plane<float> source, in ShiftRow shifts, float* samples) where L : struct, ILanes<V> where V : unmanaged =>
        Visit<L, V, Reading>(source, shifts, samples);

    /// <summary>
    /// The transpose: adds each value to the pixels that it would be read from. Where one of them lies outside, it must be zero.
    /// </summary>
    public static void AddTransposed<L, V>(Plane<float> target, in ShiftRow shifts, float* values)
        where L : struct, ILanes<V> where V : unmanaged =>
        Visit<L, V, Adding>(target, shifts, values);

    [MethodImpl(Jit.Kernel)]
    private static void Visit<L, V, TWay>(Plane<float> plane, ShiftRow shifts, float* values)
        where L : struct, ILanes<V> where V : unmanaged
    {
        int* offsets = stackalloc int[L.Count<int>()];
        nint stride = plane.Stride, before = (TKernel.Taps / 2) - 1;
        V up = L.Create((float)-shifts.Y), down = L.Create((float)(plane.Height - 1 - shifts.Y)), lastColumn = L.Create(plane.Width - 1);
        for (int i = 0; i < shifts.Count; i += L.Count<float>())
        {
            V column = L.Add<int>(L.Indices<int>(), L.Create(shifts.Left + i)), wanted = Floats.Before<L, V>(i, shifts.Count);
            V dx = L.Max<float>(L.And(wanted, L.Load(shifts.Dx + i)), L.Int32ToSingle(L.Subtract<int>(default, column)));
            dx = L.Min<float>(dx, L.Int32ToSingle(L.Subtract<int>(lastColumn, column)));
            V dy = shifts.Dy is null ? default : L.Min<float>(L.Max<float>(L.And(wanted, L.Load(shifts.Dy + i)), up), down);
            V wholeX = L.Floor(dx), wholeY = L.Floor(dy), result = default;
            V offset = L.Add<int>(L.Multiply<int>(L.TruncateToInt32(wholeY), L.Create((int)stride)), L.TruncateToInt32(wholeX));
            L.Store(offset, offsets);
            default(TKernel).Weigh<L, V>(L.Subtract<float>(dx, wholeX), out TapWeights<V> across);
            default(TKernel).Weigh<L, V>(L.Subtract<float>(dy, wholeY), out TapWeights<V> along);
            for (ulong pending = L.MaskBits<int>(wanted); pending != 0;)
            {
                int shared = offsets[BitOperations.TrailingZeroCount(pending)];
                V sharing = L.And(L.Equal<int>(offset, L.Create(shared)), wanted);
                pending &= ~L.MaskBits<int>(sharing);
                float* row = plane.Row(shifts.Y) + shifts.Left + i + shared - before, corner = row - (before * stride);
                if (typeof(TWay) == typeof(Adding))
                {
                    V value = L.And(L.Load(values + i), sharing);
                    for (int j = 0; j < (shifts.Dy is null ? 1 : TKernel.Taps); j++)
                    {
                        V weighted = shifts.Dy is null ? value : L.Multiply<float>(value, ((V*)&along)[j]);
                        Scatter<L, V>(shifts.Dy is null ? row : corner + (j * stride), (V*)&across, weighted, sharing);
                    }
                }
                else
                {
                    result = L.Select<int>(
                        sharing, shifts.Dy is null ? Across<L, V>(row, across) : Square<L, V>(corner, stride, across, along), result);
                }
            }

            if (typeof(TWay) == typeof(Reading))
            {
                L.Store(result, values + i);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Square<L, V>(float* corner, nint stride, in TapWeights<V> across, in TapWeights<V> along)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V sum = L.Multiply<float>(along.W0, Across<L, V>(corner, across));
        sum = L.AddProduct(along.W1, Across<L, V>(corner + stride, across), sum);
        sum = L.AddProduct(along.W2, Across<L, V>(corner + (2 * stride), across), sum);
        sum = L.AddProduct(along.W3, Across<L, V>(corner + (3 * stride), across), sum);
        if (TKernel.Taps == 6)
        {
            sum = L.AddProduct(along.W4, Across<L, V>(corner + (4 * stride), across), sum);
            sum = L.AddProduct(along.W5, Across<L, V>(corner + (5 * stride), across), sum);
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private static V Across<L, V>(float* at, in TapWeights<V> weights) where L : struct, ILanes<V> where V : unmanaged
    {
        V sum = L.AddProduct(weights.W1, L.Load(at + 1), L.Multiply<float>(weights.W0, L.Load(at)));
        sum = L.AddProduct(weights.W3, L.Load(at + 3), L.AddProduct(weights.W2, L.Load(at + 2), sum));
        return TKernel.Taps == 6 ? L.AddProduct(weights.W5, L.Load(at + 5), L.AddProduct(weights.W4, L.Load(at + 4), sum)) : sum;
    }

    [MethodImpl(Jit.Inline)]
    private static void Scatter<L, V>(float* at, V* weights, V value, V mask) where L : struct, ILanes<V> where V : unmanaged
    {
        for (int i = 0; i < TKernel.Taps; i++)
        {
            L.Store(L.Add<float>(L.Load(at + i), L.And(L.Multiply<float>(value, weights[i]), mask)), at + i);
        }
    }

    private struct Reading;

    private struct Adding;
}
