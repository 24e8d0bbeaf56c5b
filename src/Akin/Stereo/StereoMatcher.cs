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
        (StereoJob job, PairSurvey? survey, _) = Prepare(left, right, options ?? new StereoOptions(), null, cancellationToken);
        return Run(job, survey);
    }

    /// <summary>Computes one share of a semi-global job, so that many machines can work on one pair.</summary>
    /// <param name="left">The whole left picture.</param>
    /// <param name="right">The whole right picture.</param>
    /// <param name="number">Which share, from 1 to the count.</param>
    /// <param name="count">The number of shares.</param>
    /// <param name="options">The same for every share, threads aside.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">As for <see cref="Match"/>, or the options ask for another method or for more maps.</exception>
    public static StereoShare MatchShare(
        Picture left, Picture right, int number, int count, StereoOptions? options = null, CancellationToken cancellationToken = default) =>
            StereoShares.Match(left, right, options ?? new StereoOptions(), number, count, cancellationToken);

    /// <summary>Joins every share of a job, in any order, into the very maps of a single run.</summary>
    /// <exception cref="ArgumentException">A share is missing or doubled, or comes from another job or version.</exception>
    public static StereoResult Merge(IEnumerable<StereoShare> shares)
    {
        ArgumentNullException.ThrowIfNull(shares);
        StereoShare[] all = [.. shares.Select(share => share ?? throw new ArgumentException("A share is null."))];
        return Result(StereoShares.Merge(all), all[0].Job.Range, all[0].Warnings, all[0].Alignment);
    }

    internal static StereoResult Run(StereoJob job, PairSurvey? survey)
    {
        StereoMaps maps = Dispatch(job, survey);
        if (job.Options.WithConfidence && maps.Confidence is null)
        {
            maps = maps with { Confidence = Confidence.Of(maps.Disparity, maps.Reasons!, lead: null, job.Work) };
        }

        job.Work.Report(1);
        return Result(maps, job.Range, Warnings(job, survey), survey?.Alignment);
    }

    /// <summary>
    /// Checks the arguments, aligns the rows and settles the range, from where the last pair of a video left them. A bare search of a
    /// given range by another method needs no survey.
    /// </summary>
    internal static (StereoJob Job, PairSurvey? Survey, RigState State) Prepare(
        Picture left, Picture right, StereoOptions options, RigState? last, CancellationToken cancellation)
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
        last = last?.Bounds == left.Bounds ? last : null;
        (right, PairSurvey? survey) = options is { AlignRows: true, Raw: false } ? RowAligner.Align(left, right, last?.Alignment, work)
            : (right, isBare ? null : PairSurvey.Of(left, right, work));
        RigState state = given is { } range ? new(left.Bounds, null, range, range, 0) : Ranged(left, right, survey!, last, work);
        var job = new StereoJob(left, right, state.Range, options, given is null ? work.Stage(0.05, 1) : work);
        return (job, survey, state with { Alignment = survey?.Alignment });
    }

    internal static string[] Warnings(StereoJob job, PairSurvey? survey) =>
        survey is null ? [] : PairWarnings.Of(survey, job.Range, rangeWasGiven: job.Options.Range is not null);

    private static StereoResult Result(StereoMaps maps, DisparityRange range, IReadOnlyList<string> warnings, RowAlignment? alignment) =>
        new(maps, range, warnings is [] && maps.Reasons is { } reasons ? PairWarnings.OfMap(reasons) : warnings) { Alignment = alignment };

    private static RigState Ranged(Picture left, Picture right, PairSurvey survey, RigState? last, Work work)
    {
        if (last is not null && last.Age + 1 < RigState.MaxAge && PairWarnings.Confirms(survey, last.Range))
        {
            return last with { Age = last.Age + 1 };
        }

        DisparityRange estimate = RangeEstimate.Of(left, right, survey, work.Stage(0, 0.05)), before = last?.Estimate ?? estimate;
        return new RigState(left.Bounds, null, new(Math.Min(estimate.Min, before.Min), Math.Max(estimate.Max, before.Max)), estimate, 0);
    }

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
        Cost.RequireWindowSum(options.Cost);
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
