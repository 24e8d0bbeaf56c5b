using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Diagnosing;

/// <summary>Points to the few places worth a full search, from reduced luma.</summary>
internal sealed class RoughSearch(Picture scene, Box region, Work work) : IDisposable
{
    private const int LeastSide = 10, LeastArea = 400, Few = 4;

    private readonly Pyramid<byte> levels = new(Planes.From<byte>(scene.Crop(region), Channel.Luma, work), HalvingFilter.Binomial);

    /// <summary>
    /// Boxes of the scene. It is the whole region for a template that is too small to reduce, or has a mask or deep samples.
    /// </summary>
    public IEnumerable<Box> Places(Picture template, LocateOptions options, double minScore)
    {
        int level = 0;
        (int side, long area) = (Math.Min(template.Width, template.Height), template.Bounds.Area);
        while (side >> (level + 1) >= LeastSide && area >> (2 * (level + 1)) >= LeastArea)
        {
            level++;
        }

        if (level == 0 || options.Mask is not null || options.Ignore.Count > 0 || options.MaskColor is not null
            || CommonFormat.Of(scene, template).SampleType != SampleType.UInt8 || !IsOpaque(template))
        {
            return [region];
        }

        using var small = new Pyramid<byte>(Planes.From<byte>(template, Channel.Luma, work), HalvingFilter.Binomial);
        var rough = new LocateOptions { Cost = options.Cost, MinScore = minScore, Top = Few, Threads = work.Threads };
        int margin = 2 << level;
        return [.. Locator.Locate(levels.At(level, work).AsPicture(), small[level].AsPicture(), rough, work.Cancellation).Matches
            .Select(at => new Box(
                region.X + ((int)at.X << level) - margin, region.Y + ((int)at.Y << level) - margin,
                template.Width + (2 * margin), template.Height + (2 * margin)).Intersect(region))];
    }

    public void Dispose() => levels.Dispose();

    private bool IsOpaque(Picture template)
    {
        using Plane<byte>? alpha = template.HasAlpha ? Masks.FromAlpha(template, work) : null;
        return alpha is null || Enumerable.Range(0, alpha.Height).All(y => !alpha.RowSpan(y).Contains((byte)0));
    }
}
