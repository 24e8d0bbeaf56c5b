using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>
/// Semi-global matching in rounds. Each round's map gives the next the local planes of the scene and the colours that the right camera
/// sees, so plain slanted surfaces settle on their planes and edges on the pixel.
/// </summary>
internal static class BestMethod
{
    /// <summary>At about 90 bytes a pixel, this is 1.6 GB.</summary>
    private const long MaxPixels = 18_000_000;

    private const int GuidedRounds = 2;

    /// <summary>Planes are better fitted to few pixels than to doubtful ones.</summary>
    private const int LeastLead = 8, SpecklePixels = 30;

    /// <summary>Refuses a pair that is too large. That needs no range, so none is estimated first.</summary>
    public static void RequireSize(Picture picture)
    {
        // A narrow or low picture pays for the border of its planes.
        if ((picture.Width + 128L) * (picture.Height + 72L) > MaxPixels)
        {
            throw new ArgumentException(
                $"{picture.SizeText} pixels is too large a job for best, which takes up to about 17 million. Use the method sgm.");
        }
    }

    public static StereoMaps Match(StereoJob job, PairSurvey survey)
    {
        SemiGlobalMethod.RequireSize(job);
        return Mirror.BothViews(job, survey, MatchLeft);
    }

    private static StereoMaps MatchLeft(StereoJob job, PairSurvey survey)
    {
        using var census = CensusProblem.Of(job.Left, job.Right, survey, job.Range, pairedRows: false, job.Work);
        using ColorGuide right = ColorGuide.Allocate(job.Width, job.Height, survey.Exposure.Channels, survey.Noise);
        survey.Exposure.Right.Read(job.Right, right.Channels.Length, null, right.Channels, job.Work);
        using WinnerMaps winners = SemiGlobalMethod.NewMaps(census);
        SemiGlobalAggregation.Solve(census, winners, 0, job.Height, job.Work.Stage(0, 0.1));
        for (int round = 1; round <= GuidedRounds; round++)
        {
            Work work = job.Work.Stage(0.1, 0.95).Stage((round - 1.0) / GuidedRounds, (double)round / GuidedRounds);
            MatchAgain(job with { Work = work }, census, right, winners with { Fitted = round < GuidedRounds || !job.Options.Raw });
        }

        return SemiGlobalMethod.Finish(job, winners, census);
    }

    /// <summary>Replaces the winners with those of the problem that they suggest.</summary>
    private static void MatchAgain(StereoJob job, CensusProblem census, ColorGuide right, WinnerMaps winners)
    {
        (ColorGuide left, Plane<float> map, Work work) = (census.Guide, winners.Shift, job.Work);
        using Plane<byte> blanks = BlankAreas.Centers(left.Channels, work);
        int speckle = SemiGlobalMethod.SpecklePixels(job.Width, SpecklePixels);
        using Plane<byte> holes = SemiGlobalMethod.MarkHoles(winners, LeastLead, speckle, work, blanks);
        SurfaceFill.Apply(map, holes, rowHeight: 1, work);
        new WeightedMedian(left, Spacing: 2) { Holes = holes }.Apply(map, job.Range.Min, job.Range.Max, work);
        using Plane<float> planes = LocalPlanes.Fit(map, holes, left, work.Stage(0, 0.6));
        Plane<byte>[] colors = [.. left.Channels.Zip(right.Channels, (own, other) => ColorTransfer.Apply(own, other, map, holes, work))];
        var problem = new GuidedProblem(census, colors, right.Channels, planes) { RunUp = 32 };
        SemiGlobalAggregation.Solve(problem, winners, 0, job.Height, work.Stage(0.6, 1));
        Array.ForEach(colors, plane => plane.Dispose());
    }
}
