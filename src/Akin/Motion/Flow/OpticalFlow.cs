using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Finds how every pixel moved from one picture to the next. For a video, see <see cref="FlowTracker"/>.</summary>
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
        options.Validate();
        first.RequireSameSize("first picture", second, "second");
        RequireUsable(first, "first picture");
        RequireUsable(second, "second picture");
        Work work = Work.Of(options, cancellationToken);
        return Run(options.Method == FlowMethod.Fast
            ? new FlowJob(FastFlow.Shrink(first, work), FastFlow.Shrink(second, work), options, work, first)
            : new FlowJob(first, second, options, work, first));
    }

    internal static void RequireUsable(Picture picture, string name)
    {
        if (Math.Max(picture.Width, 32) * (long)picture.Height > MaxPixels)
        {
            throw new ArgumentException($"A flow takes up to 128 million pixels, not {picture.SizeText}. Crop or shrink the pictures.");
        }

        picture.RequireFinite(name);
    }

    internal static FlowResult Run(FlowJob job)
    {
        FlowResult result = job.Options.Method switch
        {
            FlowMethod.Block => BlockFlow.Match(job),
            FlowMethod.PatchMatch => PatchMatchFlow.Match(job),
            FlowMethod.GraphCut => GraphCutFlow.Match(job),
            _ => AutoFlow.Match(job),
        };
        job.Work.Report(1);
        return result;
    }
}
