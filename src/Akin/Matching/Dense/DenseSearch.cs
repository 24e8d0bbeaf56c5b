using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// One dense search, from pictures to maps: a pass over the whole offsets (Algorithm 3), and one more for each fraction of a pixel and
/// each direction (Algorithm 4). The picture that is searched is the one shifted, so every result belongs to a whole pixel.
/// </summary>
internal sealed class DenseSearch
{
    private const int MaxSubpixel = 16;

    private readonly Picture first, second;
    private readonly PixelOffset[] offsets;
    private readonly DenseOptions options;
    private readonly CommonFormat format;
    private readonly WindowSize window;

    /// <summary>Checks the options. The pictures are finite and of one size, and each offset, given once, makes them overlap.</summary>
    public DenseSearch(Picture first, Picture second, PixelOffset[] offsets, DenseOptions options)
    {
        Cost.RequireWindowSum(options.Cost);
        (this.first, this.second, this.offsets, this.options) = (first, second, offsets, options);
        format = CommonFormat.Of(first, second, gray: Kind == CostKind.Auto);
        window = WindowSize.Resolve(options.Window, Kind == CostKind.Auto ? 7 : 9, first.Width, first.Height);
        FormattableString? fault =
            options.Subpixel is < 1 or > MaxSubpixel ? $"The subpixel steps must be from 1 to {MaxSubpixel}, not {options.Subpixel}."
            : !Enum.IsDefined(options.Prefilter) ? $"{options.Prefilter} is not a prefilter."
            : offsets.Length > AggregationJob.NoPlace
                ? $"Block matching tries at most {AggregationJob.NoPlace} offsets. Give a smaller range or radius."
            : Kind == CostKind.Power && options.Cost.Parameter > WindowCost.MaxExponent
                ? $"For dense matching the exponent must be at most {WindowCost.MaxExponent}, not {options.Cost.Parameter}."
            : (FormattableString?)null;
        if (fault is not null)
        {
            throw new ArgumentException(FormattableString.Invariant(fault));
        }

        Tiling.RequireRoom(first.Bounds, offsets, window, format.Channels * (HasIntervals ? 3 : 2));
    }

    /// <summary>Fits between the whole offsets, which must step along a row. It needs reverse maps.</summary>
    public bool Fits { get; init; }

    private CostKind Kind => options.Cost.Kind;

    private bool HasIntervals => Kind is >= CostKind.BtSad and <= CostKind.Bt2dSsd;

    public void Run(MatchMaps forward, MatchMaps? reverse, Work work)
    {
        (PixelOffset[] Offsets, double X, double Y)[] fractions = [.. Fractions()];
        if (fractions.Length > 0)
        {
            forward = forward with { Costs = forward.Costs ?? MatchMaps.NewMap(first) };
            reverse = reverse is null ? null : reverse with { Costs = reverse.Costs ?? MatchMaps.NewMap(first) };
        }

        int passes = 1 + (fractions.Length * (reverse is null ? 1 : 2)), done = 0;
        Work NextStage() => work.Stage((double)done / passes, (double)++done / passes);
        (Samples, Samples) pair = ReadPair(work);
        using Samples u = pair.Item1, v = pair.Item2;
        Stretch stretch = Kind != CostKind.Auto || (format.SampleType == SampleType.UInt8 && options.Prefilter == Prefilter.None)
            ? new Stretch(0, 1)
            : Contrast.OfRange(u.Floats[0], v.Floats[0]);
        using PictureFeatures a = new(u, Kind, stretch, work), b = new(v, Kind, stretch, work);
        CoarseRanges? ranges = options.HeuristicTiles ? CoarseRanges.Find(first, second, offsets, work) : null;
        Aggregate((a, b), new(offsets, default), ranges?.Forward, forward, reverse, NextStage());
        foreach ((PixelOffset[] between, double x, double y) in fractions)
        {
            using (Samples shifted = SampleFilters.Shift(v, x, y, work))
            using (PictureFeatures features = new(shifted, Kind, stretch, work))
            {
                Aggregate((a, features), new(between, (x, y)), ranges?.Forward, forward, null, NextStage());
            }

            if (reverse is not null)
            {
                using Samples shifted = SampleFilters.Shift(u, -x, -y, work);
                using PictureFeatures features = new(shifted, Kind, stretch, work);
                PixelOffset[] back = [.. between.Select(offset => new PixelOffset(-offset.Dx, -offset.Dy))];
                Aggregate((b, features), new(back, (-x, -y)), ranges?.Reverse, reverse, null, NextStage());
            }
        }
    }

    /// <summary>Each fraction of a pixel, with the offsets from which it stays between offsets of the set.</summary>
    private IEnumerable<(PixelOffset[] Offsets, double X, double Y)> Fractions()
    {
        int steps = options.Subpixel;
        HashSet<PixelOffset> set = steps > 1 ? [.. offsets] : [];
        for (int i = 1; i < steps * steps; i++)
        {
            int right = Math.Sign(i % steps), down = Math.Sign(i / steps);
            PixelOffset[] between = [.. offsets.Where(o => set.Contains(new(o.Dx + right, o.Dy))
                && set.Contains(new(o.Dx, o.Dy + down)) && set.Contains(new(o.Dx + right, o.Dy + down)))];
            if (between.Length > 0)
            {
                yield return (between, (double)(i % steps) / steps, (double)(i / steps) / steps);
            }
        }
    }

    private (Samples, Samples) ReadPair(Work work)
    {
        bool asFloats = HasIntervals || options.Subpixel > 1 || options.Prefilter != Prefilter.None;
        (Samples u, Samples v) = (Samples.Read(first, format, asFloats, work), Samples.Read(second, format, asFloats, work));
        SampleRange range = u.Range.Union(v.Range);
        if (range.Peak > 1e15)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"A sample of {range.Peak:G3} is too large for dense matching, which takes up to 1e15. Scale the pictures down."));
        }

        if (options.Prefilter == Prefilter.None)
        {
            return (u, v);
        }

        using (u)
        using (v)
        {
            double span = format.SampleType == SampleType.UInt8 ? 255 : range.Span;
            return (SampleFilters.Apply(options.Prefilter, u, span, work), SampleFilters.Apply(options.Prefilter, v, span, work));
        }
    }

    private void Aggregate(
        (PictureFeatures, PictureFeatures) pair, ShiftedOffsets tried, TileRange[]? ranges,
        MatchMaps forward, MatchMaps? reverse, Work work)
    {
        ((PictureFeatures a, PictureFeatures b), (PixelOffset[] list, (double, double) shift)) = (pair, tried);
        double fullScale = options.Prefilter is Prefilter.Rank or Prefilter.SoftRank ? 255 : format.SampleType.FullScale();
        var cost = WindowCost.Of(options.Cost, a.Range.Union(b.Range), window, format.Channels, fullScale, list);
        var job = new AggregationJob(a, b, first.Bounds, window, list)
        {
            Tiles = ranges is null
                ? Tiling.Whole(first.Bounds, list, window, cost.TileWidth(list.Length, window), work.Threads)
                : [.. ranges.Select(range => range.ToTile(list))],
            Forward = new MatchWriter(forward, list, shift, reversed: false, cost.Scale),
            Reverse = reverse is null ? null : new MatchWriter(reverse, list, shift, reversed: true, cost.Scale),
            Fits = Fits && shift == default,
        };
        cost.Aggregate(job, work);
    }

    /// <summary>Whole offsets, and the fraction of a pixel that is added to each.</summary>
    private readonly record struct ShiftedOffsets(PixelOffset[] Whole, (double X, double Y) Shift);
}
