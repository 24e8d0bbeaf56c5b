using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The least and the greatest sample of the square of one size that starts at each pixel. By phase, a row is stored by x mod size,
/// so that the same template pixel in neighbouring tiles lies in neighbouring lanes.
/// </summary>
internal sealed unsafe class IntervalPlanes : IDisposable
{
    /// <summary>The size of the squares that are stored by phase.</summary>
    public const int PhasedSize = 8;

    private readonly Plane<byte> scene;
    private readonly int height;

    /// <summary>The distance between two phases of a row, or 0 for rows in their natural order.</summary>
    private readonly int phaseStride;

    public IntervalPlanes(Plane<byte> scene, int channels, int size)
    {
        bool byPhase = size == PhasedSize;
        (this.scene, Size, height) = (scene, size, scene.Height / channels);
        phaseStride = byPhase ? Lanes.RoundUp(((scene.Width + size - 1) / size) + 1, Lanes.MaxBytes) : 0;
        int width = byPhase ? phaseStride * size : scene.Width;
        (Low, High) = size == 1 ? (scene, scene) : (new Plane<byte>(width, scene.Height), new Plane<byte>(width, scene.Height));
        Rows = new LazyBands(size == 1 ? 0 : height, (top, bottom) =>
        {
            if (byPhase)
            {
                Lanes.Run(new BuildingByPhase(this, top, bottom));
            }
            else
            {
                Lanes.Run(new Building(this, top, bottom));
            }
        });
    }

    public int Size { get; }

    public Plane<byte> Low { get; }

    public Plane<byte> High { get; }

    public LazyBands Rows { get; }

    public nint OffsetOf(int channel, int x, int y) =>
        (((channel * height) + y) * Low.Stride) + (phaseStride == 0 ? x : (x % Size * phaseStride) + (x / Size));

    public void Dispose()
    {
        if (Size > 1)
        {
            Low.Dispose();
            High.Dispose();
        }
    }

    private readonly struct Building(IntervalPlanes planes, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int size = planes.Size, height = planes.height;
            nint width = planes.scene.Width, stride = planes.scene.Stride;
            using var rows = new Plane<byte>(planes.Low.Width + (2 * Lanes.MaxBytes), 2);
            byte* low = rows.Row(0), high = rows.Row(1);
            for (int line = 0; line < planes.scene.Height; line += height)
            {
                for (int y = top; y < bottom; y++)
                {
                    Extremes.Running<L, V, byte>(
                        new(planes.scene.Row(line + y)), stride, Math.Min(size, height - y), width, new(low, high));

                    // Past the right edge lies nothing that could widen an interval.
                    L.Store(L.Create(byte.MaxValue), low + width);
                    L.Store(default, high + width);
                    for (nint step = 1; step < size; step *= 2)
                    {
                        RangeRow<byte> to = 2 * step == size ? new(planes.Low.Row(line + y), planes.High.Row(line + y)) : new(low, high);
                        Extremes.Running<L, V, byte>(new(low, high), step, 2, width, to);
                    }
                }
            }
        }
    }

    /// <summary>
    /// It splits the samples first, once for both planes. A square then holds the later phases of its own tile and the earlier ones of
    /// the next, as in van Herk's filter. Past the edges the last pixel stands in, which widens no interval.
    /// </summary>
    private readonly struct BuildingByPhase(IntervalPlanes planes, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Plane<byte> scene = planes.scene;
            int length = planes.Low.Width;
            using Plane<byte> split = new(length, PhasedSize), rows = new(length + Lanes.MaxBytes, 2);
            for (int line = 0; line < scene.Height; line += planes.height)
            {
                for (int y = top - PhasedSize + 1; y < bottom; y++)
                {
                    Span<byte> entering = scene.RowSpan(line + Math.Min(y + PhasedSize - 1, planes.height - 1));
                    entering.CopyTo(rows.RowSpan(0));
                    rows.RowSpan(0)[scene.Width..length].Fill(entering[^1]);
                    SplitByPhase<L, V>(rows.Row(0), rows.Row(1), split.Row((y + PhasedSize) % PhasedSize), length, PhasedSize);
                    if (y >= top)
                    {
                        Down<L, V>(split.Origin, split.Stride, length, rows.Row(0), rows.Row(1));
                        Across<L, V, Least>(rows.Row(0), planes.phaseStride, planes.Low.Row(line + y));
                        Across<L, V, Most>(rows.Row(1), planes.phaseStride, planes.High.Row(line + y));
                    }
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Down<L, V>(byte* rows, nint stride, nint length, byte* low, byte* high)
            where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < length; x += L.Count<byte>())
            {
                byte* upper = rows + x, lower = upper + (4 * stride);
                V a = L.Load(upper), b = L.Load(upper + stride), c = L.Load(upper + (2 * stride)), d = L.Load(upper + (3 * stride));
                V e = L.Load(lower), f = L.Load(lower + stride), g = L.Load(lower + (2 * stride)), h = L.Load(lower + (3 * stride));
                L.Store(Join<L, V, Least>(Join<L, V, Least>(a, b, c, d), Join<L, V, Least>(e, f, g, h)), low + x);
                L.Store(Join<L, V, Most>(Join<L, V, Most>(a, b, c, d), Join<L, V, Most>(e, f, g, h)), high + x);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Across<L, V, TEnd>(byte* phases, nint stride, byte* target) where L : struct, ILanes<V> where V : unmanaged
        {
            for (byte* end = phases + stride; phases < end; phases += L.Count<byte>(), target += L.Count<byte>())
            {
                V from7 = L.Load(phases + (7 * stride)), from6 = Join<L, V, TEnd>(from7, L.Load(phases + (6 * stride)));
                V from5 = Join<L, V, TEnd>(from6, L.Load(phases + (5 * stride)));
                V from4 = Join<L, V, TEnd>(from5, L.Load(phases + (4 * stride)));
                V from3 = Join<L, V, TEnd>(from4, L.Load(phases + (3 * stride)));
                V from2 = Join<L, V, TEnd>(from3, L.Load(phases + (2 * stride)));
                V from1 = Join<L, V, TEnd>(from2, L.Load(phases + stride)), next = L.Load(phases + 1);
                L.Store(Join<L, V, TEnd>(from1, L.Load(phases)), target);
                L.Store(Join<L, V, TEnd>(from1, next), target + stride);
                Reach<L, V, TEnd>(from2, ref next, phases + stride + 1, target + (2 * stride));
                Reach<L, V, TEnd>(from3, ref next, phases + (2 * stride) + 1, target + (3 * stride));
                Reach<L, V, TEnd>(from4, ref next, phases + (3 * stride) + 1, target + (4 * stride));
                Reach<L, V, TEnd>(from5, ref next, phases + (4 * stride) + 1, target + (5 * stride));
                Reach<L, V, TEnd>(from6, ref next, phases + (5 * stride) + 1, target + (6 * stride));
                Reach<L, V, TEnd>(from7, ref next, phases + (6 * stride) + 1, target + (7 * stride));
            }
        }

        /// <summary>Takes in one more phase of the next tile.</summary>
        [MethodImpl(Jit.Inline)]
        private static void Reach<L, V, TEnd>(V own, ref V next, byte* phase, byte* target) where L : struct, ILanes<V> where V : unmanaged
        {
            next = Join<L, V, TEnd>(next, L.Load(phase));
            L.Store(Join<L, V, TEnd>(own, next), target);
        }

        [MethodImpl(Jit.Inline)]
        private static V Join<L, V, TEnd>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            typeof(TEnd) == typeof(Least) ? L.Min<byte>(a, b) : L.Max<byte>(a, b);

        [MethodImpl(Jit.Inline)]
        private static V Join<L, V, TEnd>(V a, V b, V c, V d) where L : struct, ILanes<V> where V : unmanaged =>
            Join<L, V, TEnd>(Join<L, V, TEnd>(a, b), Join<L, V, TEnd>(c, d));

        private readonly struct Least;

        private readonly struct Most;

        // Each pass moves the even bytes to the first half and the odd ones to the second, which rotates the bits of the index.
        [MethodImpl(Jit.Kernel)]
        private static void SplitByPhase<L, V>(byte* source, byte* spare, byte* target, nint length, int size)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V lowBytes = L.Create<ushort>(255);
            for (nint half = length / 2; size > 1; size /= 2)
            {
                byte* to = size == 2 ? target : spare;
                for (nint x = 0; x < half; x += L.Count<byte>())
                {
                    V a = L.Load(source + (2 * x)), b = L.Load(source + (2 * x) + L.Count<byte>());
                    L.Store(L.NarrowToBytes(L.And(a, lowBytes), L.And(b, lowBytes)), to + x);
                    L.Store(L.NarrowToBytes(L.ShiftRight<ushort>(a, 8), L.ShiftRight<ushort>(b, 8)), to + half + x);
                }

                spare = source;
                source = to;
            }
        }
    }
}
