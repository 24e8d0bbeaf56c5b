using System.Diagnostics;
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
    public BlockBounds(TemplateModel model, SceneChunk chunk, int topLevel, Work work)
    {
        if (topLevel == 1 && RollingBlockSums.Takes(model))
        {
            Levels = [new RollingLevel(model, chunk.Samples(work))];
            return;
        }

        BlockPyramid pyramid = chunk.Pyramid(work);
        Levels = [.. Enumerable.Range(0, topLevel).Select(i => new Level(model, pyramid, topLevel - i))];
    }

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

    public override void Dispose() => Array.ForEach(Levels, level => ((IDisposable)level).Dispose());

    /// <summary>The only level of a small template. All its tiles live, so neighbours can share their sums.</summary>
    private sealed class RollingLevel : TileLevel, IDisposable
    {
        // The sums of a piece stay in the first-level cache, and a band is many templates tall.
        private const int RunsInPiece = 4, BandRows = 64;

        private readonly TemplateModel model;
        private readonly RollingBlockSums sums;
        private readonly BlockDistance distance;

        public RollingLevel(TemplateModel model, SamplePlanes scene)
            : base(2)
        {
            (this.model, sums) = (model, new RollingBlockSums(model, scene));
            distance = new BlockDistance(model, model.BlocksAt(1), sceneMagnitude: 0, sums.Error);
        }

        public override bool ServesDescents => false;

        public override float Reach(double limit) => RoundedUp(BlockDistance.Reach(model, limit));

        public override void Bound(TileRun run, float reach, float* bounds, float* promises) =>
            sums.Sum(new Box(run.X, run.Y, BitOperations.Log2(run.Alive) + 1, 1), (_, _, totals) =>
                distance.Bound(run.Alive, totals, bounds, promises));

        public override void Bound(TileRuns tiles, float reach, float* values, int batch, Work work)
        {
            Debug.Assert(tiles.AreAll);
            const int PieceWidth = RunsInPiece * TileRun.Length;
            var all = new Box(0, 0, tiles.Grid.Columns, tiles.Grid.Rows);
            int runsAcross = tiles.Count / all.Height, pieces = (all.Width + PieceWidth - 1) / PieceWidth;
            work.For(pieces * ((all.Height + BandRows - 1) / BandRows), piece =>
                sums.Sum(new Box(piece % pieces * PieceWidth, piece / pieces * BandRows, PieceWidth, BandRows).Intersect(all), Take));

            void Take(int x, int y, BlockSums.OfRun* totals)
            {
                int i = (y * runsAcross) + (x / TileRun.Length);
                float* bounds = values + ((long)i * TileRun.Length), promises = stackalloc float[TileRun.Length];
                distance.Bound(tiles[i].Alive, totals, bounds, promises);
                tiles[i].Update(bounds, promises, reach);
            }
        }

        public override double CyclesFor(TileRuns tiles) => tiles.Count * CyclesFor(ulong.MaxValue);

        public void Dispose() => sums.Dispose();

        protected override double CyclesFor(ulong alive) =>
            Cycles.OfRollingBlockRun(TileRun.Length, (model.Width / 2) - 1, (model.Height / 2) - 1, model.Channels);
    }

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
