using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Bounds for the quadratic costs, from the scene's block pyramid alone. Each of those costs grows with the distance from the
/// template to the window, or to its best scaled or brightened copy. Leaving out the edge, keeping only block means and the length
/// of the details, and allowing for the phase can each only shorten that distance.
/// </summary>
internal sealed unsafe class BlockBounds : TileBounds
{
    public BlockBounds(TemplateModel model, BlockPyramid pyramid, int topLevel) =>
        Levels = [.. Enumerable.Range(0, topLevel).Select(i => new Level(model, pyramid, topLevel - i))];

    public override double ShareOfSweep => 0.6;

    /// <summary>The coarsest level at which enough of the template is left to tell places apart, or 0.</summary>
    public static int TopLevel(TemplateModel model, Box positions)
    {
        for (int level = BlockPyramid.Levels; level > 0; level--)
        {
            int columns = (model.Width >> level) - 1, rows = (model.Height >> level) - 1, blocks = 0;
            for (int i = 0; columns > 0 && i < columns * rows; i++)
            {
                blocks += TemplateBlocks.IsUsable(model, level, i % columns, i / columns) ? 1 : 0;
            }

            double share = ((long)blocks << (2 * level)) / (double)model.Mask.Count;
            // A few blocks tell places apart by their colour, but not by their pattern alone.
            int enough = level == 1 ? 4 : model.IgnoresGain || model.IgnoresBrightness ? 25 : 9;
            if (blocks >= enough && share >= (level == 1 ? 0.3 : 0.5) && 1 << level <= Math.Max(positions.Width, positions.Height))
            {
                return level;
            }
        }

        return 0;
    }

    public override void Dispose() => Array.ForEach(Levels, level => ((Level)level).Dispose());

    private sealed class Level(TemplateModel model, BlockPyramid pyramid, int level) : TileLevel(1 << level), IDisposable
    {
        private readonly Lock building = new();
        private readonly int columns = (model.Width >> level) - 1, rows = (model.Height >> level) - 1;
        private BlockSums? sums;
        private BlockDistance distance;

        private static int TilesPerGroup => BlockSums.VectorsPerGroup * Lanes.Bytes / sizeof(float);

        public override bool ServesDescents => level > 1;

        private double CyclesPerGroup => Cycles.OfBlockGroup(BlockSums.VectorsPerGroup, columns, rows, model.Channels);

        private double CyclesPerTile => Cycles.OfBlockTile(columns, rows, model.Channels);

        public override float Reach(double limit) => RoundedUp(BlockDistance.Reach(model, limit));

        public override void Prepare(TileRuns tiles, Work work)
        {
            Sums();
            if (level == 1)
            {
                pyramid.FinestLevel.Ensure(tiles.Tops(), model.Height, work);
            }
        }

        public override void Bound(TileRun run, float reach, float* bounds, float* promises)
        {
            BlockSums blockSums = Volatile.Read(ref sums) ?? Sums();
            BlockSums.OfRun totals;
            ulong group = ulong.MaxValue >> (TileRun.Length - TilesPerGroup), single = 0;
            for (int first = 0; first < TileRun.Length; first += TilesPerGroup)
            {
                ulong alive = run.Alive & (group << first);
                if (BitOperations.PopCount(alive) * CyclesPerTile > CyclesPerGroup)
                {
                    blockSums.OfGroup(run, first, &totals);
                }
                else
                {
                    single |= alive;
                }
            }

            blockSums.OfTiles(run with { Alive = single }, &totals);
            distance.Bound(run.Alive, &totals, bounds, promises);
        }

        public void Dispose() => sums?.Dispose();

        protected override double CyclesFor(ulong alive) => Cycles.OfBlockRun(
            Math.Min(BitOperations.PopCount(alive) * CyclesPerTile, CyclesPerGroup * TileRun.Length / TilesPerGroup),
            (long)columns * rows * model.Channels);

        private BlockSums Sums()
        {
            lock (building)
            {
                if (sums is null)
                {
                    TemplateBlocks blocks = model.BlocksAt(level);
                    distance = new BlockDistance(model, blocks, pyramid.Samples.FloatMagnitude);
                    Volatile.Write(ref sums, new BlockSums(blocks, pyramid, level, model.IgnoresBrightness));
                }

                return sums;
            }
        }
    }
}
