using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Samples a plane where a flow points, with Catmull-Rom weights. The plane needs a border of 2.</summary>
/// <remarks>
/// Neighbouring pixels nearly always share the whole part of their vectors. So in place of 16 gathers, it does 16 plain loads for each
/// distinct whole part in a vector of pixels, and keeps the lanes that have it.
/// </remarks>
internal static unsafe class FlowWarp
{
    /// <summary>Fills count samples, from pixel (left, y) on. Inside is 1 where the vector ends within the plane, and else 0.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Row<L, V>(Plane<float> source, int left, int y, int count, float* u, float* v, float* samples, float* inside)
        where L : struct, ILanes<V> where V : unmanaged
    {
        int* offsets = stackalloc int[L.Count<int>()];
        nint stride = source.Stride;
        V up = L.Create((float)-y), down = L.Create((float)(source.Height - 1 - y)), lastColumn = L.Create(source.Width - 1);
        for (int x = 0; x < count; x += L.Count<float>())
        {
            V column = L.Add<int>(L.Indices<int>(), L.Create(left + x)), wanted = L.Less<int>(column, L.Create(left + count));
            V wantedU = L.And(wanted, L.Load(u + x)), wantedV = L.And(wanted, L.Load(v + x));
            V dx = L.Max<float>(wantedU, L.Int32ToSingle(L.Subtract<int>(default, column)));
            dx = L.Min<float>(dx, L.Int32ToSingle(L.Subtract<int>(lastColumn, column)));
            V dy = L.Min<float>(L.Max<float>(wantedV, up), down);
            L.Store(L.And(L.And(L.Equal<float>(dx, wantedU), L.Equal<float>(dy, wantedV)), L.And(wanted, L.Create(1f))), inside + x);

            V wholeX = L.Floor(dx), wholeY = L.Floor(dy);
            V offset = L.Add<int>(L.Multiply<int>(L.TruncateToInt32(wholeY), L.Create((int)stride)), L.TruncateToInt32(wholeX));
            L.Store(offset, offsets);
            Weights<L, V>(L.Subtract<float>(dx, wholeX), out V x0, out V x1, out V x2, out V x3);
            Weights<L, V>(L.Subtract<float>(dy, wholeY), out V y0, out V y1, out V y2, out V y3);
            V result = default;
            float* here = source.Row(y) + left + x - 1;
            for (ulong pending = L.MaskBits<int>(wanted); pending != 0;)
            {
                int shared = offsets[BitOperations.TrailingZeroCount(pending)];
                float* at = here + shared;
                V sum = L.Multiply<float>(y0, Across<L, V>(at - stride, x0, x1, x2, x3));
                sum = L.AddProduct(y1, Across<L, V>(at, x0, x1, x2, x3), sum);
                sum = L.AddProduct(y2, Across<L, V>(at + stride, x0, x1, x2, x3), sum);
                sum = L.AddProduct(y3, Across<L, V>(at + (2 * stride), x0, x1, x2, x3), sum);
                result = L.Select<int>(L.Equal<int>(offset, L.Create(shared)), sum, result);
                pending &= ~L.MaskBits<int>(L.Equal<int>(offset, L.Create(shared)));
            }

            L.Store(L.And(wanted, result), samples + x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Weights<L, V>(V t, out V w0, out V w1, out V w2, out V w3) where L : struct, ILanes<V> where V : unmanaged
    {
        V rest = L.Subtract<float>(L.Create(1f), t), bend = L.Multiply<float>(L.Multiply<float>(t, rest), L.Create(-0.5f));
        w0 = L.Multiply<float>(bend, rest);
        w3 = L.Multiply<float>(bend, t);
        w1 = L.Add<float>(L.AddProduct(w0, L.Create(-2f), rest), w3);
        w2 = L.Add<float>(L.AddProduct(w3, L.Create(-2f), t), w0);
    }

    [MethodImpl(Jit.Inline)]
    private static V Across<L, V>(float* at, V w0, V w1, V w2, V w3) where L : struct, ILanes<V> where V : unmanaged => L.AddProduct(
        w3, L.Load(at + 3), L.AddProduct(w2, L.Load(at + 2), L.AddProduct(w1, L.Load(at + 1), L.Multiply<float>(w0, L.Load(at)))));
}
