using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Turns any method's bare matches into a finished flow: check, fill, then filter and refine level by level.</summary>
internal static class FlowFinisher
{
    /// <summary>A flow that bends by less than this many pixels has no edge for the median to move.</summary>
    private const float Calm = 0.5f;

    /// <summary>For the bare fields of a dense search in both directions, whose vectors are whole steps of the job's subpixel.</summary>
    public static FlowField Finish(FlowJob job, FlowField forward, FlowField backward, Work work)
    {
        int steps = job.Options.Subpixel;
        using var frames = new FlowFrames(job.First, job.Second, levels: 1, work);
        using var matches = new MatchPair(MatchGrid.From(forward, steps), MatchGrid.From(backward, steps));
        return Finish(job, frames, matches, work);
    }

    /// <summary>For matches on any grid of cells that is a level of the frames. It overwrites the forward ones.</summary>
    public static FlowField Finish(FlowJob job, FlowFrames frames, MatchPair matches, Work work)
    {
        int start = matches.Forward.CellBits, steps = job.Options.Subpixel;
        Plane<float> trust = MatchCheck.Trust(matches.Forward, matches.Backward, steps, work);
        GeodesicFill.Fill(matches.Forward, trust, frames.Guide(start), work);
        FlowPlanes flow = matches.Forward.ToPlanes(steps << start);
        try
        {
            for (int level = start; level >= 0; level--)
            {
                if (level < start)
                {
                    Replace(ref flow, flow.Expand(frames.First[level].Width, frames.First[level].Height, work));
                    Replace(ref trust, Resize.Expand(trust, flow.Width, flow.Height, work));
                }

                Refine(frames, level, ref flow, trust, isFirst: level == start, work);
                work.Report(Math.Pow(0.4, level));
            }

            if (job.Options.Radius is { } radius)
            {
                flow.Limit(radius);
            }

            return FlowField.CopyOf(flow, work);
        }
        finally
        {
            flow.Dispose();
            trust.Dispose();
        }
    }

    /// <summary>The coarse levels cost little and have the furthest to go, so they get most of the effort.</summary>
    private static void Refine(FlowFrames frames, int level, ref FlowPlanes flow, Plane<float> trust, bool isFirst, Work work)
    {
        bool isRough = isFirst || level > 0;
        if (isRough)
        {
            new WeightedMedian(frames.Guide(level), Spacing: level >= 2 ? 2 : 4) { Calm = Calm }.Apply(flow, work);
        }

        RefinementSettings settings = level switch
        {
            0 => new(Smoothness: 1.3f, Rounds: 3, Iterations: 5),
            1 => new(Smoothness: 0.8f, Rounds: 2, Iterations: 8),
            _ => new(Smoothness: 0.6f, Rounds: 3, Iterations: 10),
        };
        for (int warp = 0; warp < (isRough ? 2 : 1); warp++)
        {
            Replace(ref flow, VariationalRefinement.Refine(frames[level], flow, trust, settings, work));
        }

        if (level == 0)
        {
            new WeightedMedian(frames.Guide(level), Spacing: 2) { Calm = Calm }.Apply(flow, work);
        }
    }

    private static void Replace<T>(ref T held, T next)
        where T : IDisposable
    {
        held.Dispose();
        held = next;
    }
}
