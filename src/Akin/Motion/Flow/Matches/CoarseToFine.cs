using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Matches the cells of each picture in the other, on a pyramid (after Hu, Song and Li, 2016). The top level is so small that the
/// search covers all of it, so no radius is needed.
/// </summary>
internal static class CoarseToFine
{
    /// <summary>On every level, a cell is 4 x 4 pixels. So the grid of cells is the level after next.</summary>
    public const int CellBits = 2;

    private const int TopSide = 48, TrialPasses = 3, TrialPixels = 125_000;

    /// <summary>A patch bears a zoom of about 1.2 either way, so trials at this one and at its inverse reach from 0.6 to 1.7.</summary>
    private const float TrialZoom = 1.45f;

    public static int LevelsFor(int width, int height)
    {
        int levels = CellBits + 1;
        while (Math.Max(width, height) >> (levels - 1) > TopSide)
        {
            levels++;
        }

        return levels;
    }

    /// <summary>The matches from the first picture and those from the second, in whole pixels of the finest level asked for.</summary>
    public static MatchPair Match(FlowFrames frames, int? radius, Work work, int finest = 0, bool isHasty = false)
    {
        MatchPair? coarser = null;
        for (int level = frames.Levels - 1; level >= finest; level--)
        {
            using MatchPair? parents = coarser;
            Plane<ushort> first = frames.First.Gradients(level, work), second = frames.Second.Gradients(level, work);
            int reach = (int)Math.Min(((radius ?? int.MaxValue) + (1L << level) - 1) >> level, Math.Max(first.Width, first.Height));
            using var search = new LevelSearch(first, second, reach, work);
            Effort effort = EffortOf(level - finest, isTop: parents is null, isHasty);
            coarser = search.Run(parents, effort, triesZooms: effort.TriesHard && (long)first.Width * first.Height <= TrialPixels);
            work.Report(Math.Pow(0.3, level - finest));
        }

        return coarser!;
    }

    /// <summary>The small levels cost little, so they search at random too, and for longer.</summary>
    private static Effort EffortOf(int aboveFinest, bool isTop, bool isHasty) => (aboveFinest, isHasty) switch
    {
        _ when isTop => new(Passes: 8, RandomPasses: 8, Regrowths: 0),
        (0, false) => new(Passes: 2, RandomPasses: 0, Regrowths: 1) { Settles = true },
        (1, false) => new(Passes: 3, RandomPasses: 0, Regrowths: 1) { Settles = true, TriesHard = true },
        (_, false) => new(Passes: 4, RandomPasses: 4, Regrowths: 3) { TriesHard = true },
        (0 or 1, true) => new(Passes: 2, RandomPasses: 0, Regrowths: 0) { Settles = true },
        (_, true) => new(Passes: 2, RandomPasses: 2, Regrowths: 1),
    };

    /// <summary>A search that tries hard looks for small, fast things by their hashes, and for things that grow or shrink.</summary>
    private readonly record struct Effort(int Passes, int RandomPasses, int Regrowths, bool Settles = false, bool TriesHard = false);

    /// <summary>Both directions of one level.</summary>
    private sealed class LevelSearch : IDisposable
    {
        private readonly MatchPair pair;
        private readonly CellPatches[] patches;
        private readonly int reach;
        private readonly Work work;

        public LevelSearch(Plane<ushort> first, Plane<ushort> second, int reach, Work work)
        {
            (pair, this.reach, this.work) = (new MatchPair(first.Width, first.Height, CellBits), reach, work);
            patches = [new(first, second, pair.Forward), new(second, first, pair.Backward)];
        }

        /// <summary>The caller takes over the matches.</summary>
        public MatchPair Run(MatchPair? parents, Effort effort, bool triesZooms)
        {
            var start = new CellPass(reach, Number: -1) { Settles = effort.Settles };
            if (parents is null)
            {
                Pass(_ => start);
            }
            else
            {
                PassWithTiles(parents, tiles => start with { Parents = tiles });
            }

            for (int number = 0; number < effort.Passes; number++)
            {
                var pass = new CellPass(reach, number) { IsRandom = number < effort.RandomPasses };
                StrayIndex[] strays = number == 1 && effort.TriesHard ? new StrayIndex[2] : [];
                work.For(strays.Length, side => strays[side] = new StrayIndex(patches[side].From, pair[side], pair[1 - side]));
                Pass(side => strays.Length == 0 ? pass : pass with { Strays = (strays[side], strays[1 - side]) });
                Array.ForEach(strays, index => index.Dispose());
            }

            if (triesZooms)
            {
                TryZoom(TrialZoom);
                TryZoom(1 / TrialZoom);
            }

            for (int round = 0; round < effort.Regrowths; round++)
            {
                work.For(2, side => patches[side].MarkEvidence());
                PassWithTiles(pair, tiles => new CellPass(reach, 0) { Regrown = tiles });
                Pass(_ => new CellPass(reach, effort.Passes + round));
            }

            work.For(2, side => patches[side].MarkEvidence());
            return pair;
        }

        public void Dispose() => Array.ForEach(patches, one => one.Dispose());

        /// <summary>
        /// A thing that grows by a third has too few upright matches to show its slopes. So the cells without trust search again as if
        /// they had grown, and those of the other picture as if they had shrunk. What passes the check there is kept.
        /// </summary>
        private void TryZoom(float zoom)
        {
            using var trial = new LevelSearch(patches[0].From, patches[0].To, reach, work);
            using MatchPair matches = trial.pair;
            Plane<float>[] before = Agreed();
            Slopes[] slopes = [Slopes.Of(zoom - 1, 0, 0, zoom - 1), Slopes.Of((1 / zoom) - 1, 0, 0, (1 / zoom) - 1)];
            trial.Pass(side => new CellPass(reach, Number: -1) { Trial = (pair[side], before[side], slopes[side]) });
            for (int number = 0; number < TrialPasses; number++)
            {
                trial.Pass(_ => new CellPass(reach, number));
            }

            Plane<float>[] after = trial.Agreed();
            work.For(2, side => patches[side].Adopt(trial.patches[side], after[side]));
            Array.ForEach([.. before, .. after], trust => trust.Dispose());
        }

        private Plane<float>[] Agreed()
        {
            var trust = new Plane<float>[2];
            work.For(2, side =>
            {
                patches[side].MarkEvidence();
                trust[side] = MatchCheck.Agreed(pair[side], pair[1 - side], steps: 1, work.Serial);
            });
            return trust;
        }

        private void Pass(Func<int, CellPass> passOf) =>
            pair.ForBands(work, (side, top, bottom) => Lanes.Run(new Searcher(patches[side], passOf(side), top, bottom)));

        private void PassWithTiles(MatchPair fitted, Func<MotionTiles, CellPass> passOf)
        {
            var tiles = new MotionTiles[2];
            Work half = work with { Threads = (work.Threads + 1) / 2 };
            work.For(2, side =>
                tiles[side] = new(fitted[side], MatchCheck.Agreed(fitted[side], fitted[1 - side], steps: 1, half, isLenient: true), half));
            Pass(side => passOf(tiles[side]));
            Array.ForEach(tiles, one => one.Dispose());
        }
    }

    private readonly struct Searcher(CellPatches patches, CellPass pass, int top, int bottom) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged => new CellSearch<L, V>(patches, pass).Run(top, bottom);
    }
}
