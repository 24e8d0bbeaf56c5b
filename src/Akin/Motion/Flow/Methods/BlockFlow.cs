using Akin.Matching;

namespace Akin.Motion;

/// <summary>Flow from the window of least cost among all vectors within the radius.</summary>
internal static class BlockFlow
{
    private const int DefaultRadius = 16;

    public static FlowResult Match(FlowJob job)
    {
        FlowOptions options = job.Options;
        int radius = options.Radius ?? DefaultRadius, radiusX = Math.Min(radius, job.Width - 1), radiusY = Math.Min(radius, job.Height - 1);
        if (((2L * radiusX) + 1) * ((2L * radiusY) + 1) > AggregationJob.NoPlace)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"Block matching takes a radius of at most {PixelOffset.MaxRadius}, not {radius}. The method auto has no limit."));
        }

        var search = new DenseSearch(job.First, job.Second, PixelOffset.Within(radiusX, radiusY), new DenseOptions
        {
            Cost = options.Cost,
            Window = options.Window,
            Subpixel = options.Subpixel,
            HeuristicTiles = options.HeuristicTiles,
        });
        MatchMaps NewMaps() => new(MatchMaps.NewMap(job.First)) { Dy = MatchMaps.NewMap(job.First), Missing = 0 };
        static FlowField Field(MatchMaps maps) => new(maps.Dx, maps.Dy!);
        (MatchMaps forward, MatchMaps? reverse) = (NewMaps(), options.Raw ? null : NewMaps());
        search.Run(forward, reverse, job.Work.Stage(0, options.Raw ? 1 : 0.7));
        return reverse is null
            ? new FlowResult(Field(forward))
            : FlowFinisher.Finish(job, Field(forward), Field(reverse), job.Work.Stage(0.7, 1));
    }
}
