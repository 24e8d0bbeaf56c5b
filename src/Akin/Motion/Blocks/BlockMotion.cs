using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Finds how each block of a frame moved. For a video, <see cref="MotionTracker"/> prepares each frame only once.</summary>
public static class BlockMotion
{
    /// <summary>
    /// Matches the block of the first frame at (x, y) with the second at (x + dx, y + dy). Of equal costs, the shortest wins.
    /// </summary>
    /// <exception cref="ArgumentException">The frames differ in size or hold NaN, or an option is out of range.</exception>
    public static MotionField Estimate(
        Picture first, Picture second, MotionOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(first, second, options ?? new MotionOptions(), cancellationToken).Field;

    /// <summary>The field, and how many displacements were priced or bounded on the way to it.</summary>
    internal static (MotionField Field, long Visits) Run(
        Picture first, Picture second, MotionOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        options.Validate();
        first.RequireSameSize("first frame", second, "second");
        first.RequireFinite("first frame");
        second.RequireFinite("second frame");
        var format = CommonFormat.Of(first, second);
        Work work = Work.Of(options, cancellation);
        using MotionFrame from = new(first, format, work), to = new(second, format, work);
        return Match(from, to, options, work);
    }

    internal static (MotionField Field, long Visits) Match(MotionFrame first, MotionFrame second, MotionOptions options, Work work)
    {
        var job = new MotionJob(first, second, options);
        Work search = options.Subpixel > 1 ? work.Stage(0, 0.6) : work;
        switch (options.Method)
        {
            case MotionMethod.Seeded: SeededSearch.Run(job, options.Steps, search); break;
            case MotionMethod.PatchMatch: PatchMatchSearch.Run(job, search); break;
            default: FullSearch.Run(job, options.Pruning, search); break;
        }

        if (options.Subpixel > 1)
        {
            SubpixelSearch.Run(job, options.Subpixel, work.Stage(0.6, 1));
        }

        double error = Prediction.MeanSquaredError(job, options.Subpixel, work);
        work.Report(1);
        return (new MotionField(job.Grid, job.Field, options.Subpixel, error), job.Visits);
    }
}
