using Akin.Compute;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Motion;

/// <summary>Finds how each block of a frame moved. For a video, <see cref="MotionTracker"/> prepares each frame only once.</summary>
public static class BlockMotion
{
    /// <summary>
    /// Matches the block of the first frame at (x, y) with the second at (x + dx, y + dy). Of equal costs, the shortest wins.
    /// The heuristics then give up what only noise gained: see <see cref="MotionOptions.Coherence"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The frames differ in size or hold NaN, or an option is out of range.</exception>
    public static MotionField Estimate(
        Picture first, Picture second, MotionOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(first, second, options ?? new MotionOptions(), cancellationToken).Field;

    /// <summary>The field, and how many displacements were priced or bounded on the way to it.</summary>
    internal static (MotionField Field, long Visits) Run(
        Picture first, Picture second, MotionOptions options, CancellationToken cancellation)
    {
        options.Validate();
        CommonFormat format = FormatOf(first, second);
        Work work = Work.Of(options, cancellation);
        using MotionFrame from = new(first, format, work), to = new(second, format, work);
        return Match(from, to, options, work);
    }

    /// <summary>Checks two frames, and gives the format in which they are matched.</summary>
    private static CommonFormat FormatOf(Picture first, Picture second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        first.RequireSameSize("first frame", second, "second");
        first.RequireFinite("first frame");
        second.RequireFinite("second frame");
        return CommonFormat.Of(first, second);
    }

    internal static (MotionField Field, long Visits) Match(MotionFrame first, MotionFrame second, MotionOptions options, Work work)
    {
        var job = new MotionJob(first, second, options);
        Work search = options.Subpixel > 1 ? work.Stage(0, 0.6) : work;
        switch (options.Method)
        {
            case MotionMethod.Seeded: SeededSearch.Run(job, options.Steps, search); break;
            case MotionMethod.PatchMatch: PatchMatchSearch.Run(job, search); break;
            case var _ when PyramidOptions.IsAskedFor(options.Search, options.Pyramid):
                BlockPyramidSearch.Run(job, options.Search, options.Pyramid, search);
                break;
            default: FullSearch.Run(job, options.Search == SearchMethod.Exhaustive ? Pruning.None : options.Pruning, search); break;
        }

        if (options.Subpixel > 1)
        {
            SubpixelSearch.Run(job, options.Subpixel, work.Stage(0.6, 1));
        }

        (CameraMotion? camera, bool isCut) = options.IsExact && !options.FindCamera ? default : FindCamera(job, work);
        if (!options.IsExact && options.Coherence > 0)
        {
            Coherence.Run(job, options.Subpixel, options.Coherence, camera, work.Stage(1, 1));
        }

        double error = Prediction.MeanSquaredError(job, options.Subpixel, work);
        work.Report(1);
        return (new MotionField(job.Grid, job.Field, options.Subpixel, error) { Camera = camera, IsCut = isCut }, job.Visits);
    }

    /// <summary>With no search of blocks.</summary>
    internal static (CameraMotion? Camera, bool IsCut) FindCamera(Picture first, Picture second, Work work)
    {
        CommonFormat format = FormatOf(first, second) with { Channels = 1 };
        using MotionFrame from = new(first, format, work), to = new(second, format, work);
        return FindCamera(new MotionJob(from, to, new MotionOptions()), work);
    }

    private static (CameraMotion? Camera, bool IsCut) FindCamera(MotionJob job, Work work)
    {
        (CoarseFrame first, CoarseFrame second) = job.CoarseFrames(work);
        FeatureMatches features = job.Features(work);
        CameraMotion? camera = CameraFit.Refine(first, second, features, work);
        return (camera, camera is null && !features.ShowsMovingThing && CutTest.IsCut(first, second));
    }
}
