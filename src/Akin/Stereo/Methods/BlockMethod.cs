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
        var maps = new MatchMaps(left.AsPicture()) { Sign = -1, Costs = options.WithCosts ? NewMap(job) : null };
        Search(job, rightView: false, fits).Run(maps, new MatchMaps(right.AsPicture()), work.Stage(0, options.WithRight ? 0.5 : 1));
        using Plane<byte> gray = Gray(job.Left, work), rightGray = Gray(job.Right, work);
        using Plane<byte> own = CensusFeatures.GradientOf(gray, work), other = CensusFeatures.GradientOf(rightGray, work);
        (Picture disparity, Picture? reasons) =
            Finisher.Finish(left, right, gray, options.KeepHoles, withReasons: true, work, Fallback(job), (own, other));
        return new StereoMaps(disparity)
        {
            Reasons = reasons,
            Costs = maps.Costs,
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
            Subpixel = job.Options.Subpixel,
            HeuristicTiles = job.Options.HeuristicTiles,
        };
        return new DenseSearch(rightView ? job.Right : job.Left, rightView ? job.Left : job.Right, offsets, options) { Fits = fits };
    }

    private static Plane<byte> Gray(Picture picture, Work work)
    {
        if (picture.SampleType == SampleType.UInt8)
        {
            return Planes.From<byte>(picture, Channel.Luma, work, border: 2);
        }

        using Plane<float> luma = Planes.From<float>(picture, Channel.Luma, work, border: 2);
        return Contrast.OfRange(luma, luma).ToBytes(luma, work);
    }

    /// <summary>For a pixel with no match: the disparity that comes nearest to keeping it inside the other view.</summary>
    private static float Fallback(StereoJob job) => Math.Clamp(0, job.Range.Min, job.Range.Max);

    private static Picture NewMap(StereoJob job) => MatchMaps.NewMap(job.Left);
}
