using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Turns any method's bare matches into a finished flow: check, fill, then filter and refine level by level.</summary>
internal static unsafe class FlowFinisher
{
    /// <summary>How much the pictures count where no match is trusted.</summary>
    private const float LeastTrust = 0.1f;

    /// <summary>For the bare fields of a dense search in both directions, whose vectors are whole steps of the job's subpixel.</summary>
    public static FlowResult Finish(FlowJob job, FlowField forward, FlowField backward, Work work)
    {
        int steps = job.Options.Subpixel;
        using FlowFrames frames = job.Frames(levels: 1);
        using var matches = new MatchPair(MatchGrid.From(forward, steps), MatchGrid.From(backward, steps));
        return Finish(job, frames, matches, work);
    }

    /// <summary>For matches that were made on some level of the frames, on any grid of cells that is a level too.</summary>
    public static FlowResult Finish(FlowJob job, FlowFrames frames, MatchPair matches, Work work, int matchLevel = 0)
    {
        MatchGrid grid = matches.Forward;
        int start = matchLevel + grid.CellBits, steps = job.Options.Subpixel;
        GlobalMotion? alignment = frames.AlignmentAt(matchLevel);
        Plane<float> trust = MatchCheck.Trust(grid, matches.Backward, steps, work, alignment);
        if (grid.CellBits > 0 && alignment is null)
        {
            StillBackground.Mark(grid, trust, frames, start, LeastTrust);
        }

        FlowPlanes flow = GeodesicFill.Fill(grid, trust, frames.Guide(start), steps, work);
        try
        {
            using Plane<Slopes> shape = grid.Shape(Slopes.Gentle), steep = grid.Shape(Slopes.Sure);
            List<SmallThings.Spot> spots = [];
            Weigh(trust, flow, grid, alignment);
            for (int level = start; level >= 0; level--)
            {
                if (level < start)
                {
                    Replace(ref flow, flow.Expand(frames.First[level].Width, frames.First[level].Height, work));
                    Replace(ref trust, Resize.Expand(trust, flow.Width, flow.Height, work));
                }

                Stage stage = StageOf(level - matchLevel, start - level, shape, steep, job.IsHasty);

                // A finer level follows, and makes up for fewer rounds.
                stage = level == matchLevel && level > 0 ? stage with { Settings = stage.Settings with { Rounds = 2 } } : stage;
                Refine(frames[level], stage, steep, start - level, ref flow, trust, work);
                spots = level == SmallThings.Level && job.Level == 0 ? SmallThings.Find(frames, flow, work) : spots;
                work.Report(Math.Pow(0.4, level));
            }

            SmallThings.Follow(spots, frames, flow, trust, work);
            using Plane<float>? confidence = job.Options.WithConfidence ? FlowConfidence.Of(frames, flow, trust, work) : null;
            if (frames.AlignmentAt(0) is { } motion)
            {
                CameraAlignment.Join(flow, motion, work);
            }

            return job.Deliver(flow, confidence, work);
        }
        finally
        {
            flow.Dispose();
            trust.Dispose();
        }
    }

    /// <summary>Turns trust into the weight of the pictures: little in a hole, and none where a warped picture shows nothing.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Weigh(Plane<float> trust, FlowPlanes flow, MatchGrid grid, GlobalMotion? alignment)
    {
        float size = 1 << grid.CellBits;
        (int width, int height) = (grid.PictureWidth, grid.PictureHeight);
        for (int y = 0; y < trust.Height; y++)
        {
            float* row = trust.Row(y), u = flow.U.Row(y), v = flow.V.Row(y);
            for (int x = 0; x < trust.Width; x++)
            {
                bool isShown = alignment is not { } motion
                    || MatchCheck.IsShown(motion, (x + u[x] + 0.5f) * size, (y + v[x] + 0.5f) * size, width, height);
                row[x] = isShown ? float.MaxNative(row[x], LeastTrust) : 0;
            }
        }
    }

    /// <summary>
    /// The work on a level that lies so far above that of the matches, and so far below the grid of cells. On the grid itself, the solver
    /// would smooth away more than it finds. Only steep slopes are a good guide for the last fractions of a pixel.
    /// </summary>
    private static Stage StageOf(int above, int belowGrid, Plane<Slopes> shape, Plane<Slopes> steep, bool isHasty) => above switch
    {
        >= 2 => new(MedianBefore: 2, Warps: 0, default),
        1 => new(
            MedianBefore: isHasty ? 0 : 4, Warps: isHasty ? 1 : 2,
            new(Smoothness: 0.8f, Rounds: 2, Iterations: 8) { Shape = shape, ShapeBits = belowGrid }),
        0 => new(
            MedianBefore: belowGrid == 0 ? 4 : 0, Warps: belowGrid == 0 ? 2 : 1,
            new(Smoothness: 1.3f, Rounds: isHasty ? 2 : 4, Iterations: isHasty ? 5 : 4) { Shape = steep, ShapeBits = belowGrid },
            MedianAfter: 2),
        _ => new(MedianBefore: 0, Warps: 1, new(Smoothness: 1.3f, Rounds: 1, Iterations: 4)),
    };

    private static void Refine(
        GuidedPair pair, Stage stage, Plane<Slopes> steep, int belowGrid, ref FlowPlanes flow, Plane<float> trust, Work work)
    {
        // A flow that bends by less than the calm, in pixels, has no edge for the median to move.
        if (stage.MedianBefore > 0)
        {
            new WeightedMedian(pair.Guide, stage.MedianBefore) { Calm = 1, Shape = steep, ShapeBits = belowGrid }.Apply(flow, work);
        }

        for (int warp = 0; warp < stage.Warps; warp++)
        {
            Replace(ref flow, VariationalRefinement.Refine(pair, flow, trust, stage.Settings, work));
        }

        if (stage.MedianAfter > 0)
        {
            new WeightedMedian(pair.Guide, stage.MedianAfter) { Calm = 0.5f, Shape = steep, ShapeBits = belowGrid }.Apply(flow, work);
        }
    }

    private static void Replace<T>(ref T held, T next)
        where T : IDisposable
    {
        held.Dispose();
        held = next;
    }

    /// <summary>A median is given by its spacing, and 0 leaves it out.</summary>
    private readonly record struct Stage(int MedianBefore, int Warps, RefinementSettings Settings, int MedianAfter = 0);
}
