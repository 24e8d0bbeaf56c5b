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
    private readonly Plane<byte> scene;
    private readonly int height;

    /// <summary>The distance between two phases of a row, or 0 for rows in their natural order.</summary>
    private readonly int phaseStride;

    public IntervalPlanes(Plane<byte> scene, int channels, int size, bool byPhase)
    {
        (this.scene, Size, height) = (scene, size, scene.Height / channels);
        phaseStride = byPhase ? Lanes.RoundUp((scene.Width + size - 1) / size, Lanes.MaxBytes) : 0;
        int width = byPhase ? phaseStride * size : scene.Width;
        (Low, High) = size == 1 ? (scene, scene) : (new Plane<byte>(width, scene.Height), new Plane<byte>(width, scene.Height));
        Rows = new LazyBands(size == 1 ? 0 : height, (top, bottom) => Lanes.Run(new Building(this, top, bottom)));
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
            using var rows = new Plane<byte>(planes.Low.Width + (2 * Lanes.MaxBytes), 3);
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
                        bool isFinal = 2 * step == size && planes.phaseStride == 0;
                        byte* toLow = isFinal ? planes.Low.Row(line + y) : low, toHigh = isFinal ? planes.High.Row(line + y) : high;
                        Extremes.Running<L, V, byte>(new(low, high), step, 2, width, new(toLow, toHigh));
                    }

                    if (planes.phaseStride != 0)
                    {
                        SplitByPhase<L, V>(low, rows.Row(2), planes.Low.Row(line + y), planes.Low.Width, size);
                        SplitByPhase<L, V>(high, rows.Row(2), planes.High.Row(line + y), planes.Low.Width, size);
                    }
                }
            }
        }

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
