using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>One channel of a window v under the mask: its sum, its sum of squares, and its product with the template u.</summary>
internal readonly record struct ChannelSums(double V, double VV, double UV);

/// <summary>The exact sums of one window. Bytes are summed in integers, and other samples in double precision.</summary>
internal sealed unsafe class WindowMoments
{
    private readonly SamplePlanes template;
    private readonly TemplateMask mask;
    private readonly bool originFollowsWindow;

    public WindowMoments(SamplePlanes template, TemplateMask mask, CostKind kind)
    {
        (this.template, this.mask) = (template, mask);
        CyclesPerWindow = Cycles.OfWindowMoments(template.Width, template.Height, template.Channels, bytes: template.Bytes is not null);
        if (template.Bytes is null)
        {
            // Measured from a sample, a flat window sums to exactly 0 and a large offset costs no precision.
            originFollowsWindow = kind is CostKind.Zssd or CostKind.Ncc or CostKind.Aff;
            Origin = kind is CostKind.SsdNorm or CostKind.Lin ? 0 : template[0, mask.First.X, mask.First.Y];
        }
    }

    /// <summary>The value from which the template's samples are measured.</summary>
    public double Origin { get; }

    public double CyclesPerWindow { get; }

    public void Sum(SamplePlanes scene, int x, int y, Span<ChannelSums> sums)
    {
        double origin = originFollowsWindow ? scene[0, x + mask.First.X, y + mask.First.Y] : Origin;
        for (int c = 0; c < sums.Length; c++)
        {
            sums[c] = template.Bytes is null
                ? Lanes.Run(new FloatSums(this, c, scene.FloatRow(c, y) + x, scene.Floats!.Stride, origin)).Result
                : Lanes.Run(new ByteSums(template.ByteRow(c, 0), mask.Bits, scene.ByteRow(c, y) + x, scene.Bytes!.Stride)).Result;
        }
    }

    private struct ByteSums(byte* template, Plane<byte> mask, byte* window, nint stride) : IKernel
    {
        // A vector adds at most 64 · 255² to a sum, so 1,024 of them fit in 32 unsigned bits.
        private const int VectorsPerBatch = 1024;

        public ChannelSums Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<byte>(), width = mask.Width, height = mask.Height, columns = Math.Min(width, VectorsPerBatch * n);
            int rows = VectorsPerBatch >> BitOperations.Log2((uint)((2 * ((columns + n - 1) / n)) - 1));
            nint templateStride = mask.Stride, sceneStride = stride;
            long vv = 0, uv = 0;
            V sum = default, lowBytes = L.Create<ushort>(255);
            for (int left = 0; left < width; left += columns)
            {
                nint count = Math.Min(columns, width - left);
                for (int top = 0; top < height; top += rows)
                {
                    V squares = default, products = default;
                    byte* pixels = window + (top * sceneStride) + left, values = template + (top * templateStride) + left;
                    byte* bits = mask.Row(top) + left;
                    int lines = Math.Min(rows, height - top);
                    for (int y = lines; y > 0; y--, pixels += sceneStride, values += templateStride, bits += templateStride)
                    {
                        for (nint x = 0; x < count; x += n)
                        {
                            V s = L.And(L.Load(pixels + x), L.Load(bits + x)), t = L.Load(values + x);
                            V even = L.And(s, lowBytes), odd = L.ShiftRight<ushort>(s, 8);
                            sum = L.Add<long>(sum, L.SumAbsoluteDifferences(s, default));
                            squares = L.Add<int>(squares, L.Add<int>(L.MultiplyAddPairs(even, even), L.MultiplyAddPairs(odd, odd)));
                            V evenProducts = L.MultiplyAddPairs(even, L.And(t, lowBytes));
                            products = L.Add<int>(products, L.Add<int>(evenProducts, L.MultiplyAddPairs(odd, L.ShiftRight<ushort>(t, 8))));
                        }
                    }

                    (vv, uv) = (vv + L.Sum<uint>(squares), uv + L.Sum<uint>(products));
                }
            }

            Result = new ChannelSums(L.Sum<long>(sum), vv, uv);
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
