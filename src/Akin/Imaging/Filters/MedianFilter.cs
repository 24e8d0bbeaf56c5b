using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// The 5 x 5 median. Once a window's columns and then its rows are sorted, its median is the median of three: the greatest of the
/// diagonal before the middle one, the median of the middle one, and the least of the one after. Five windows share each column.
/// </summary>
internal static unsafe class MedianFilter
{
    public const int Radius = 2;

    /// <summary>The source holds no NaN, and this fills its border.</summary>
    public static void Apply(Plane<float> source, Plane<float> target, Work work)
    {
        Debug.Assert(source.Border >= Radius && source != target);
        source.ExtendEdges();
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new Rows(source, target, top, bottom)));
    }

    [MethodImpl(Jit.Inline)]
    private static void Order<L, V>(ref V low, ref V high) where L : struct, ILanes<V> where V : unmanaged
    {
        V least = L.Min<float>(low, high);
        high = L.Max<float>(low, high);
        low = least;
    }

    /// <summary>Sorts five vectors a step apart into five others.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Sort<L, V>(float* source, nint step, float* target, nint targetStep, nint count)
        where L : struct, ILanes<V> where V : unmanaged
    {
        for (float* end = source + count; source < end; source += L.Count<float>(), target += L.Count<float>())
        {
            V a = L.Load(source), b = L.Load(source + step), c = L.Load(source + (2 * step));
            V d = L.Load(source + (3 * step)), e = L.Load(source + (4 * step));
            Order<L, V>(ref a, ref d);
            Order<L, V>(ref b, ref e);
            Order<L, V>(ref a, ref c);
            Order<L, V>(ref b, ref d);
            Order<L, V>(ref a, ref b);
            Order<L, V>(ref c, ref e);
            Order<L, V>(ref b, ref c);
            Order<L, V>(ref d, ref e);
            Order<L, V>(ref c, ref d);
            L.Store(a, target);
            L.Store(b, target + targetStep);
            L.Store(c, target + (2 * targetStep));
            L.Store(d, target + (3 * targetStep));
            L.Store(e, target + (4 * targetStep));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Middle<L, V>(V a, V b, V c) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<float>(L.Min<float>(a, b), L.Min<float>(L.Max<float>(a, b), c));

    private readonly struct Rows(Plane<float> source, Plane<float> target, int top, int bottom) : IKernel
    {
        // A run of pixels whose 30 sorted rows stay in the first cache.
        private const int RunLength = 192, Pitch = RunLength + 16;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using Scratch<float> columns = new(5 * Pitch), sorted = new(25 * Pitch);
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < source.Width; x += RunLength)
                {
                    int count = Math.Min(RunLength, source.Width - x);
                    Sort<L, V>(source.Row(y - Radius) + x - Radius, source.Stride, columns.Pointer, Pitch, count + (2 * Radius));
                    for (int rank = 0; rank < 5; rank++)
                    {
                        Sort<L, V>(columns.Pointer + (rank * Pitch), 1, sorted.Pointer + (5 * rank * Pitch), Pitch, count);
                    }

                    Diagonals<L, V>(sorted.Pointer, target.Row(y) + x, count);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Diagonals<L, V>(float* sorted, float* target, int count) where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < count; x += L.Count<float>())
            {
                float* at = sorted + x;
                V before = L.Max<float>(L.Max<float>(Cell(at, 0, 3), Cell(at, 1, 2)), L.Max<float>(Cell(at, 2, 1), Cell(at, 3, 0)));
                V after = L.Min<float>(L.Min<float>(Cell(at, 1, 4), Cell(at, 2, 3)), L.Min<float>(Cell(at, 3, 2), Cell(at, 4, 1)));

                // The least and the greatest of four cannot be the median of five.
                V a = Cell(at, 0, 4), b = Cell(at, 1, 3), c = Cell(at, 3, 1), d = Cell(at, 4, 0);
                V low = L.Max<float>(L.Min<float>(a, b), L.Min<float>(c, d)), high = L.Min<float>(L.Max<float>(a, b), L.Max<float>(c, d));
                L.Store(Middle<L, V>(before, Middle<L, V>(low, high, Cell(at, 2, 2)), after), target + x);
            }

            [MethodImpl(Jit.Inline)]
            static V Cell(float* at, int row, int column) => L.Load(at + (((5 * row) + column) * Pitch));
        }
    }
}
