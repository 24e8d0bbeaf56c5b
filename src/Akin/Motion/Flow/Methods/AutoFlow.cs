namespace Akin.Motion;

/// <summary>
/// The default method: the camera's turn and zoom taken out, a match for every 4 x 4 pixels from coarse to fine, then the common finish.
/// </summary>
internal static class AutoFlow
{
    /// <summary>Larger pictures are matched at half their size, in under half the time. The finish still reaches every pixel.</summary>
    private const int LargePixels = 1_000_000;

    public static FlowResult Match(FlowJob job)
    {
        using FlowFrames frames = job.Frames(CoarseToFine.LevelsFor(job.Width, job.Height));
        if (job.Radius is null && !job.Options.Raw)
        {
            frames.Align(job.Work);
        }

        int level = (long)job.Width * job.Height > LargePixels && !job.Options.Raw ? 1 : 0;
        using MatchPair matches = CoarseToFine.Match(frames, job.Radius, job.Work.Stage(0.05, 0.4), level, job.IsHasty);
        return job.Options.Raw
            ? job.DeliverRaw(matches.Forward)
            : FlowFinisher.Finish(job, frames, matches, job.Work.Stage(0.4, 1), level);
    }
}
