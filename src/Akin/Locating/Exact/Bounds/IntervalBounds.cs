using System.Numerics;
using Akin.Compute;
using Akin.Costs;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Bounds for any loss that grows with the difference. Over the g x g positions of a tile, a template pixel meets only scene pixels
/// of one g x g square, so its distance to that square's range of values bounds its difference at all of them.
/// </summary>
internal sealed unsafe class IntervalBounds : TileBounds
{
    private const int TopSize = IntervalPlanes.PhasedSize;

    private const int SurveySamples = 512;

    private readonly TemplateModel model;
    private readonly ByteLevels bytes;
    private readonly ByteLoss loss, topLoss;
    private readonly IntervalPlanes[] planes;
    private readonly ByteElements elements, sample;

    public IntervalBounds(TemplateModel model, Loss loss, SamplePlanes scene, Work work)
    {
        this.model = model;
        bytes = new ByteLevels(model, scene, work);
        this.loss = bytes.Bound(loss, Math.Sqrt(model.Spread / model.Count));
        topLoss = this.loss.OrRamp(levels => loss[bytes.LeastDifference(levels)]);
        planes = [.. ((int[])[TopSize, 4, 2, 1]).Select(size => new IntervalPlanes(bytes.Scene, model.Channels, size))];
        elements = new ByteElements(bytes.Template, model.Mask, planes[0].OffsetOf);
        sample = new ByteElements(
            bytes.Template, model.Mask, planes[0].OffsetOf, Math.Max(SurveySamples, elements.Count / 64), skipSpeckles: true);
        List<TileLevel> levels = [new Survey(this), new TopLevel(this)];
        levels.AddRange(planes[1..].Select(plane => new FineLevel(this, plane)));
        Levels = [.. levels];
    }

    // A level that prunes nothing is wasted, and a sweep of a loss is slow enough for that to show.
    public override double ShareOfSweep => model.IsQuadratic ? 0.6 : 0.22;

    // Outliers make black and white areas look promising, and a poor limit costs far more here than many descents do.
    public override int Descents => (int)Math.Clamp(planes[0].Low.Height * (long)planes[0].Low.Width / model.Channels >> 16, 4, 24);

    public override void Dispose()
    {
        Array.ForEach(planes, plane => plane.Dispose());
        elements.Dispose();
        sample.Dispose();
        bytes.Dispose();
    }

    // Past 2^24, each batch of a sum may round upward once.
    private float Reach(double limit, double unit) => TileLevel.RoundedUp(model.DistanceWithin(limit) / unit * (1 + (3e-10 * model.Count)));

    /// <summary>Tiles of 8 x 8, one in each lane.</summary>
    private class TopLevel(IntervalBounds owner) : TileLevel(TopSize)
    {
        // Fewer tiles than this are cheaper to split at once.
        private const int FewTiles = 6;

        public override bool ServesDescents => false;

        protected IntervalBounds Owner => owner;

        public override float Reach(double limit) => owner.Reach(limit, owner.topLoss.Unit);

        public override void Prepare(TileRuns tiles, Work work) => owner.planes[0].Rows.Ensure(tiles.Tops(), owner.model.Height, work);

        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            new Span<float>(bounds, TileRun.Length).Clear();
            new Span<float>(promises, TileRun.Length).Fill(float.PositiveInfinity);
            if (BitOperations.PopCount(run.Alive) >= FewTiles)
            {
                IntervalSums.OfLanes<IntervalSums.ToInterval>(
                    owner.topLoss, IntervalsOf(run), owner.elements, owner.elements.Count, run.Alive, reach, bounds);
                new Span<float>(bounds, TileRun.Length).CopyTo(new Span<float>(promises, TileRun.Length));
            }
        }

        protected static double CyclesFor(int samples) => Cycles.OfIntervalRun(TileRun.Length, samples);

        protected override double CyclesFor(ulong alive) => BitOperations.PopCount(alive) < FewTiles ? 0 : CyclesFor(owner.elements.Count);

        protected (nint Low, nint High) IntervalsOf(TileRun run)
        {
            IntervalPlanes planes = owner.planes[0];
            nint corner = planes.OffsetOf(0, run.X * TopSize, run.Y * TopSize);
            return ((nint)planes.Low.Origin + corner, (nint)planes.High.Origin + corner);
        }
    }

    /// <summary>
    /// Bounds nothing, but ranks the tiles from a sample of the template, so that descents find a limit before the real sums start.
    /// It skips speckles, and measures to the middle half of each interval,
    /// because the bound itself flatters busy areas, whose intervals are wide.
    /// </summary>
    private sealed class Survey(IntervalBounds owner) : TopLevel(owner)
    {
        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            new Span<float>(bounds, TileRun.Length).Clear();
            new Span<float>(promises, TileRun.Length).Clear();
            IntervalSums.OfLanes<IntervalSums.ToMiddle>(
                Owner.topLoss, IntervalsOf(run), Owner.sample, Owner.sample.Count, run.Alive, float.PositiveInfinity, promises);
        }

        protected override double CyclesFor(ulong alive) => CyclesFor(Owner.sample.Count);
    }

    /// <summary>Smaller tiles, one at a time, with a row of the template in the lanes.</summary>
    private sealed class FineLevel(IntervalBounds owner, IntervalPlanes planes) : TileLevel(planes.Size)
    {
        public override bool ServesDescents => Size == 1;

        public override float Reach(double limit) => owner.Reach(limit, owner.loss.Unit);

        public override void Prepare(TileRuns tiles, Work work) => planes.Rows.Ensure(tiles.Tops(), owner.model.Height, work);

        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            for (ulong rest = run.Alive; rest != 0; rest &= rest - 1)
            {
                int i = BitOperations.TrailingZeroCount(rest);
                promises[i] = bounds[i] =
                    IntervalSums.OfWindow(
                        owner.loss, planes, (run.X + i) * Size, run.Y * Size, owner.bytes.Template, owner.model.Mask, reach);
            }
        }

        protected override double CyclesFor(ulong alive) =>
            BitOperations.PopCount(alive) * Cycles.OfIntervalTile(owner.model.Width, owner.bytes.Template.Height);
    }
}
