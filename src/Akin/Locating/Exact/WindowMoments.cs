using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>One channel of a window v under the mask: its sum, its sum of squares, and its product with the template u.</summary>
internal readonly record struct ChannelSums(double V, double VV, double UV);

/// <summary>The exact sums of one window. Bytes are summed in integers, and other samples in double precision.</summary>
internal sealed unsafe class WindowMoments : IDisposable
{
    private readonly SamplePlanes template;
    private readonly TemplateMask mask;
    private readonly bool originFollowsWindow;

    /// <summary>For bytes, the mask and then each channel as 16-bit words, zero outside the mask.</summary>
    private readonly Plane<short>? words;

    public WindowMoments(SamplePlanes template, TemplateMask mask, CostKind kind)
    {
        (this.template, this.mask) = (template, mask);
        int vectors = template.Bytes is null ? Lanes.Bytes / 4 : Lanes.Bytes / 2;
        Cycles = 60 + (template.Channels * (25 + (template.Height * (1 + ((template.Bytes is null ? 7.0 : 2.0) * Lanes.RoundUp(template.Width, vectors) / vectors)))));
        if (template.Bytes is null)
        {
            // Measured from a sample, a flat window sums to exactly 0 and a large offset costs no precision.
            originFollowsWindow = kind is CostKind.Zssd or CostKind.Ncc or CostKind.Aff;
            Origin = kind is CostKind.SsdNorm or CostKind.Lin ? 0 : template[0, mask.First.X, mask.First.Y];
            return;
        }

        words = new Plane<short>(template.Width, template.Height * (template.Channels + 1));
        Lanes.Run(new Widening(this));
    }

    /// <summary>The value from which the template's samples are measured.</summary>
    public double Origin { get; }

    public double Cycles { get; }

    public void Sum(SamplePlanes scene, int x, int y, Span<ChannelSums> sums)
    {
        double origin = originFollowsWindow ? scene[0, x + mask.First.X, y + mask.First.Y] : Origin;
        for (int c = 0; c < sums.Length; c++)
        {
            sums[c] = words is null
                ? Lanes.Run(new FloatSums(this, c, scene.FloatRow(c, y) + x, scene.Floats!.Stride, origin)).Result
                : Lanes.Run(new ByteSums(words, template.Height, c, scene.ByteRow(c, y) + x, scene.Bytes!.Stride)).Result;
        }
    }

    public void Dispose() => words?.Dispose();

    private readonly struct Widening(WindowMoments owner) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            SamplePlanes template = owner.template;
            for (int y = 0; y < template.Height; y++)
            {
                for (int x = 0; x < template.Width; x += L.Count<short>())
                {
                    V counts = L.LoadBytesAs16(owner.mask.Bits.Row(y) + x);
                    L.Store(counts, owner.words!.Row(y) + x);
                    for (int c = 0; c < template.Channels; c++)
                    {
                        L.Store(L.And(L.LoadBytesAs16(template.ByteRow(c, y) + x), counts), owner.words.Row(((c + 1) * template.Height) + y) + x);
                    }
                }
            }
        }
    }

    private struct ByteSums(Plane<short> words, int height, int channel, byte* window, nint stride) : IKernel
    {
        // A vector adds at most 32 · 255² to a sum, so 2,048 of them fit in 32 unsigned bits.
        private const int VectorsPerBatch = 2048;

        public ChannelSums Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            ulong v = 0, vv = 0, uv = 0;
            nint width = words.Width, wordStride = words.Stride, toTemplate = (channel + 1) * (nint)height * wordStride, sceneStride = stride;
            nint columns = Math.Min(width, VectorsPerBatch * L.Count<short>());
            int rows = (int)(VectorsPerBatch / ((columns + L.Count<short>() - 1) / L.Count<short>()));
            V ones = L.Create<short>(1);
            for (nint left = 0; left < width; left += columns)
            {
                nint count = Math.Min(columns, width - left);
                for (int top = 0; top < height; top += rows)
                {
                    V sum = default, squares = default, products = default;
                    byte* pixels = window + (top * sceneStride) + left;
                    short* counts = words.Row(top) + left;
                    for (int y = Math.Min(rows, height - top); y > 0; y--, pixels += sceneStride, counts += wordStride)
                    {
                        short* values = counts + toTemplate;
                        for (nint x = 0; x < count; x += L.Count<short>())
                        {
                            V samples = L.And(L.LoadBytesAs16(pixels + x), L.Load(counts + x));
                            sum = L.Add<int>(sum, L.MultiplyAddPairs(samples, ones));
                            squares = L.Add<int>(squares, L.MultiplyAddPairs(samples, samples));
                            products = L.Add<int>(products, L.MultiplyAddPairs(samples, L.Load(values + x)));
                        }
                    }

                    (v, vv, uv) = (v + L.Sum<uint>(sum), vv + L.Sum<uint>(squares), uv + L.Sum<uint>(products));
                }
            }

            Result = new ChannelSums((long)v, (long)vv, (long)uv);
        }
    }

    /// <summary>A batch of 2^20 16-bit samples sums exactly, and batches are added in order, so the lanes' width does not show.</summary>
    private struct FloatSums(WindowMoments owner, int channel, float* window, nint stride, double origin) : IKernel
    {
        public ChannelSums Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            SamplePlanes template = owner.template;
            V windowOrigin = L.Create(origin), templateOrigin = L.Create(owner.Origin);
            int width = template.Width, rows = Math.Max(1, (1 << 20) / width);
            double v = 0, vv = 0, uv = 0;
            for (int top = 0; top < template.Height; top += rows)
            {
                V sum = default, squares = default, products = default;
                for (int y = top; y < Math.Min(template.Height, top + rows); y++)
                {
                    float* pixels = window + (y * stride), values = template.FloatRow(channel, y);
                    byte* bits = owner.mask.Bits.Row(y);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        V counts = L.Less<int>(default, L.LoadBytesAs32(bits + x)), s = L.Load(pixels + x), t = L.Load(values + x);
                        V lowCounts = L.WidenLower<int>(counts), highCounts = L.WidenUpper<int>(counts);
                        V low = L.And(L.Subtract<double>(L.WidenLower<float>(s), windowOrigin), lowCounts);
                        V high = L.And(L.Subtract<double>(L.WidenUpper<float>(s), windowOrigin), highCounts);
                        V lowValues = L.And(L.Subtract<double>(L.WidenLower<float>(t), templateOrigin), lowCounts);
                        V highValues = L.And(L.Subtract<double>(L.WidenUpper<float>(t), templateOrigin), highCounts);
                        sum = L.Add<double>(sum, L.Add<double>(low, high));
                        squares = L.Add<double>(squares, L.MultiplyAdd<double>(low, low, L.Multiply<double>(high, high)));
                        products = L.Add<double>(products, L.MultiplyAdd<double>(low, lowValues, L.Multiply<double>(high, highValues)));
                    }
                }

                (v, vv, uv) = (v + L.Sum<double>(sum), vv + L.Sum<double>(squares), uv + L.Sum<double>(products));
            }

            Result = new ChannelSums(v, vv, uv);
        }
    }
}
