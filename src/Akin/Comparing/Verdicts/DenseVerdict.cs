using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>What a verdict lets pass.</summary>
/// <param name="Tolerance">In levels.</param>
/// <param name="AnyRenderer">Whether to excuse what <see cref="OtherRenderer"/> does.</param>
/// <param name="Enough">With more changed pixels than this, the caller wants to know only that.</param>
internal readonly record struct VerdictRule(double Tolerance, bool AnyRenderer, long Enough = long.MaxValue);

/// <summary>
/// Finds the pixels that visibly changed. <see cref="TileJudge"/> sees what no anti-aliasing could do. <see cref="RecoloredStrokes"/> and
/// <see cref="LoneMarks"/> see what it could do to each pixel, but not to all of them together.
/// </summary>
internal static class DenseVerdict
{
    /// <summary>Writes the changes into a map, in the pair's own coordinates.</summary>
    public static void Mark(PixelPair pair, UnequalCells unequal, VerdictRule rule, ChangeMap changes, Work work)
    {
        double tolerance = rule.Tolerance;
        if (tolerance > 0 && unequal.Any)
        {
            var frame = new FrameEdges(pair, (int)tolerance);
            MarkWindows(pair, frame, unequal, (byte)tolerance, changes, work);
            using var swings = Swings.Of(pair, frame, unequal, work);
            RecoloredStrokes.Mark(pair, frame, swings, (byte)tolerance, changes, work);
            List<LonePixel[]> lone = LoneMarks.Find(pair, frame, swings, (byte)tolerance, work);
            LoneMarks.Mark(lone, changes);
            if (rule.AnyRenderer)
            {
                long marks = changes.Count(pair.Bounds);
                OtherRenderer.Excuse(pair, (float)tolerance, changes, rule.Enough, work);

                // Seeking equal text may read the whole picture, so it waits until it can matter.
                long standing = changes.Count(pair.Bounds);
                if (standing < marks && standing <= rule.Enough && SameRenderer.IsEvident(pair, unequal, lone, marks))
                {
                    changes.Clear();
                    Mark(pair, unequal, rule with { AnyRenderer = false }, changes, work);
                    return;
                }
            }
        }

        if (tolerance == 0 || pair.Expected.SampleType == SampleType.Float32 || pair.Actual.SampleType == SampleType.Float32)
        {
            work.Bands(pair.Height, TileJudge.MaxHeight, (top, bottom) => ExactSamples.Mark(pair, top, bottom, tolerance, changes));
        }
    }

    public static void MarkWindows(PixelPair pair, FrameEdges frame, UnequalCells unequal, byte tolerance, ChangeMap changes, Work work) =>
        work.Bands(pair.Height, TileJudge.MaxHeight, (top, bottom) =>
        {
            using var memory = new Scratch<byte>(TileJudge.MemoryBytes);
            for (int x = 0; x < pair.Width; x += TileJudge.MaxWidth)
            {
                Box tile = unequal.Trim(new Box(x, top, Math.Min(TileJudge.MaxWidth, pair.Width - x), bottom - top));
                if (!tile.IsEmpty)
                {
                    Lanes.Run(new TileJudge(pair, frame, tile, tolerance, memory, changes));
                }
            }
        });
}
