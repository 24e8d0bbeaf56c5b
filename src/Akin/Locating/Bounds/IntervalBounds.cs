using System.Numerics;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Locating;

/// <summary>
/// Bounds for any loss that grows with the difference. Over the g x g positions of a tile, a template pixel meets only scene pixels
/// of one g x g square, so its distance to that square's range of values bounds its difference at all of them.
/// </summary>
internal sealed unsafe class IntervalBounds : TileBounds
{
    private const int TopSize = 8;

    // A survey of this many samples ranks the tiles well enough to find a first limit, which lets all later sums stop early.
    private const int SurveySamples = 768;

    private readonly TemplateModel model;
    private readonly ByteLevels bytes;
    private readonly ByteLoss loss;
    private readonly IntervalPlanes[] planes;
    private readonly ByteElements elements;

    public IntervalBounds(TemplateModel model, Loss loss, SamplePlanes scene, Work work)
    {
        this.model = model;
        bytes = new ByteLevels(model, scene, work);
        this.loss = new ByteLoss(loss, bytes, Math.Sqrt(model.Spread / model.Count));
        planes = [.. ((int[])[TopSize, 4, 2, 1]).Select(size => new IntervalPlanes(bytes.Scene, model.Channels, size, byPhase: size == TopSize))];
        elements = new ByteElements(bytes.Template, model.Mask, planes[0].OffsetOf);
        List<TileLevel> levels = elements.Count > 2 * SurveySamples ? [new TopLevel(this, Math.Max(SurveySamples, elements.Count / 32), true)] : [];
        levels.Add(new TopLevel(this, elements.Count, isFirst: levels.Count == 0));
        levels.AddRange(planes[1..].Select(plane => new FineLevel(this, plane)));
        Levels = [.. levels];
    }

    // A level that prunes nothing is wasted, and a sweep of a loss is slow enough for that to show.
    public override double ShareOfSweep => model.IsQuadratic ? 0.6 : 0.22;

    public override void Dispose()
    {
        Array.ForEach(planes, plane => plane.Dispose());
        elements.Dispose();
        bytes.Dispose();
    }

    // Past 2^24, each batch of a sum may round upward once.
    private float Reach(double limit) => TileLevel.RoundedUp(model.DistanceWithin(limit) / loss.Unit * (1 + (3e-10 * model.Count)));

    /// <summary>Tiles of 8 x 8, one in each lane, over the first so many of the template's samples.</summary>
    private sealed class TopLevel(IntervalBounds owner, int samples, bool isFirst) : TileLevel(TopSize)
    {
        // Fewer tiles than this are cheaper to split at once.
        private const int FewTiles = 6;

        public override bool ServesDives => false;

        public override float Reach(double limit) => owner.Reach(limit);

        public override void Prepare(TileRuns tiles, Work work) => owner.planes[0].Rows.Ensure(tiles, owner.model.Height, work);

        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            new Span<float>(bounds, TileRun.Length).Clear();
            if (IsSkipped(run.Alive))
            {
                new Span<float>(promises, TileRun.Length).Fill(float.PositiveInfinity);
                return;
            }

            IntervalPlanes planes = owner.planes[0];
            nint corner = planes.OffsetOf(0, run.X * TopSize, run.Y * TopSize);
            IntervalSums.OfLanes(owner.loss, planes.Low.Origin + corner, planes.High.Origin + corner, owner.elements, samples, run.Alive, reach, bounds);
            new Span<float>(bounds, TileRun.Length).CopyTo(new Span<float>(promises, TileRun.Length));
        }

        protected override double CyclesFor(ulong alive) => IsSkipped(alive) ? 0 : 100 + (2.5 * samples * TileRun.Length / Lanes.Bytes);

        private bool IsSkipped(ulong alive) => !isFirst && BitOperations.PopCount(alive) < FewTiles;
    }

    /// <summary>Smaller tiles, one at a time, with a row of the template in the lanes.</summary>
    private sealed class FineLevel(IntervalBounds owner, IntervalPlanes planes) : TileLevel(planes.Size)
    {
        public override bool ServesDives => Size != 2;

        public override float Reach(double limit) => owner.Reach(limit);

        public override void Prepare(TileRuns tiles, Work work) => planes.Rows.Ensure(tiles, owner.model.Height, work);

        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            planes.Rows.Ensure(run.Y * Size, (run.Y * Size) + owner.model.Height);
            for (ulong rest = run.Alive; rest != 0; rest &= rest - 1)
            {
                int i = BitOperations.TrailingZeroCount(rest);
                promises[i] = bounds[i] =
                    IntervalSums.OfWindow(owner.loss, planes, (run.X + i) * Size, run.Y * Size, owner.bytes.Template, owner.model.Mask, reach);
            }
        }

        protected override double CyclesFor(ulong alive) => BitOperations.PopCount(alive)
            * (40 + (2.5 * owner.bytes.Template.Height * Lanes.RoundUp(owner.model.Width, Lanes.Bytes) / Lanes.Bytes));
    }
}
