using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Points as two arrays, each readable up to the next multiple of <see cref="Floats.Group"/>.</summary>
internal readonly unsafe struct PointList(float* x, float* y, int count)
{
    public float* X => x;

    public float* Y => y;

    public int Count => count;

    /// <summary>The distance from one channel's samples to the next's.</summary>
    public int Padded => Lanes.RoundUp(count, Floats.Group);
}

/// <summary>
/// Reads planes of bytes or floats at posed points, through a kernel of four taps.
/// Here whole coordinates are pixel centres, and past the edges the nearest pixel counts.
/// </summary>
internal readonly unsafe ref struct PointSampler<T, TKernel>(
    ReadOnlySpan<Plane<T>> planes, PointList points, Placement pose, TKernel kernel, float* output) : IKernel
    where T : unmanaged
    where TKernel : struct, IInterpolation
{
    private const int Block = 128;

    private readonly ReadOnlySpan<Plane<T>> planes = planes;

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        Debug.Assert(TKernel.Taps == 4);
        float* memory = stackalloc float[(26 * Block) + Floats.Group];
        float* weights = (float*)(((nint)memory + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
        int* cells = (int*)(weights + (8 * Block));
        uint* taps = (uint*)(cells + (2 * Block));
        (double sine, double cosine) = pose.Turn();

        // The whole part of the centre is added as an integer, so that precision does not fall across a large scene.
        int wholeX = (int)pose.X, wholeY = (int)pose.Y;
        V sin = L.Create((float)sine), minusSin = L.Create((float)-sine), cos = L.Create((float)cosine);
        V centerX = L.Create((float)(pose.X - wholeX)), centerY = L.Create((float)(pose.Y - wholeY));
        for (int start = 0, padded = points.Padded; start < padded; start += Block)
        {
            int count = Math.Min(Block, padded - start);
            for (int i = 0; i < count; i += L.Count<float>())
            {
                V x = L.Load(points.X + start + i), y = L.Load(points.Y + start + i);
                Weigh<L, V>(L.AddProduct(cos, x, L.AddProduct(sin, y, centerX)), wholeX, cells + i, weights + i);
                Weigh<L, V>(L.AddProduct(cos, y, L.AddProduct(minusSin, x, centerY)), wholeY, cells + Block + i, weights + (4 * Block) + i);
            }

            for (int c = 0; c < planes.Length; c++)
            {
                Gather(planes[c], cells, taps, count);
                Blend<L, V>(taps, weights, output + (c * padded) + start, count);
            }
        }
    }

    /// <summary>Along one axis, the first of the four pixels and the weight of each.</summary>
    [MethodImpl(Jit.Inline)]
    private void Weigh<L, V>(V at, int whole, int* first, float* weights) where L : struct, ILanes<V> where V : unmanaged
    {
        V floor = L.Floor(at);
        kernel.Weigh<L, V>(L.Subtract<float>(at, floor), out TapWeights<V> taps);
        L.Store(L.Add<int>(L.TruncateToInt32(floor), L.Create(whole - 1)), first);
        L.Store(taps.W0, weights);
        L.Store(taps.W1, weights + Block);
        L.Store(taps.W2, weights + (2 * Block));
        L.Store(taps.W3, weights + (3 * Block));
    }

    /// <summary>Copies each point's 4 x 4 pixels into lanes. Four bytes of a row travel as one word.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Gather(Plane<T> plane, int* cells, uint* taps, int count)
    {
        T* origin = plane.Origin;
        nint stride = plane.Stride;
        uint columns = (uint)Math.Max(0, plane.Width - 3), rows = (uint)Math.Max(0, plane.Height - 3);
        for (int* end = cells + count; cells < end; cells++, taps++)
        {
            int x = cells[0], y = cells[Block];
            if ((uint)x >= columns || (uint)y >= rows)
            {
                GatherAtEdge(plane, x, y, taps);
                continue;
            }

            T* at = origin + (y * stride) + x;
            CopyRow((uint*)at, taps);
            CopyRow((uint*)(at + stride), taps + Block);
            CopyRow((uint*)(at + (2 * stride)), taps + (2 * Block));
            CopyRow((uint*)(at + (3 * stride)), taps + (3 * Block));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void GatherAtEdge(Plane<T> plane, int x, int y, uint* taps)
    {
        T* four = stackalloc T[4];
        for (int j = 0; j < 4; j++)
        {
            T* row = plane.Row(Math.Clamp(y + j, 0, plane.Height - 1));
            for (int i = 0; i < 4; i++)
            {
                four[i] = row[Math.Clamp(x + i, 0, plane.Width - 1)];
            }

            CopyRow((uint*)four, taps + (j * Block));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void CopyRow(uint* row, uint* taps)
    {
        taps[0] = Unsafe.ReadUnaligned<uint>(row);
        if (typeof(T) == typeof(float))
        {
            (taps[4 * Block], taps[8 * Block], taps[12 * Block]) = (row[1], row[2], row[3]);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Blend<L, V>(uint* taps, float* weights, float* target, int count) where L : struct, ILanes<V> where V : unmanaged
    {
        for (int i = 0; i < count; i += L.Count<float>())
        {
            V w0 = L.Load(weights + i), w1 = L.Load(weights + Block + i);
            V w2 = L.Load(weights + (2 * Block) + i), w3 = L.Load(weights + (3 * Block) + i), sum = default;
            for (int j = 0; j < 4; j++)
            {
                uint* row = taps + (j * Block) + i;
                V left = L.AddProduct(w0, Tap<L, V>(row, 0), L.Multiply<float>(w1, Tap<L, V>(row, 1)));
                V right = L.AddProduct(w2, Tap<L, V>(row, 2), L.Multiply<float>(w3, Tap<L, V>(row, 3)));
                sum = L.AddProduct(L.Load(weights + ((4 + j) * Block) + i), L.Add<float>(left, right), sum);
            }

            L.Store(sum, target + i);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Tap<L, V>(uint* row, int column) where L : struct, ILanes<V> where V : unmanaged => typeof(T) == typeof(float)
        ? L.Load(row + (4 * column * Block))
        : L.Int32ToSingle(L.And(L.ShiftRight<uint>(L.Load(row), 8 * column), L.Create(255)));
}
