using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>Stereo from the window of least cost along the row.</summary>
internal static class BlockMethod
{
    public static StereoMaps Match(StereoJob job) => job.Options.Raw ? Raw(job) : Finished(job);

    private static StereoMaps Raw(StereoJob job)
    {
        float missing = Fallback(job);
        var left = new MatchMaps(NewMap(job)) { Sign = -1, Missing = missing, Costs = job.Options.WithCosts ? NewMap(job) : null };
        MatchMaps? right = job.Options.WithRight ? new(NewMap(job)) { Missing = missing } : null;
        Search(job, rightView: false, fits: false).Run(left, right, job.Work);
        return new StereoMaps(left.Dx) { Right = right?.Dx, Costs = left.Costs };
    }

    private static StereoMaps Finished(StereoJob job)
    {
        (StereoOptions options, Work work) = (job.Options, job.Work);
        bool fits = options.Subpixel == 1;
        using Plane<float> left = Finisher.NewMap(job.Width, job.Height), right = Finisher.NewMap(job.Width, job.Height);
        var maps = new MatchMaps(left.AsPicture())
        {
            Sign = -1,
            Costs = options.WithCosts ? NewMap(job) : null,
            Sharpness = options.WithConfidence && fits ? NewMap(job) : null,
        };
        Search(job, rightView: false, fits).Run(maps, new MatchMaps(right.AsPicture()), work.Stage(0, options.WithRight ? 0.5 : 1));
        using Plane<byte> gray = Gray(job.Left, work);
        (Picture disparity, Picture? reasons) =
            Finisher.Finish(left, right, gray, options.KeepHoles, withReasons: true, work, Fallback(job));
        return new StereoMaps(disparity)
        {
            Reasons = reasons,
            Costs = maps.Costs,
            Confidence = options.WithConfidence ? ZeroHoles(maps.Sharpness ?? Sharpness(job), reasons!) : null,
            Right = options.WithRight ? FinishedRight(job, fits, left, right) : null,
        };
    }

    /// <summary>The same steps with the views' roles exchanged, in the left view's planes.</summary>
    private static Picture FinishedRight(StereoJob job, bool fits, Plane<float> left, Plane<float> right)
    {
        Search(job, rightView: true, fits)
            .Run(new MatchMaps(right.AsPicture()), new MatchMaps(left.AsPicture()) { Sign = -1 }, job.Work.Stage(0.5, 1));
        return Finisher.FinishRight(right, left, job.Options.KeepHoles, job.Work, Fallback(job));
    }

    /// <summary>The disparities in rising order, so that of equal costs the farthest wins.</summary>
    private static DenseSearch Search(StereoJob job, bool rightView, bool fits)
    {
        PixelOffset[] offsets = [.. Enumerable.Range(job.Range.Min, job.Range.Count).Select(d => new PixelOffset(rightView ? d : -d, 0))];
        var options = new DenseOptions
        {
            Cost = job.Options.Cost,
            Window = job.Options.Window,
            Prefilter = job.Options.Prefilter ?? Prefilter.None,
            Subpixel = fits ? 1 : job.Options.Subpixel,
            HeuristicTiles = job.Options.HeuristicTiles,
        };
        return new DenseSearch(rightView ? job.Right : job.Left, rightView ? job.Left : job.Right, offsets, options) { Fits = fits };
    }

    /// <summary>A search of its own, since a search in steps of less than a pixel makes no fit.</summary>
    private static Picture Sharpness(StereoJob job)
    {
        using Plane<float> left = new(job.Width, job.Height), right = new(job.Width, job.Height);
        var maps = new MatchMaps(left.AsPicture()) { Sharpness = NewMap(job) };
        Search(job, rightView: false, fits: true).Run(maps, new MatchMaps(right.AsPicture()), job.Work.Stage(1, 1));
        return maps.Sharpness;
    }

    private static Picture ZeroHoles(Picture confidence, Picture reasons)
    {
        for (int y = 0; y < confidence.Height; y++)
        {
            Span<float> row = confidence.WritableRow<float>(y);
            ReadOnlySpan<byte> holes = reasons.Row<byte>(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = holes[x] == 0 ? row[x] : 0;
            }
        }

        return confidence;
    }

    private static Plane<byte> Gray(Picture picture, Work work)
    {
        if (picture.SampleType == SampleType.UInt8)
        {
            return Planes.From<byte>(picture, Channel.Luma, work, border: 2);
        }

        using Plane<float> luma = Planes.From<float>(picture, Channel.Luma, work, border: 2);
        return ByteStretch.Of(luma, luma).Apply(luma, work);
    }

    /// <summary>For a pixel with no match: the disparity that comes nearest to keeping it inside the other view.</summary>
    private static float Fallback(StereoJob job) => Math.Clamp(0, job.Range.Min, job.Range.Max);

    private static Picture NewMap(StereoJob job) => MatchMaps.NewMap(job.Left);
}
