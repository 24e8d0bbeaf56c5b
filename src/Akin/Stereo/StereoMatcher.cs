using Akin.Compute;
using Akin.Imaging;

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
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        options ??= new StereoOptions();
        if (left.Bounds != right.Bounds)
        {
            throw new ArgumentException(
                $"The left picture is {left.SizeText} and the right is {right.SizeText}. A rectified pair has one size.");
        }

        left.RequireFinite("left picture");
        right.RequireFinite("right picture");
        DisparityRange range = (options.Range ?? new DisparityRange(0, left.Width / 4)).CutTo(left.Width);
        var job = new StereoJob(left, right, range, options, Work.Of(options, cancellationToken));
        return new StereoResult(Dispatch(job), range, []);
    }

    private static StereoMaps Dispatch(StereoJob job) => job.Options.Method switch
    {
        StereoMethod.Block => BlockMethod.Match(job),
        StereoMethod.GraphCut => GraphCutMethod.Match(job),
        _ => throw new ArgumentException($"{job.Options.Method} is not a stereo method."),
    };
}
