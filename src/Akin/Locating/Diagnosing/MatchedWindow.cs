using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Diagnosing;

/// <summary>A window that a forgiving cost matched, and the tests that tell the true thing in a bad state from another thing.</summary>
internal sealed class MatchedWindow : IDisposable
{
    /// <summary>A pixel that is off by more levels than this is an outlier.</summary>
    private const int OutlierLevels = 24;

    /// <summary>No stroke of a label is this thick.</summary>
    private const int Block = 7;

    private readonly TemplateModel model;
    private readonly SamplePlanes seen;

    public MatchedWindow(Picture scene, PreparedTemplate template, Location match, LocateOptions options)
    {
        model = template.ModelOf(CommonFormat.Of(scene, template.Picture, options.Gray), Cost.Auto, MaskRecipe.Of(options));
        Box = new Box((int)Math.Round(match.X), (int)Math.Round(match.Y), model.Width, model.Height);
        seen = SamplePlanes.Load(scene.Crop(Box), model.Samples.Format);
    }

    public Box Box { get; }

    public bool IsLighter => Pixels.Sum(at => Gray(seen, at) - Gray(model.Samples, at)) > 0;

    public bool HasSameGround => Distance(model.Mask.First) < 6;

    private IEnumerable<(int X, int Y)> Pixels => PixelsOf(new Box(0, 0, model.Width, model.Height));

    /// <summary>Whether the ground at the corners is as it was, while the contrast or the colour has faded.</summary>
    public bool IsDimmedOrGreyed()
    {
        double Contrast(SamplePlanes planes) => Pixels.Sum(at => Math.Abs(Gray(planes, at) - Gray(planes, model.Mask.First)));
        double Chroma(SamplePlanes planes) => Pixels.Sum(at => Math.Abs(Level(planes, 0, at) - Level(planes, planes.Channels - 1, at))
            + Math.Abs(Level(planes, 0, at) - Level(planes, planes.Channels / 2, at)));
        (double contrast, double chroma) = (Contrast(seen) / Contrast(model.Samples), Chroma(model.Samples));
        return (HasSameGround && contrast < 0.85)
            || (chroma > 12.0 * model.Mask.Count && Chroma(seen) < 0.4 * Math.Min(1, contrast) * chroma);
    }

    /// <summary>Whether outliers lie all over it, and singly. Those of another word come in strokes.</summary>
    public bool IsSpeckled()
    {
        (int X, int Y)[] outliers = [.. Pixels.Where(IsOutlier)];
        int cells = Pixels.Select(at => (at.X / 8, at.Y / 8)).Distinct().Count();
        double share = outliers.Length / (double)model.Mask.Count;
        return outliers.Select(at => (at.X / 8, at.Y / 8)).Distinct().Count() >= 0.8 * cells
            && outliers.Count(at => model.Mask[at.X, at.Y + 1] && IsOutlier((at.X, at.Y + 1))) < (share + 0.1) * outliers.Length;
    }

    /// <summary>A mask of what lies clear of a cover, or null if solid blocks of outliers are under a twelfth of the template.</summary>
    public Picture? Uncovered()
    {
        // A cover shows in the template's own colour here and there, so it is taken as the box around its solid blocks.
        Box[] blocks = [.. Pixels.Where(at => at.X % 2 == 0 && at.Y % 2 == 0).Select(at => new Box(at.X, at.Y, Block, Block))
            .Where(block => PixelsOf(block).Count(IsOutlier) >= (Block * Block) - 3)];
        if (4 * 12 * blocks.Length < model.Mask.Count)
        {
            return null;
        }

        Box cover = blocks.Aggregate((all, block) => all.Union(block));
        cover = new Box(cover.X - 3, cover.Y - 3, cover.Width + 6, cover.Height + 6);
        byte[] counts = new byte[model.Width * model.Height];
        foreach ((int x, int y) in Pixels.Where(at => !cover.Contains(new Box(at.X, at.Y, 1, 1))))
        {
            counts[(y * model.Width) + x] = byte.MaxValue;
        }

        return 5 * counts.AsSpan().Count(byte.MaxValue) < model.Mask.Count ? null
            : Picture.FromMemory(counts, model.Width, model.Height, PixelLayout.Gray);
    }

    public void Dispose() => seen.Dispose();

    private IEnumerable<(int X, int Y)> PixelsOf(Box box) => Enumerable.Range(0, (int)box.Area)
        .Select(i => (X: box.X + (i % box.Width), Y: box.Y + (i / box.Width))).Where(at => model.Mask[at.X, at.Y]);

    private double Level(SamplePlanes planes, int channel, (int X, int Y) at) => planes[channel, at.X, at.Y] * 255 / model.White;

    private double Gray(SamplePlanes planes, (int X, int Y) at) =>
        (Level(planes, 0, at) + Level(planes, planes.Channels / 2, at) + Level(planes, planes.Channels - 1, at)) / 3;

    private double Distance((int X, int Y) at)
    {
        double distance = 0;
        for (int c = 0; c < seen.Channels; c++)
        {
            distance = Math.Max(distance, Math.Abs(Level(seen, c, at) - Level(model.Samples, c, at)));
        }

        return distance;
    }

    private bool IsOutlier((int X, int Y) at) => Distance(at) > OutlierLevels;
}
