using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Finds the pixels that visibly changed. <see cref="TileJudge"/> sees what no anti-aliasing could do. <see cref="RecoloredStrokes"/> and
/// <see cref="LoneMarks"/> see what it could do to each pixel, but not to all of them together.
/// </summary>
internal static class DenseVerdict
{
    /// <summary>Writes the changes into a map, in the pair's own coordinates.</summary>
    public static void Mark(PixelPair pair, UnequalCells unequal, double tolerance, ChangeMap changes, Work work)
    {
        if (tolerance > 0 && unequal.Any)
        {
            var frame = new FrameEdges(pair, (int)tolerance);
            MarkWindows(pair, frame, unequal, (byte)tolerance, changes, work);
            using var swings = Swings.Of(pair, frame, unequal, work);
            RecoloredStrokes.Mark(pair, frame, swings, (byte)tolerance, changes, work);
            LoneMarks.Mark(pair, frame, swings, (byte)tolerance, changes, work);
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
