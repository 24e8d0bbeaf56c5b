using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;

namespace Akin.Motion;

/// <summary>Harris's corners: the local maxima of det M - (trace M)² / 16, where M sums the gradient's products over 3 x 3.</summary>
/// <remarks>Flat patches and straight edges score 0 or less. Nothing is fused, so every machine finds the same corners.</remarks>
internal static unsafe class Corners
{
    // The strongest maximum of each cell stands for it, which spreads the corners over the frame.
    private const int CellSide = 8;

    /// <summary>The strongest corners, strongest first, that keep a margin of at least 3 from the edges.</summary>
    public static List<(int X, int Y)> Strongest(Plane<byte> gray, int margin, int count)
    {
        if (Math.Min(gray.Width, gray.Height) <= 2 * margin)
        {
            return [];
        }

        // A cell holds its corner's strength above its place, so that plain numbers sort them.
        int columns = (gray.Width / CellSide) + 1;
        using Scratch<long> cells = new Scratch<long>(columns * ((gray.Height / CellSide) + 1)).Clear();
        Lanes.Run(new Detector(gray, margin, cells.Pointer, columns));
        cells.Span.Sort();
        var corners = new List<(int X, int Y)>(count);
        for (long i = cells.Length - 1; i >= 0 && cells[i] > 0 && corners.Count < count; i--)
        {
            corners.Add(((int)cells[i] % gray.Width, (int)cells[i] / gray.Width));
        }

        return corners;
    }

    private readonly struct Detector(Plane<byte> gray, int margin, long* cells, int columns) : IKernel
    {
        // Three rows each of gx², gy², gx gy and the response, which take turns.
        private const int Ring = 3, Response = 3;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using Plane<float> rows = new Plane<float>(gray.Width, 4 * Ring, border: 1).Clear();
            for (int y = margin - 2; y < gray.Height - margin + 2; y++)
            {
                Products<L, V>(rows, y);
                Respond<L, V>(rows, y - 1);
                if (y - 2 >= margin)
                {
                    KeepMaxima<L, V>(rows, y - 2);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static float* Row(Plane<float> rows, int kind, int y) => rows.Row((kind * Ring) + (y % Ring));

        [MethodImpl(Jit.Kernel)]
        private void Products<L, V>(Plane<float> rows, int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* source = gray.Row(y);
            nint stride = gray.Stride, width = gray.Width;
            float* xx = Row(rows, 0, y), yy = Row(rows, 1, y), xy = Row(rows, 2, y);
            for (nint x = 0; x < width; x += L.Count<float>())
            {
                V gx = Gradients.Central<L, V, byte>(source + x, 1), gy = Gradients.Central<L, V, byte>(source + x, stride);
                L.Store(L.Multiply<float>(gx, gx), xx + x);
                L.Store(L.Multiply<float>(gy, gy), yy + x);
                L.Store(L.Multiply<float>(gx, gy), xy + x);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Respond<L, V>(Plane<float> rows, int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* products = rows.Origin, response = Row(rows, Response, y);
            nint stride = rows.Stride;
            for (nint x = 0; x < rows.Width; x += L.Count<float>())
            {
                V xx = Window<L, V>(products + x, stride), yy = Window<L, V>(products + x + (Ring * stride), stride);
                V xy = Window<L, V>(products + x + (2 * Ring * stride), stride);
                V trace = L.Multiply<float>(L.Add<float>(xx, yy), L.Create(0.25f));
                V determinant = L.Subtract<float>(L.Multiply<float>(xx, yy), L.Multiply<float>(xy, xy));
                L.Store(L.Subtract<float>(determinant, L.Multiply<float>(trace, trace)), response + x);
            }
        }

        // Nine products of at most 255² are whole floats, so the ring's order does not matter.
        [MethodImpl(Jit.Inline)]
        private static V Window<L, V>(float* at, nint stride) where L : struct, ILanes<V> where V : unmanaged =>
            WindowSums.Square<L, V, float>(at - 1, stride, 3);

        [MethodImpl(Jit.Kernel)]
        private void KeepMaxima<L, V>(Plane<float> rows, int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* above = Row(rows, Response, y - 1), row = Row(rows, Response, y), below = Row(rows, Response, y + 1);
            long* cellRow = cells + (y / CellSide * columns);
            for (int start = margin, end = gray.Width - margin; start < end; start += L.Count<float>())
            {
                V most = L.Max<float>(
                    L.Max<float>(Extremes.GreatestOfThree<L, V>(above + start), Extremes.GreatestOfThree<L, V>(below + start)),
                    Extremes.GreatestOfThree<L, V>(row + start));

                // The floor of 256 is a corner of about two grey levels.
                ulong peaks = L.MaskBits<float>(L.LessOrEqual<float>(L.Max<float>(most, L.Create(256f)), L.Load(row + start)));
                for (peaks &= (1UL << Math.Min(L.Count<float>(), end - start)) - 1; peaks != 0; peaks &= peaks - 1)
                {
                    int x = start + BitOperations.TrailingZeroCount(peaks);
                    long corner = ((long)((int*)row)[x] << 32) | (uint)((y * gray.Width) + x);
                    cellRow[x / CellSide] = Math.Max(cellRow[x / CellSide], corner);
                }
            }
        }
    }
}
