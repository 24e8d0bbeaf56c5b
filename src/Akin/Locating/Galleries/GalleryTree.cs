using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Pyramids;
using Akin.Matching;

namespace Akin.Locating.Galleries;

/// <summary>A gallery as a tree for one query. A branch is one picture, with the nodes of a level in the lanes.</summary>
internal sealed unsafe class GalleryTree : SearchTree, IDisposable
{
    private readonly GallerySamples samples;
    private readonly TemplateModel query;
    private readonly PyramidPlan plan;
    private readonly bool stopsEarly;
    private readonly Step?[] steps;

    /// <summary>A tree that stops early abandons a sum once it is over the limit, which the paper's searches do not.</summary>
    public GalleryTree(GallerySamples samples, TemplateModel query, PyramidPlan plan, bool stopsEarly, Goal goal, Work work)
        : base(goal)
    {
        (this.samples, this.query, this.plan, this.stopsEarly) = (samples, query, plan, stopsEarly);
        OffersExactCosts = query.IsQuadratic || (query.Samples.Bytes is not null && WindowLoss.WholeCap(query.Loss!) is not null);
        using NormPlanes? own = plan.Orders[0] > 0 ? SampleNorms.Of(query.Samples, plan.Shape, plan.Norm, plan.Orders[0], work) : null;
        steps = Array.ConvertAll(plan.Orders, order => order > 0 ? OfBlocks(order, own!, work) : OffersExactCosts ? null : OfSamples());
    }

    /// <summary>Whether the exact cost is as quick as an estimate, and so takes its place.</summary>
    public bool OffersExactCosts { get; }

    public override int Branches => samples.Count;

    public override int Steps => steps.Length;

    protected override long TermsPerLeaf => (long)query.Count;

    [MethodImpl(Jit.Kernel)]
    public override double Bound(int branch, int step)
    {
        if (plan.Orders[step] == 0 && plan.Walk != TreeWalk.BestFirst && branch + 1 < samples.Count)
        {
            samples.Prefetch(branch + 1);
        }

        double lower, upper;
        if (steps[step] is { } level)
        {
            // The margin covers the rounding, so an abandoned sum is over the limit.
            double margin = level.Rounding.Upper(1) / level.Rounding.Lower(1);
            double sum, enough = stopsEarly ? (Goal.Limit * margin) + 1e-27 : double.PositiveInfinity;
            SamplePlanes picture = samples[branch];
            if (level.Norms is null && picture.Bytes is { } bytes)
            {
                LossLanes.Run(query.Loss!, new Sum<byte>(bytes.Origin, bytes.Stride, level, enough, &sum));
            }
            else
            {
                float* values = level.Norms is null ? picture.Floats!.Origin : level.Norms.Row(branch);
                LossLanes.Run(query.Loss!, new Sum<float>(values, picture.Floats?.Stride ?? 0, level, enough, &sum));
            }

            (lower, upper) = (level.Rounding.Lower(sum), sum > enough ? double.PositiveInfinity : level.Rounding.Upper(sum));
            plan.Count((long)level.Low.Width * level.Low.Height);
        }
        else
        {
            lower = upper = query.CostAt(samples[branch], 0, 0);
            plan.Count(TermsPerLeaf);
        }

        if (step == steps.Length - 1 && lower <= Goal.Limit)
        {
            Goal.Offer(new Int3(branch, 0, 0), lower, upper);
        }

        return lower;
    }

    public void Dispose() => Array.ForEach(steps, step => step?.Dispose());

    private Step OfBlocks(int order, NormPlanes own, Work work)
    {
        (PyramidBlock[] blocks, Plane<float> norms) = samples.PyramidsFor(plan, work)[order];
        PyramidShape masked = plan.Shape with { Mask = query.Mask.Covers };
        double magnitude = Math.Max(samples.Magnitude, SampleNorms.MagnitudeOf(query.Samples));
        double[] slacks = NormPlanes.Slacks(masked, plan.Norm, magnitude);
        var step = new Step(blocks.Length, 1, norms, query.Loss!);
        for (int i = 0; i < blocks.Length; i++)
        {
            if (query.Mask.IsFull || masked.Counts(blocks[i]))
            {
                double norm = own[blocks[i]], slack = slacks[blocks[i].Order];
                (step.Low[i, 0], step.High[i, 0]) = ((float)(norm - slack), (float)(norm + slack));
            }
        }

        return step;
    }

    private Step OfSamples()
    {
        var step = new Step(query.Width, query.Height * query.Channels, null, query.Loss!);
        for (int line = 0; line < step.Low.Height; line++)
        {
            (int channel, int y) = Math.DivRem(line, query.Height);
            query.Samples.ReadFloats(channel, 0, y, 0, step.Low.RowSpan(line));
            step.Low.RowSpan(line).CopyTo(step.High.RowSpan(line));
            for (int x = 0; x < query.Width && !query.Mask.IsFull; x++)
            {
                if (!query.Mask[x, y])
                {
                    (step.Low[x, line], step.High[x, line]) = (float.MinValue, float.MaxValue);
                }
            }
        }

        return step;
    }

    /// <summary>The query's side of a level, as an interval for each node. An ignored node's holds every value.</summary>
    private sealed class Step(int width, int height, Plane<float>? norms, Loss loss) : IDisposable
    {
        public Plane<float> Low { get; } = Filled(width, height, float.MinValue);

        public Plane<float> High { get; } = Filled(width, height, float.MaxValue);

        /// <summary>The gallery's side, or null for the samples.</summary>
        public Plane<float>? Norms => norms;

        public LevelSum Rounding { get; } = new(loss, (long)width * height);

        public void Dispose()
        {
            Low.Dispose();
            High.Dispose();
        }

        private static Plane<float> Filled(int width, int height, float value)
        {
            var plane = new Plane<float>(width, height);
            for (int y = 0; y < height; y++)
            {
                new Span<float>(plane.Row(y), (int)plane.Stride).Fill(value);
            }

            return plane;
        }
    }

    private readonly struct Sum<T>(T* values, nint stride, Step step, double enough, double* result) : ILossKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes
        {
            nint width = step.Low.Width, ownStride = step.Low.Stride, n = L.Count<float>(), room = LevelSum.Batch / 4;
            float* low = step.Low.Origin, high = step.High.Origin;
            T* row = values;
            double total = 0;
            V sum = default;
            for (int y = step.Low.Height; y > 0 && total <= enough; y--, row += stride, low += ownStride, high += ownStride)
            {
                for (nint x = 0; x < width; x += n)
                {
                    V lows = L.Load(low + x), value = Floats.Load<L, V, T>(row + x);
                    if (typeof(T) == typeof(float))
                    {
                        // The padding of a row may hold NaN, which no interval would absorb.
                        value = L.And(value, L.Less<float>(L.Create(float.MinValue), lows));
                    }

                    sum = L.Add<float>(sum, LevelSum.Term<L, V, TLoss>(loss, value, lows, L.Load(high + x)));
                    if (--room == 0)
                    {
                        (total, sum, room) = (total + L.Sum<float>(sum), default, LevelSum.Batch / 4);
                    }
                }
            }

            *result = total + L.Sum<float>(sum);
        }
    }
}
