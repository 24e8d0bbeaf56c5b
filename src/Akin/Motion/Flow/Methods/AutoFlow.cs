using Akin.Costs;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The default method: a match for every 4 x 4 pixels from coarse to fine, then the common finish.</summary>
internal static class AutoFlow
{
    public static FlowField Match(FlowJob job)
    {
        FlowOptions options = job.Options;
        string? name = options.Cost != Cost.Auto ? "cost"
            : options.Window is not null ? "window" : options.Subpixel > 1 ? "subpixel" : null;
        if (name is not null)
        {
            throw new ArgumentException($"The method auto chooses its own {name}. Leave that out, or use the method block or patchmatch.");
        }

        using var frames = new FlowFrames(job.First, job.Second, CoarseToFine.LevelsFor(job.Width, job.Height), job.Work);
        using MatchPair matches = CoarseToFine.Match(frames, options.Radius, job.Work.Stage(0.05, 0.4));
        if (!options.Raw)
        {
            return FlowFinisher.Finish(job, frames, matches, job.Work.Stage(0.4, 1));
        }

        using FlowPlanes raw = matches.Forward.ToPlanes(steps: 1, forPixels: true);
        job.Work.Report(1);
        return raw.ToField(job.Work);
    }
}
