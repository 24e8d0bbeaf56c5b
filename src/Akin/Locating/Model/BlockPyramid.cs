using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>
/// A scene as blocks of g x g pixels on a fixed grid, for g = 2, 4, 8 and 16. Each block has a mean for each channel, scaled to
/// sum / g so that squared lengths carry over, and one detail: the sum of squares that those means leave out.
/// Level l has g = 2^l, and holds its channels and then its details one below the other.
/// </summary>
/// <remarks>The means of whole-number samples are exact: 256 · 65535 fits the 24 bits of a float.</remarks>
internal sealed unsafe class BlockPyramid : IDisposable
{
    public const int Levels = 4, LargestBlock = 1 << Levels;

    private readonly Plane<float>[] planes = new Plane<float>[Levels + 1];

    public BlockPyramid(SamplePlanes samples)
    {
        Samples = samples;
        for (int level = 1; level <= Levels; level++)
        {
            planes[level] = new Plane<float>(samples.Width >> level, (samples.Height >> level) * (samples.Channels + 1));
        }

        FinestLevel = new LazyBands(samples.Height, (top, bottom) =>
        {
            for (int y = top / 2; y < bottom / 2; y++)
            {
                Lanes.Run(new FromSamples(samples, y, Row(1, 0, y), ChannelStride(1)));
            }
        });
    }

    public SamplePlanes Samples { get; }

    /// <summary>Level 1 is three quarters of the pyramid, and most searches need little of it.</summary>
    public LazyBands FinestLevel { get; }

    public nint Stride(int level) => planes[level].Stride;

    public nint ChannelStride(int level) => planes[level].Stride * (Samples.Height >> level);

    public float* Row(int level, int channel, int y) => planes[level].Origin + (channel * ChannelStride(level)) + (y * Stride(level));

    /// <summary>Builds the levels from 2 up for some rows of pixels, the first a multiple of the largest block.</summary>
    public void BuildRows(int top, int bottom)
    {
        using var pair = new Plane<float>(Samples.Width >> 1, 2 * (Samples.Channels + 1));
        for (int y = top >> 2; y < bottom >> 2; y++)
        {
            Lanes.Run(new FromSamples(Samples, 2 * y, pair.Row(0), 2 * pair.Stride));
            Lanes.Run(new FromSamples(Samples, (2 * y) + 1, pair.Row(1), 2 * pair.Stride));
            Lanes.Run(new FromBlocks(this, 2, y, pair.Origin, pair.Stride, 2 * pair.Stride));
        }

        for (int level = 3; level <= Levels; level++)
        {
            for (int y = top >> level; y < bottom >> level; y++)
            {
                Lanes.Run(new FromBlocks(this, level, y, Row(level - 1, 0, 2 * y), Stride(level - 1), ChannelStride(level - 1)));
            }
        }
    }

    public void Dispose() => Array.ForEach(planes, plane => plane?.Dispose());

    /// <summary>
    /// One step of the Haar transform on the quarters a b over c d of a block: it returns their mean, and adds the squares of the
    /// three differences to the detail. Sums of squares cannot cancel, as sum of squares less square of sum would.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V Merge<L, V>(V a, V b, V c, V d, ref V detail) where L : struct, ILanes<V> where V : unmanaged
    {
        V half = L.Create(0.5f), upper = L.Add<float>(a, b), lower = L.Add<float>(c, d);
        V across = L.Subtract<float>(a, b), below = L.Subtract<float>(c, d), down = L.Subtract<float>(upper, lower);
        V squares = L.MultiplyAdd<float>(across, across, L.Multiply<float>(below, below));
        detail = L.MultiplyAdd<float>(L.MultiplyAdd<float>(L.Multiply<float>(down, half), down, squares), half, detail);
        return L.Multiply<float>(L.Add<float>(upper, lower), half);
    }

    [MethodImpl(Jit.Inline)]
    private static V Evens<L, V>(float* row) where L : struct, ILanes<V> where V : unmanaged =>
        L.EvenElements(L.Load(row), L.Load(row + L.Count<float>()));

    [MethodImpl(Jit.Inline)]
    private static V Odds<L, V>(float* row) where L : struct, ILanes<V> where V : unmanaged =>
        L.EvenElements(L.ShiftRight<ulong>(L.Load(row), 32), L.ShiftRight<ulong>(L.Load(row + L.Count<float>()), 32));

    [MethodImpl(Jit.Inline)]
    private static V MergeRows<L, V>(float* upper, float* lower, ref V detail) where L : struct, ILanes<V> where V : unmanaged =>
        Merge<L, V>(Evens<L, V>(upper), Odds<L, V>(upper), Evens<L, V>(lower), Odds<L, V>(lower), ref detail);

    private readonly struct FromSamples(SamplePlanes samples, int y, float* target, nint channelStride) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = samples.Width >> 1, stride = samples.Bytes?.Stride ?? samples.Floats!.Stride;
            float* details = target + (samples.Channels * channelStride);
            V ones = L.Create<short>(1), half = L.Create(0.5f);
            for (int c = 0; c < samples.Channels; c++)
            {
                float* means = target + (c * channelStride);
                if (samples.Bytes is null)
                {
                    float* row = samples.FloatRow(c, 2 * y);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        V detail = c == 0 ? default : L.Load(details + x);
                        L.Store(MergeRows<L, V>(row + (2 * x), row + stride + (2 * x), ref detail), means + x);
                        L.Store(detail, details + x);
                    }

                    continue;
                }

                // For four bytes, squares less the squared mean is exact: it counts quarters up to 2^20.
                byte* bytes = samples.ByteRow(c, 2 * y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V upper = L.LoadBytesAs16(bytes + (2 * x)), lower = L.LoadBytesAs16(bytes + stride + (2 * x));
                    V mean = L.Multiply<float>(L.Int32ToSingle(L.MultiplyAddPairs(L.Add<short>(upper, lower), ones)), half);
                    V squares = L.Int32ToSingle(L.Add<int>(L.MultiplyAddPairs(upper, upper), L.MultiplyAddPairs(lower, lower)));
                    V detail = L.Subtract<float>(squares, L.Multiply<float>(mean, mean));
                    L.Store(mean, means + x);
                    L.Store(c == 0 ? detail : L.Add<float>(detail, L.Load(details + x)), details + x);
                }
            }
        }
    }

    private readonly struct FromBlocks(BlockPyramid pyramid, int level, int y, float* source, nint stride, nint channelStride) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = pyramid.Samples.Width >> level, channels = pyramid.Samples.Channels, targetStride = pyramid.ChannelStride(level);
            nint down = stride, next = channelStride;
            float* target = pyramid.Row(level, 0, y);
            for (nint x = 0; x < width; x += L.Count<float>())
            {
                float* from = source + (2 * x), finer = from + (channels * next), to = target + x;
                V left = L.Add<float>(L.Load(finer), L.Load(finer + down));
                V right = L.Add<float>(L.Load(finer + L.Count<float>()), L.Load(finer + down + L.Count<float>()));
                V detail = L.EvenElements(
                    L.Add<float>(left, L.ShiftRight<ulong>(left, 32)), L.Add<float>(right, L.ShiftRight<ulong>(right, 32)));
                for (nint c = 0; c < channels; c++, from += next, to += targetStride)
                {
                    L.Store(MergeRows<L, V>(from, from + down, ref detail), to);
                }

                L.Store(detail, to);
            }
        }
    }
}
