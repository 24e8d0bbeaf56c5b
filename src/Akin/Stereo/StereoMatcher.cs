using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>Finds the disparity of every pixel of a rectified stereo pair.</summary>
public static class StereoMatcher
{
    /// <summary>Matches each pixel of the left picture with one in the same row of the right picture.</summary>
    /// <exception cref="ArgumentException">
    /// The pictures differ in size or hold NaN, the options contradict each other, or the job is too large for the method.
    /// </exception>
    public static StereoResult Match(
        Picture left, Picture right, StereoOptions? options = null, CancellationToken cancellationToken = default)
    {
        (StereoJob job, PairSurvey? survey) = Prepare(left, right, options ?? new StereoOptions(), cancellationToken);
        StereoMaps maps = Dispatch(job, survey);
        if (job.Options.WithConfidence && maps.Confidence is null)
        {
            maps = maps with { Confidence = Confidence.Of(maps.Disparity, maps.Reasons!, lead: null, job.Work) };
        }

        job.Work.Report(1);
        return new StereoResult(maps, job.Range, Warnings(job, survey)) { Alignment = survey?.Alignment };
    }

    /// <summary>Checks the arguments and settles the range. A bare search of a given range by another method needs no survey.</summary>
    internal static (StereoJob Job, PairSurvey? Survey) Prepare(
        Picture left, Picture right, StereoOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        options.Window?.RequireCenter();
        Check(options);
        left.RequireSameSize("left picture", right, "right");
        if (options.Method == StereoMethod.Best)
        {
            BestMethod.RequireSize(left);
        }

        left.RequireFinite("left picture");
        right.RequireFinite("right picture");
        DisparityRange? given = options.Range?.CutTo(left.Width);
        Work work = Work.Of(options, cancellation);
        bool isBare = options is { Raw: true, Range: not null, Method: StereoMethod.Block or StereoMethod.GraphCut };
        (right, PairSurvey? survey) = options is { AlignRows: true, Raw: false } ? RowAligner.Align(left, right, null, work)
            : (right, isBare ? null : PairSurvey.Of(left, right, work));
        DisparityRange range = given ?? RangeEstimate.Of(left, right, survey!, work.Stage(0, 0.05));
        return (new StereoJob(left, right, range, options, given is null ? work.Stage(0.05, 1) : work), survey);
    }

    internal static string[] Warnings(StereoJob job, PairSurvey? survey) =>
        survey is null ? [] : PairWarnings.Of(survey, job.Range, rangeWasGiven: job.Options.Range is not null);

    private static StereoMaps Dispatch(StereoJob job, PairSurvey? survey) => job.Options.Method switch
    {
        StereoMethod.Block => BlockMethod.Match(job),
        StereoMethod.GraphCut => GraphCutMethod.Match(job),
        StereoMethod.Best => BestMethod.Match(job, survey!),
        StereoMethod.SemiGlobal => SemiGlobalMethod.Match(job, survey!),
        _ => throw new ArgumentException($"{job.Options.Method} is not a stereo method."),
    };

    private static void Check(StereoOptions options)
    {
        ArgumentNullException.ThrowIfNull(options.Cost);
        string? blockOption = options.Cost.Kind is not (CostKind.Auto or CostKind.Census) ? $"The cost {options.Cost.Name}"
            : options.Window is not null ? "A window"
            : options.Prefilter is not (null or Prefilter.None) ? "A prefilter"
            : options.Subpixel != 1 ? "A subpixel search"
            : options.HeuristicTiles ? "A search by heuristic tiles"
            : null;
        if (blockOption is not null && options.Method != StereoMethod.Block)
        {
            throw new ArgumentException($"{blockOption} works with the method block only. Choose that method, or leave the option out.");
        }

        if (options.Raw && (options.KeepHoles || options.WithConfidence))
        {
            throw new ArgumentException(
                "A raw map is not checked, so it has no holes to keep and no confidence. Leave out one of the two.");
        }
    }
}
