using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>In a mirror, the right view is a left view with the same disparities, so one method serves both.</summary>
internal static class Mirror
{
    /// <summary>Runs a method, and once more in the mirror if the job asks for the right view.</summary>
    public static StereoMaps BothViews(StereoJob job, PairSurvey survey, Func<StereoJob, PairSurvey, StereoMaps> matchLeft)
    {
        if (!job.Options.WithRight)
        {
            return matchLeft(job, survey);
        }

        StereoMaps left = matchLeft(job with { Work = job.Work.Stage(0, 0.5) }, survey);
        StereoMaps right = matchLeft(Of(job with { Work = job.Work.Stage(0.5, 1) }), survey with { Exposure = survey.Exposure.Swapped });
        return left with { Right = Of(right.Disparity, job.Work) };
    }

    /// <summary>The job whose map, mirrored back, is this job's right view.</summary>
    public static StereoJob Of(StereoJob job) => job with
    {
        Left = Of(job.Right, job.Work),
        Right = Of(job.Left, job.Work),
        Options = job.Options with { WithRight = false, WithCosts = false, WithConfidence = false },
    };

    public static Picture Of(Picture picture, Work work)
    {
        var mirrored = Picture.Allocate(picture.Width, picture.Height, picture.Layout, picture.SampleType);
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                switch (picture.SampleType)
                {
                    case SampleType.UInt8: Reverse(picture.Row<byte>(y), mirrored.WritableRow<byte>(y), picture.Channels); break;
                    case SampleType.UInt16: Reverse(picture.Row<ushort>(y), mirrored.WritableRow<ushort>(y), picture.Channels); break;
                    default: Reverse(picture.Row<float>(y), mirrored.WritableRow<float>(y), picture.Channels); break;
                }
            }
        });
        return mirrored;
    }

    [MethodImpl(Jit.Kernel)]
    private static void Reverse<T>(ReadOnlySpan<T> row, Span<T> target, int channels)
    {
        row.CopyTo(target);
        target.Reverse();

        // That also reversed the channels within each pixel.
        for (int first = 0; first < channels / 2; first++)
        {
            for (int a = first, b = channels - 1 - first; b < target.Length; a += channels, b += channels)
            {
                (target[a], target[b]) = (target[b], target[a]);
            }
        }
    }
}
