using Akin.Matching;

namespace Akin.Motion;

/// <summary>The default method: a match for every 4 x 4 pixels from coarse to fine, then the common finish.</summary>
internal static class AutoFlow
{
    public static FlowField Match(FlowJob job)
    {
        FlowOptions options = job.Options;
        job.RefuseWindowOptions("auto", takesCensus: false);
        using var frames = new FlowFrames(job.First, job.Second, CoarseToFine.LevelsFor(job.Width, job.Height), job.Work);
        using MatchPair matches = CoarseToFine.Match(frames, options.Radius, job.Work.Stage(0.05, 0.4));
        return options.Raw
            ? matches.Forward.ToField(steps: 1, job.Work)
            : FlowFinisher.Finish(job, frames, matches, job.Work.Stage(0.4, 1));
    }
}
