using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Fields;

/// <summary>A field in any of its forms: pixel (x, y) matches (x + Sign X, y + Y). Without Y, the matches stay in their rows.</summary>
internal readonly record struct FieldView(Plane<float> X, Plane<float>? Y = null, int Sign = 1)
{
    /// <summary>In a grid of cells, how far the pixel that stands for a cell lies past its middle.</summary>
    public float Phase { get; init; }

    public static FieldView OfLeft(Plane<float> disparities) => new(disparities, Sign: -1);

    public static FieldView OfRight(Plane<float> disparities) => new(disparities);
}

/// <summary>
/// The left-right or forward-backward check: a match is trusted if the other picture, asked about the matched pixel, points back to
/// about the same place. It fails where a pixel is hidden in the other picture, has left it, or matched by chance.
/// </summary>
internal static unsafe class TwoWayCheck
{
    /// <summary>
    /// Writes 0 for each pixel that returns to within the tolerance, in city blocks, and the mark for the others. NaN in either field,
    /// and a match outside, fail.
    /// </summary>
    public static void Mark(FieldView there, FieldView back, Plane<byte> failures, byte mark, Work work, float tolerance = 1) =>
        work.Rows(failures.Width, failures.Height, (top, bottom) =>
        {
            using var answers = new Plane<float>(Lanes.RoundUp(failures.Width, Lanes.MaxBytes), 2);
            RowKernels.Run(new Marking(there, back, answers, failures, mark, tolerance), top, bottom);
        });

    /// <summary>What a plane holds at each pixel's match. A match outside reads some pixel of the edge.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void LookUp<L, V>(FieldView there, int y, Plane<float> other, float* answers)
        where L : struct, ILanes<V> where V : unmanaged
    {
        (int width, float sign, float phase) = (other.Width, there.Sign, there.Phase);
        float* across = there.X.Row(y), down = there.Y is null ? null : there.Y.Row(y), row = other.Row(y);
        V lastColumn = L.Create(width - 1), lastRow = L.Create(other.Height - 1), stride = L.Create((int)other.Stride);
        for (int x = 0; x < width; x += L.Count<float>())
        {
            // The look-ups jump about, so the row is not fetched ahead by itself.
            Cache.Prefetch(row + other.Stride + x);
            V offset = L.Min<uint>(Column<L, V>(across, x, sign, phase), lastColumn);
            if (down is not null)
            {
                V rows = L.Subtract<int>(L.Min<uint>(Row<L, V>(down + x, y, phase), lastRow), L.Create(y));
                offset = L.Add<int>(offset, L.Multiply<int>(rows, stride));
            }

            L.Store(offset, answers + x);
        }

        // Plain loads: a gather is no faster, and on some processors far slower.
        for (float* end = answers + width; answers < end; answers += 4)
        {
            int* at = (int*)answers;
            (answers[0], answers[1], answers[2], answers[3]) = (row[at[0]], row[at[1]], row[at[2]], row[at[3]]);
        }
    }

    /// <summary>The matched columns of the pixels from x on. Read as unsigned, one comparison finds those outside on either side.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Column<L, V>(float* shifts, int x, float sign, float phase = 0)
        where L : struct, ILanes<V> where V : unmanaged => L.Add<int>(
        L.Add<int>(L.Create(x), L.Indices<int>()),
        L.TruncateToInt32(L.Round(L.AddProduct(L.Load(shifts + x), L.Create(sign), L.Create(phase)))));

    [MethodImpl(Jit.Inline)]
    private static V Row<L, V>(float* shifts, int y, float phase) where L : struct, ILanes<V> where V : unmanaged =>
        L.Add<int>(L.Create(y), L.TruncateToInt32(L.Round(L.Add<float>(L.Load(shifts), L.Create(phase)))));

    private readonly struct Marking(FieldView there, FieldView back, Plane<float> answers, Plane<byte> failures, byte mark, float tolerance)
        : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* across = there.X.Row(y), misses = answers.Row(0), backDown = answers.Row(1);
            int width = failures.Width, n = L.Count<float>();
            float sign = there.Sign, phase = there.Phase;
            V lastColumn = L.Create(width - 1), backSign = L.Create(sign * back.Sign), limit = L.Create(tolerance);
            LookUp<L, V>(there, y, back.X, misses);
            if (there.Y is not null)
            {
                LookUp<L, V>(there, y, back.Y!, backDown);
            }

            for (int x = 0; x < width; x += n)
            {
                V miss = L.Abs<float>(L.AddProduct(L.Load(misses + x), backSign, L.Load(across + x)));
                V inside = L.LessOrEqual<uint>(Column<L, V>(across, x, sign, phase), lastColumn);
                if (there.Y is not null)
                {
                    float* down = there.Y.Row(y) + x;
                    miss = L.Add<float>(miss, L.Abs<float>(L.Add<float>(L.Load(down), L.Load(backDown + x))));
                    inside = L.And(inside, L.LessOrEqual<uint>(TwoWayCheck.Row<L, V>(down, y, phase), L.Create(failures.Height - 1)));
                }

                L.Store(L.AndNot(L.Create((int)mark), L.And(inside, L.LessOrEqual<float>(miss, limit))), misses + x);
            }

            for (int x = 0; x < width; x += 4 * n)
            {
                float* at = misses + x;
                L.Store(Packing.Bytes<L, V>(L.Load(at), L.Load(at + n), L.Load(at + (2 * n)), L.Load(at + (3 * n))), failures.Row(y) + x);
            }
        }
    }
}
