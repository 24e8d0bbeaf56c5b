using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>The n-fold table of one channel, whose edges are extended as far as the largest window reaches.</summary>
/// <remarks>
/// The table's entries wrap round, which does no harm: differences are right modulo the accumulator's range, so only a filtered sum has
/// to fit. That takes b + 2n log2(window) bits, whatever the size of the picture.
/// </remarks>
internal abstract class SplineLayer
{
    public static SplineLayer Build(Picture picture, Channel channel, int order, int maxWindow, Work work)
    {
        double weightBits = 2 * order * Math.Log2(maxWindow);
        if (picture.SampleType != SampleType.Float32)
        {
            return (8 * picture.SampleType.Bytes()) + weightBits <= 63
                ? new Of<long>(picture, channel, order, maxWindow, 1, work)
                : new Of<Int128>(picture, channel, order, maxWindow, 1, work);
        }

        // Floats cannot wrap, so they become fixed-point numbers with the bits that the weights leave.
        int bits = Math.Min(62, (int)(126 - weightBits));
        return new Of<Int128>(picture, channel, order, maxWindow, Math.ScaleB(1, bits - FloatRange.Of(picture, channel, work).Top), work);
    }

    public abstract double Mean(int x, int y, int windowWidth, int windowHeight);

    /// <summary>Writes the means of some rows to a channel of the target.</summary>
    public abstract void Filter(int windowWidth, int windowHeight, Picture target, int channel, int top, int bottom);

    [SuppressMessage("Design", "CA1001", Justification = "The table is left to the garbage collector, so users need not dispose.")]
    private sealed unsafe class Of<TSum> : SplineLayer
        where TSum : unmanaged, IBinaryInteger<TSum>
    {
        // Figure 4 of the paper: the n-th derivative of a B-spline of order n is a row of alternating binomial coefficients.
        private static readonly int[][] Derivatives = [[1], [1, -1], [1, -2, 1], [1, -3, 3, -1], [1, -4, 6, -4, 1]];

        private readonly Plane<TSum> table;
        private readonly int order, margin;
        private readonly double scale;

        public Of(Picture picture, Channel channel, int order, int maxWindow, double scale, Work work)
        {
            (this.order, this.scale, margin) = (order, scale, (order * (maxWindow - 1) / 2) + order);
            table = new Plane<TSum>(picture.Width + (2 * margin), picture.Height + (2 * margin));
            work.Rows(table.Width, table.Height, (top, bottom) => Lanes.Run(new Across(this, picture, channel, top, bottom)));
            work.Bands(table.Width, 256, (left, right) => Lanes.Run(new Down(table, order, left, right - left)));
        }

        public override double Mean(int x, int y, int windowWidth, int windowHeight)
        {
            int[] taps = Derivatives[order];
            TSum sum = TSum.Zero;
            for (int j = 0; j < taps.Length; j++)
            {
                TSum* row = table.Row(End(y, windowHeight) - (j * windowHeight)) + End(x, windowWidth);
                for (int i = 0; i < taps.Length; i++)
                {
                    sum += TSum.CreateTruncating(taps[i] * taps[j]) * row[-i * windowWidth];
                }
            }

            GC.KeepAlive(table);
            return double.CreateTruncating(sum) / Weight(windowWidth, windowHeight);
        }

        public override void Filter(int windowWidth, int windowHeight, Picture target, int channel, int top, int bottom)
        {
            Lanes.Run(new Differences(this, windowWidth, windowHeight, target, channel, top, bottom));
            GC.KeepAlive(table);
        }

        /// <summary>target += factor source. Vectors have no elements of 128 bits.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void AddMultiple<L, V>(TSum* source, long factor, TSum* target, int count)
            where L : struct, ILanes<V> where V : unmanaged
        {
            if (sizeof(TSum) == 8)
            {
                for (nint x = 0; x < count; x += L.Count<long>())
                {
                    V addend = factor == 1 ? L.Load(source + x) : L.Multiply<long>(L.Load(source + x), L.Create(factor));
                    L.Store(L.Add<long>(L.Load(target + x), addend), target + x);
                }

                return;
            }

            // By halves, because the JIT moves a whole Int128 through memory.
            ulong size = (ulong)Math.Abs(factor);
            for (ulong* from = (ulong*)source, to = (ulong*)target, end = to + (2 * count); to < end; from += 2, to += 2)
            {
                ulong low = from[0], high = from[1], before = to[0];
                if (size != 1)
                {
                    high = (high * size) + (((low >> 32) * size + ((uint)low * size >> 32)) >> 32);
                    low *= size;
                }

                if (factor > 0)
                {
                    (to[0], to[1]) = (before + low, to[1] + high + (before + low < low ? 1UL : 0));
                }
                else
                {
                    (to[0], to[1]) = (before - low, to[1] - high - (before < low ? 1UL : 0));
                }
            }
        }

        // The lower half counts as signed, so that a small negative number keeps its digits.
        [MethodImpl(Jit.Inline)]
        private static double ToDouble(long* halves) => ((halves[1] - (halves[0] >> 63)) * 18446744073709551616.0) + halves[0];

        /// <summary>The table's place for the last sample under a spline with the given centre.</summary>
        private int End(int center, int window) => center + margin + (order * (window - 1) / 2);

        private double Weight(int windowWidth, int windowHeight)
        {
            double weight = scale;
            for (int i = 0; i < order; i++)
            {
                weight *= windowWidth * windowHeight;
            }

            return weight;
        }

        private readonly struct Across(Of<TSum> layer, Picture picture, Channel channel, int top, int bottom) : IKernel
        {
            [MethodImpl(Jit.Kernel)]
            public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
            {
                int width = picture.Width, margin = layer.margin, count = layer.table.Width;
                using var reader = new TermReader<long>(picture, new Term(channel));
                using var samples = new Scratch<long>(width);
                using var floats = new Scratch<float>(width);
                for (int y = top; y < bottom; y++)
                {
                    int sourceY = Math.Clamp(y - margin, 0, picture.Height - 1);
                    TSum* row = layer.table.Row(y), inside = row + margin;
                    if (picture.SampleType == SampleType.Float32)
                    {
                        PixelRows.Read(picture, 0, sourceY, channel, floats.Span);
                        for (int x = 0; x < width; x++)
                        {
                            samples[x] = (long)Math.Round(floats[x] * layer.scale);
                        }
                    }
                    else
                    {
                        reader.Add<L, V>(sourceY, samples.Clear().Pointer);
                    }

                    long* whole = samples.Pointer;
                    for (nint x = 0; x < width; x++)
                    {
                        inside[x] = TSum.CreateTruncating(whole[x]);
                    }

                    new Span<TSum>(row, margin).Fill(inside[0]);
                    new Span<TSum>(inside + width, margin).Fill(inside[width - 1]);
                    for (int fold = 0; fold < layer.order; fold++)
                    {
                        Accumulate<L, V>(row, count);
                    }
                }
            }

            [MethodImpl(Jit.Kernel)]
            private static void Accumulate<L, V>(TSum* row, int count) where L : struct, ILanes<V> where V : unmanaged
            {
                if (sizeof(TSum) == 8)
                {
                    WindowSums.Accumulate<L, V, long>((long*)row, count, (long*)row);
                    return;
                }

                ulong low = 0, high = 0;
                for (ulong* at = (ulong*)row, end = at + (2 * count); at < end; at += 2)
                {
                    low += at[0];
                    high += at[1] + (low < at[0] ? 1UL : 0);
                    (at[0], at[1]) = (low, high);
                }
            }
        }

        // All folds in one pass: each keeps a row of running sums, and feeds the next.
        private readonly struct Down(Plane<TSum> table, int order, int left, int count) : IKernel
        {
            [MethodImpl(Jit.Kernel)]
            public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
            {
                using Plane<TSum> folds = new Plane<TSum>(count, order).Clear();
                for (int y = 0; y < table.Height; y++)
                {
                    for (int fold = 0; fold < order; fold++)
                    {
                        AddMultiple<L, V>(fold == 0 ? table.Row(y) + left : folds.Row(fold - 1), 1, folds.Row(fold), count);
                    }

                    folds.RowSpan(order - 1).CopyTo(table.RowSpan(y)[left..]);
                }
            }
        }

        // Down, then across: 2 (n + 1) terms a pixel where a single query takes (n + 1)².
        private readonly struct Differences(Of<TSum> layer, int wide, int high, Picture target, int channel, int top, int bottom) : IKernel
        {
            [MethodImpl(Jit.Kernel)]
            public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
            {
                int width = target.Width, reach = layer.order * wide, left = layer.End(0, wide) - reach;
                int[] taps = Derivatives[layer.order];
                double weight = layer.Weight(wide, high);
                using Scratch<TSum> columns = new(width + reach), sums = new(width);
                using var means = new Scratch<double>(width);
                for (int y = top; y < bottom; y++)
                {
                    columns.Clear();
                    sums.Clear();
                    for (int k = 0; k < taps.Length; k++)
                    {
                        AddMultiple<L, V>(layer.table.Row(layer.End(y, high) - (k * high)) + left, taps[k], columns.Pointer, width + reach);
                    }

                    for (int k = 0; k < taps.Length; k++)
                    {
                        AddMultiple<L, V>(columns.Pointer + reach - (k * wide), taps[k], sums.Pointer, width);
                    }

                    for (int x = 0; x < width; x += sizeof(TSum) == 8 ? L.Count<long>() : 1)
                    {
                        if (sizeof(TSum) == 8)
                        {
                            L.Store(L.Divide<double>(L.Int64ToDouble(L.Load(sums.Pointer + x)), L.Create(weight)), means.Pointer + x);
                        }
                        else
                        {
                            means[x] = ToDouble((long*)(sums.Pointer + x)) / weight;
                        }
                    }

                    FilterOutput.WriteMeans(target, y, channel, means.Span);
                }
            }
        }
    }
}
