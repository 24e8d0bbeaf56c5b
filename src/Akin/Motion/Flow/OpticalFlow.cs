using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Finds how every pixel moved from one picture to the next.</summary>
public static class OpticalFlow
{
    /// <summary>About 8 GB of working memory. A row takes the room of at least 32 pixels.</summary>
    private const long MaxPixels = 128_000_000;

    /// <summary>Matches each pixel (x, y) of the first picture with (x + dx, y + dy) of the second.</summary>
    /// <exception cref="ArgumentException">
    /// The pictures differ in size or hold NaN, the options contradict each other, or the job is too large for the method.
    /// </exception>
    public static FlowResult Estimate(
        Picture first, Picture second, FlowOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        options ??= new FlowOptions();
        ArgumentNullException.ThrowIfNull(options.Cost);
        first.RequireSameSize("first picture", second, "second");
        options.Window?.RequireCenter();
        if (Math.Max(first.Width, 32) * (long)first.Height > MaxPixels)
        {
            throw new ArgumentException($"A flow takes up to 128 million pixels, not {first.SizeText}. Crop or shrink the pictures.");
        }

        if (options.Radius < 0)
        {
            throw new ArgumentException(FormattableString.Invariant($"The radius must be 0 or more, not {options.Radius}."));
        }

        if (options.Subpixel is < 1 or > 16)
        {
            throw new ArgumentException(FormattableString.Invariant($"The subpixel steps must be from 1 to 16, not {options.Subpixel}."));
        }

        if (options.HeuristicTiles && options.Method != FlowMethod.Block)
        {
            throw new ArgumentException("Heuristic tiles work with the method block only. Choose that method, or leave the option out.");
        }

        first.RequireFinite("first picture");
        second.RequireFinite("second picture");
        var job = new FlowJob(first, second, options, Work.Of(options, cancellationToken));
        FlowField field = Dispatch(job);
        job.Work.Report(1);
        return new FlowResult(field);
    }

    private static FlowField Dispatch(FlowJob job) => job.Options.Method switch
    {
        FlowMethod.Auto => AutoFlow.Match(job),
        FlowMethod.Block => BlockFlow.Match(job),
        FlowMethod.PatchMatch => PatchMatchFlow.Match(job),
        FlowMethod.GraphCut => GraphCutFlow.Match(job),
        _ => throw new ArgumentException($"{job.Options.Method} is not a flow method."),
    };
}
