using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Reads blocks of a frame between its pixels, through a Lanczos window of six taps. Past the edges, the nearest pixel counts.
/// Integer samples are rounded and clamped. Nothing is fused, so every machine gives the same bits. It belongs to one thread.
/// </summary>
internal sealed unsafe class BlockInterpolator : IDisposable
{
    public const int MaxSteps = 16;

    // The horizontal pass keeps one more row above and below than it needs, which the neighbouring candidates then share.
    private const int Taps = 6, Before = 2, ExtraRows = Taps - 1 + 2;

    private static readonly float[]?[] WeightsBySteps = new float[MaxSteps + 1][];

    private readonly SearchFrame frame;
    private readonly int steps;
    private readonly float[] weights;
    private readonly Plane<float> across;
    private readonly Plane<byte> result;
    private readonly Scratch<byte> clampedRow;

    // What the horizontal pass holds: X is in steps, the rest in pixels.
    private Box held;

    public BlockInterpolator(SearchFrame frame, int maxSide, int steps)
    {
        (this.frame, this.steps, weights) = (frame, steps, WeightsBySteps[steps] ??= Weights(steps));
        across = new Plane<float>(maxSide * frame.Format.Channels, maxSide + ExtraRows);
        result = new Plane<byte>((maxSide * frame.PixelBytes) + Lanes.MaxBytes, maxSide + 3);
        clampedRow = new Scratch<byte>((maxSide + Taps) * frame.PixelBytes);
    }

    /// <summary>The samples under a block that moved by some steps and stays inside the frame. They last until the next call.</summary>
    public byte* Read(Box block, int stepsX, int stepsY, out nint stride)
    {
        int atX = (block.X * steps) + stepsX;
        (int x, int phaseX) = Math.DivRem(atX, steps);
        (int y, int phaseY) = Math.DivRem((block.Y * steps) + stepsY, steps);
        if (phaseX == 0 && phaseY == 0)
        {
            stride = frame.Stride;
            return frame.At(x, y);
        }

        if (held.X != atX || held.Width != block.Width || y - Before < held.Y || y - Before + block.Height + Taps - 1 > held.Bottom)
        {
            held = new Box(atX, y - Before - 1, block.Width, block.Height + ExtraRows);
            Lanes.Run(new Horizontal(this, x, phaseX));
        }

        Lanes.Run(new Vertical(this, y - Before - held.Y, block.Height, phaseY));
        stride = result.Stride;
        return result.Origin;
    }

    public void Dispose()
    {
        across.Dispose();
        result.Dispose();
        clampedRow.Dispose();
    }

    // A shift to the right gives the first of the seven weights no share.
    private static float[] Weights(int steps) =>
        [.. Enumerable.Range(0, steps).SelectMany(phase => Lanczos.Weights((double)phase / steps)[1..])];

    private readonly struct Filter<L, V>(ReadOnlySpan<float> weights)
        where L : struct, ILanes<V> where V : unmanaged
    {
        private readonly V w0 = L.Create(weights[0]), w1 = L.Create(weights[1]), w2 = L.Create(weights[2]);
        private readonly V w3 = L.Create(weights[3]), w4 = L.Create(weights[4]), w5 = L.Create(weights[5]);

        [MethodImpl(Jit.Inline)]
        public V Apply<T>(T* at, nint step) where T : unmanaged => L.Add<float>(
            L.Add<float>(L.Add<float>(Tap(at, w0), Tap(at + (5 * step), w5)), L.Add<float>(Tap(at + step, w1), Tap(at + (4 * step), w4))),
            L.Add<float>(Tap(at + (2 * step), w2), Tap(at + (3 * step), w3)));

        [MethodImpl(Jit.Inline)]
        private static V Tap<T>(T* at, V weight) where T : unmanaged =>
            L.Multiply<float>(Floats.Load<L, V, T>(at), weight);
    }

    private readonly struct Horizontal(BlockInterpolator owner, int left, int phase) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (SearchFrame frame, Box held) = (owner.frame, owner.held);
            var filter = new Filter<L, V>(owner.weights.AsSpan(phase * Taps));
            int channels = frame.Format.Channels, first = left - Before, count = held.Width + Taps - 1;
            bool isInside = first >= 0 && first + count <= frame.Width, isBytes = frame.IsBytes;
            for (int y = 0; y < held.Height; y++)
            {
                int row = Math.Clamp(held.Y + y, 0, frame.Height - 1);
                byte* source = isInside ? frame.At(first, row) : Clamped(first, row, count);
                float* target = owner.across.Row(y);
                for (nint x = 0; x < held.Width * channels; x += L.Count<float>())
                {
                    L.Store(isBytes ? filter.Apply(source + x, channels) : filter.Apply((float*)source + x, channels), target + x);
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private byte* Clamped(int first, int row, int count)
        {
            SearchFrame frame = owner.frame;
            byte* target = owner.clampedRow.Pointer;
            for (int x = first; x < first + count; x++)
            {
                byte* pixel = frame.At(Math.Clamp(x, 0, frame.Width - 1), row);
                for (int i = 0; i < frame.PixelBytes; i++)
                {
                    *target++ = pixel[i];
                }
            }

            return owner.clampedRow.Pointer;
        }
    }

    private readonly struct Vertical(BlockInterpolator owner, int top, int height, int phase) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var filter = new Filter<L, V>(owner.weights.AsSpan(phase * Taps));
            (SampleType type, int channels) = owner.frame.Format;
            nint count = owner.held.Width * channels, sourceStride = owner.across.Stride, targetStride = owner.result.Stride;
            float* source = owner.across.Row(top);
            byte* target = owner.result.Origin;
            for (int y = height; y > 0; y--, source += sourceStride, target += targetStride)
            {
                for (nint x = 0; x < count; x += L.Count<float>())
                {
                    V value = filter.Apply(source + x, sourceStride);
                    if (type == SampleType.UInt8)
                    {
                        V words = L.NarrowToUInt16(L.TruncateToInt32(L.Round(value)), default);
                        L.Store(L.NarrowToBytes(words, default), target + x);
                    }
                    else
                    {
                        value = type == SampleType.UInt16 ? L.Min<float>(L.Max<float>(L.Round(value), default), L.Create(65535f)) : value;
                        L.Store(value, (float*)target + x);
                    }
                }
            }
        }
    }
}
