using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Moves the edges of a flow onto the edges of the picture: near them, each vector becomes the median of 5 x 5 around it, weighted by
/// likeness of colour (Sun, Roth and Black, 2010).
/// </summary>
/// <remarks>Sorting does not suit the lanes. The median is found by halving the span of the values, one pixel in each lane.</remarks>
internal static unsafe class GuidedMedian
{
    private const int Reach = 2, Samples = ((2 * Reach) + 1) * ((2 * Reach) + 1), Halvings = 4, BandHeight = 64;

    /// <summary>Where the flow bends by less than this many pixels across the samples, it is left alone.</summary>
    private const float Calm = 0.5f;

    /// <summary>The distance of colours at which a neighbour counts half.</summary>
    private const float HalfWeightDistance = 12;

    /// <summary>A new flow. The samples lie a given number of pixels apart, at most 8.</summary>
    public static FlowPlanes Filter(FlowPlanes flow, Plane<uint> guide, int spacing, Work work)
    {
        var filtered = new FlowPlanes(flow.Width, flow.Height);
        work.Bands(flow.Height, BandHeight, (top, bottom) => Lanes.Run(new Band(flow, guide, filtered, spacing, top, bottom)));
        return filtered;
    }

    private readonly struct Band(FlowPlanes flow, Plane<uint> guide, FlowPlanes filtered, int spacing, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // A padded copy of the band. Each row holds u, v and the colours, side by side.
            int margin = Reach * spacing, width = flow.Width;
            nint pitch = Lanes.RoundUp(width + (2 * margin), 16), rowStep = 3 * pitch;
            using var copy = new Scratch<float>(((bottom - top + (2 * margin)) * rowStep) + 16);
            using var samples = new Scratch<V>(3 * Samples);
            float* origin = copy.Pointer + 16 + (margin * rowStep);
            for (int y = top - margin; y < top + margin; y++)
            {
                Pad(y, origin + ((y - top) * rowStep), pitch, margin);
            }

            for (int y = top; y < bottom; y++)
            {
                float* row = origin + ((y - top) * rowStep), targetU = filtered.U.Row(y), targetV = filtered.V.Row(y);
                Pad(y + margin, row + (margin * rowStep), pitch, margin);
                for (int x = 0; x < width; x += L.Count<float>())
                {
                    float* at = row + x;
                    V bend = L.Max<float>(Bend<L, V>(at, margin, pitch), Bend<L, V>(at, margin * rowStep, pitch));
                    V rough = L.And(L.Less<float>(L.Create(Calm), bend), L.Less<int>(L.Indices<int>(), L.Create(width - x)));
                    V u = L.Load(at), v = L.Load(at + pitch);
                    if (L.MaskBits<float>(rough) != 0)
                    {
                        Medians<L, V>(at, pitch, spacing, samples.Pointer);
                        (u, v) = (L.Select<float>(rough, samples[0], u), L.Select<float>(rough, samples[1], v));
                    }

                    L.Store(u, targetU + x);
                    L.Store(v, targetV + x);
                }
            }
        }

        /// <summary>The second difference of the flow, which is zero on any slope.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Bend<L, V>(float* at, nint step, nint pitch) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(Bend<L, V>(at, step), Bend<L, V>(at + pitch, step));

        [MethodImpl(Jit.Inline)]
        private static V Bend<L, V>(float* at, nint step) where L : struct, ILanes<V> where V : unmanaged =>
            L.Abs<float>(L.AddProduct(L.Load(at), L.Create(-2f), L.Add<float>(L.Load(at - step), L.Load(at + step))));

        /// <summary>Lists each neighbour's u, v and weight, and leaves the two medians in the first two places.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void Medians<L, V>(float* at, nint pitch, nint spacing, V* samples) where L : struct, ILanes<V> where V : unmanaged
        {
            V color = L.Load(at + (2 * pitch)), total = default, lowU = L.Load(at), highU = lowU, lowV = L.Load(at + pitch), highV = lowV;
            V* end = samples;
            for (nint j = -Reach; j <= Reach; j++)
            {
                float* other = at + (((j * 3 * pitch) - Reach) * spacing);
                for (int i = -Reach; i <= Reach; i++, other += spacing, end += 3)
                {
                    V u = L.Load(other), v = L.Load(other + pitch);
                    V weight = FlowFrames.Likeness<L, V>(color, L.Load(other + (2 * pitch)), HalfWeightDistance);
                    end[0] = u;
                    end[1] = v;
                    end[2] = weight;
                    total = L.Add<float>(total, weight);
                    (lowU, highU) = (L.Min<float>(lowU, u), L.Max<float>(highU, u));
                    (lowV, highV) = (L.Min<float>(lowV, v), L.Max<float>(highV, v));
                }
            }

            V oneHalf = L.Create(0.5f), half = L.Multiply<float>(total, oneHalf);
            for (int step = 0; step < Halvings; step++)
            {
                V middleU = L.Multiply<float>(L.Add<float>(lowU, highU), oneHalf), belowU = default;
                V middleV = L.Multiply<float>(L.Add<float>(lowV, highV), oneHalf), belowV = default;
                for (V* sample = samples; sample < end; sample += 3)
                {
                    V weight = sample[2];
                    belowU = L.Select<float>(L.Less<float>(sample[0], middleU), L.Add<float>(belowU, weight), belowU);
                    belowV = L.Select<float>(L.Less<float>(sample[1], middleV), L.Add<float>(belowV, weight), belowV);
                }

                V risesU = L.Less<float>(belowU, half), risesV = L.Less<float>(belowV, half);
                (lowU, highU) = (L.Select<float>(risesU, middleU, lowU), L.Select<float>(risesU, highU, middleU));
                (lowV, highV) = (L.Select<float>(risesV, middleV, lowV), L.Select<float>(risesV, highV, middleV));
            }

            V medianU = MeanWithin<L, V>(samples, 0, lowU, highU), medianV = MeanWithin<L, V>(samples, 1, lowV, highV);
            samples[0] = medianU;
            samples[1] = medianV;
        }

        /// <summary>The weighted mean of the values that are left in the span, one of which is the median.</summary>
        [MethodImpl(Jit.Inline)]
        private static V MeanWithin<L, V>(V* samples, int component, V low, V high) where L : struct, ILanes<V> where V : unmanaged
        {
            V sum = default, total = L.Create(1e-30f);
            for (V* sample = samples; sample < samples + (3 * Samples); sample += 3)
            {
                V value = sample[component];
                V weight = L.Select<float>(L.Equal<float>(value, L.Min<float>(L.Max<float>(value, low), high)), sample[2], default);
                sum = L.AddProduct(weight, L.Subtract<float>(value, low), sum);
                total = L.Add<float>(total, weight);
            }

            return L.Add<float>(low, L.Divide<float>(sum, total));
        }

        [MethodImpl(Jit.Kernel)]
        private void Pad(int y, float* row, nint pitch, int margin)
        {
            int width = flow.Width, nearest = Math.Clamp(y, 0, flow.Height - 1);
            for (int field = 0; field < 3; field++, row += pitch)
            {
                uint* source = field == 2 ? guide.Row(nearest) : (uint*)(field == 0 ? flow.U : flow.V).Row(nearest);
                new Span<uint>(source, width).CopyTo(new Span<uint>(row, width));
                new Span<uint>(row - margin, margin).Fill(source[0]);
                new Span<uint>(row + width, margin).Fill(source[width - 1]);
            }
        }
    }
}
