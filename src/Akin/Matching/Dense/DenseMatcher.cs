using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>Matches the window around every pixel over any set of offsets, in a time that does not depend on the window's size.</summary>
public static class DenseMatcher
{
    /// <summary>
    /// Finds for each pixel (x, y) of the first picture the offset whose window at (x + dx, y + dy) in the second costs least.
    /// Of equal costs, the earlier offset wins. A window's centre stays inside the picture, and past the edge the nearest pixel counts.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The pictures differ in size or hold NaN, there are no offsets or more than 65,535, or an option is out of range.
    /// </exception>
    public static DenseResult Match(
        Picture first, Picture second, IEnumerable<PixelOffset> offsets, DenseOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        ArgumentNullException.ThrowIfNull(offsets);
        options ??= new DenseOptions();
        first.RequireSameSize("first picture", second, "second");
        first.RequireFinite("first picture");
        second.RequireFinite("second picture");
        bool Overlaps(PixelOffset offset) => Math.Abs((long)offset.Dx) < first.Width && Math.Abs((long)offset.Dy) < first.Height;
        PixelOffset[] usable = [.. offsets.Where(Overlaps).Distinct().Take(AggregationJob.NoPlace + 1)];
        if (usable.Length == 0)
        {
            throw new ArgumentException(
                $"At none of the offsets do the {first.SizeText} pictures overlap. Give at least one shorter offset.");
        }

        Work work = Work.Of(options, cancellationToken);
        var search = new DenseSearch(first, second, usable, options);
        MatchMaps NewMaps() => new(MatchMaps.NewMap(first)) { Dy = MatchMaps.NewMap(first), Costs = MatchMaps.NewMap(first) };
        (MatchMaps forward, MatchMaps? reverse) = (NewMaps(), options.WithReverse ? NewMaps() : null);
        search.Run(forward, reverse, work);
        return new DenseResult(forward, reverse);
    }
}
