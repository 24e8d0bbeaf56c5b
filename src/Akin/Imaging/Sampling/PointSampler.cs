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
/// Reads planes of bytes or floats at posed points, through a cubic: their values, or their slopes along the points' own two axes,
/// one array after the other. Here whole coordinates are pixel centres, and past the edges the nearest pixel counts.
/// </summary>
internal readonly unsafe ref struct PointSampler<T>(
    ReadOnlySpan<Plane<T>> planes, PointList points, Placement pose, Mitchell kernel, bool slopes, float* output) : IKernel
    where T : unmanaged
{
    private const int Block = 128;

    // Where a block's weights start: four arrays for each axis, and as many for the slopes.
    private const int Across = 0, Down = 4 * Block, Slope = 8 * Block;

    private readonly ReadOnlySpan<Plane<T>> planes = planes;

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        float* memory = stackalloc float[(35 * Block) + Floats.Group];
        float* weights = (float*)(((nint)memory + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
        int* cells = (int*)(weights + (16 * Block)), offsets = cells + (2 * Block);
        uint* taps = (uint*)(offsets + Block);
        ((double X, double Y) across, (double X, double Y) down) = pose.Axes();
        float* axes = stackalloc float[] { (float)across.X, (float)across.Y, (float)down.X, (float)down.Y };
        for (int start = 0, padded = points.Padded; start < padded; start += Block)
        {
            int count = Math.Min(Block, padded - start);
            Weigh<L, V>(start, count, axes, pose.X, cells, weights + Across);
            Weigh<L, V>(start, count, axes + 1, pose.Y, cells + Block, weights + Down);
            Plane<T> first = planes[0];
            bool areInside = FindOffsets<L, V>(first, cells, offsets, count);
            for (int c = 0; c < planes.Length; c++)
            {
                if (areInside && planes[c].Stride == first.Stride)
                {
                    GatherInside(planes[c], offsets, taps, count);
                }
                else
                {
                    Gather(planes[c], cells, taps, count);
                }

                if (slopes)
                {
                    BlendSlopes<L, V>(taps, weights, axes, output + (2 * c * padded) + start, padded, count);
                }
                else
                {
                    Blend<L, V>(taps, weights, output + (c * padded) + start, count);
                }
            }
        }
    }

    /// <summary>Along one axis of the plane, the first of each point's four pixels and the weight of each.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Weigh<L, V>(int start, nint count, float* axis, double center, int* cells, float* weights)
        where L : struct, ILanes<V> where V : unmanaged
    {
        // The whole part of the centre is added as an integer, so that precision does not fall across a large scene.
        (Mitchell cubic, bool withSlopes, int whole) = (kernel, slopes, (int)center);
        V perX = L.Create(axis[0]), perY = L.Create(axis[2]), fraction = L.Create((float)(center - whole)), first = L.Create(whole - 1);
        float* xs = points.X + start, ys = points.Y + start;
        for (nint i = 0; i < count; i += L.Count<float>())
        {
            V at = L.AddProduct(perX, L.Load(xs + i), L.AddProduct(perY, L.Load(ys + i), fraction));
            V floor = L.Floor(at), past = L.Subtract<float>(at, floor);
            L.Store(L.Add<int>(L.TruncateToInt32(floor), first), cells + i);
            cubic.Weigh<L, V>(past, out TapWeights<V> values);
            Keep<L, V>(in values, weights + i);
            if (withSlopes)
            {
                cubic.WeighSlope<L, V>(past, out TapWeights<V> rises);
                Keep<L, V>(in rises, weights + Slope + i);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Keep<L, V>(in TapWeights<V> taps, float* weights) where L : struct, ILanes<V> where V : unmanaged
    {
        L.Store(taps.W0, weights);
        L.Store(taps.W1, weights + Block);
        L.Store(taps.W2, weights + (2 * Block));
        L.Store(taps.W3, weights + (3 * Block));
    }

    /// <summary>Whether the pixels of all points lie inside a plane. If so, it writes where in the plane those of each start.</summary>
    [MethodImpl(Jit.Kernel)]
    private static bool FindOffsets<L, V>(Plane<T> plane, int* cells, int* offsets, nint count)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V stride = L.Create((int)plane.Stride), lastX = L.Create(plane.Width - 4), lastY = L.Create(plane.Height - 4), signs = default;
        for (nint i = 0; i < count; i += L.Count<int>())
        {
            V x = L.Load(cells + i), y = L.Load(cells + Block + i);
            signs = L.Or(L.Or(signs, L.Or(x, y)), L.Or(L.Subtract<int>(lastX, x), L.Subtract<int>(lastY, y)));
            L.Store(L.Add<int>(L.Multiply<int>(y, stride), x), offsets + i);
        }

        return L.MaskBits<int>(L.Less<int>(signs, default)) == 0 && (long)plane.Stride * plane.Height <= int.MaxValue;
    }

    [MethodImpl(Jit.Kernel)]
    private static void GatherInside(Plane<T> plane, int* offsets, uint* taps, int count)
    {
        T* first = plane.Origin, second = first + plane.Stride, third = second + plane.Stride, fourth = third + plane.Stride;
        for (int* end = offsets + count; offsets < end; offsets += 2, taps += 2)
        {
            nint one = offsets[0], other = offsets[1];
            CopyRows((uint*)(first + one), (uint*)(first + other), taps);
            CopyRows((uint*)(second + one), (uint*)(second + other), taps + Block);
            CopyRows((uint*)(third + one), (uint*)(third + other), taps + (2 * Block));
            CopyRows((uint*)(fourth + one), (uint*)(fourth + other), taps + (3 * Block));
        }
    }

    /// <summary>Stores that follow each other into one cache line are merged.</summary>
    [MethodImpl(Jit.Inline)]
    private static void CopyRows(uint* one, uint* other, uint* taps)
    {
        CopyRow(one, taps);
        CopyRow(other, taps + 1);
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
    private static void Blend<L, V>(uint* taps, float* weights, float* target, nint count) where L : struct, ILanes<V> where V : unmanaged
    {
        for (nint i = 0; i < count; i += L.Count<float>())
        {
            uint* rows = taps + i;
            float* across = weights + Across + i, down = weights + Down + i;
            V sum = L.Multiply<float>(L.Load(down), Row<L, V>(rows, across));
            sum = L.AddProduct(L.Load(down + Block), Row<L, V>(rows + Block, across), sum);
            sum = L.AddProduct(L.Load(down + (2 * Block)), Row<L, V>(rows + (2 * Block), across), sum);
            L.Store(L.AddProduct(L.Load(down + (3 * Block)), Row<L, V>(rows + (3 * Block), across), sum), target + i);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void BlendSlopes<L, V>(uint* taps, float* weights, float* axes, float* target, nint apart, nint count)
        where L : struct, ILanes<V> where V : unmanaged
    {
        for (nint i = 0; i < count; i += L.Count<float>())
        {
            float* across = weights + Across + i;
            V x = default, y = default;
            for (nint j = i; j < 4 * Block; j += Block)
            {
                V a = Tap<L, V>(taps + j, 0), b = Tap<L, V>(taps + j, 1), c = Tap<L, V>(taps + j, 2), d = Tap<L, V>(taps + j, 3);
                x = L.AddProduct(L.Load(weights + Down + j), Mix<L, V>(a, b, c, d, across + Slope), x);
                y = L.AddProduct(L.Load(weights + Down + Slope + j), Mix<L, V>(a, b, c, d, across), y);
            }

            L.Store(L.AddProduct(x, L.Create(axes[0]), L.Multiply<float>(y, L.Create(axes[1]))), target + i);
            L.Store(L.AddProduct(x, L.Create(axes[2]), L.Multiply<float>(y, L.Create(axes[3]))), target + apart + i);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Row<L, V>(uint* row, float* weights) where L : struct, ILanes<V> where V : unmanaged =>
        Mix<L, V>(Tap<L, V>(row, 0), Tap<L, V>(row, 1), Tap<L, V>(row, 2), Tap<L, V>(row, 3), weights);

    [MethodImpl(Jit.Inline)]
    private static V Mix<L, V>(V a, V b, V c, V d, float* weights) where L : struct, ILanes<V> where V : unmanaged => L.Add<float>(
        L.AddProduct(a, L.Load(weights), L.Multiply<float>(b, L.Load(weights + Block))),
        L.AddProduct(c, L.Load(weights + (2 * Block)), L.Multiply<float>(d, L.Load(weights + (3 * Block)))));

    [MethodImpl(Jit.Inline)]
    private static V Tap<L, V>(uint* row, int column) where L : struct, ILanes<V> where V : unmanaged =>
        typeof(T) == typeof(float) ? L.Load(row + (4 * column * Block))
        : column == 3 ? L.Int32ToSingle(L.ShiftRight<uint>(L.Load(row), 24))
        : L.Int32ToSingle(L.And(L.Load((byte*)row + column), L.Create(255)));
}
