using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>PatchMatch at every pixel, on the pictures as they are: no pyramid, and no term for smoothness.</summary>
internal static class PatchMatchFlow
{
    private const int Passes = 6;

    public static FlowResult Match(FlowJob job)
    {
        (FlowOptions options, Work work) = (job.Options, job.Work);
        if (options.Cost.IsDenseOnly)
        {
            throw new ArgumentException(
                $"The cost {options.Cost.Name} does not work with patchmatch. Use the method block, or the cost auto.");
        }

        if (options.Window is { } window && Math.Max(window.Width, window.Height) > BlockCost.LargestSide)
        {
            throw new ArgumentException($"The window {window} is too large for patchmatch. Give at most 63, or use the method block.");
        }

        using FlowFrames frames = job.Frames(levels: 1);
        using var matches = new MatchPair(job.Width, job.Height, cellBits: 0);
        Search(job, frames, matches, work.Stage(0, options.Raw ? 1 : 0.9));
        return options.Raw
            ? job.DeliverRaw(matches.Forward)
            : FlowFinisher.Finish(job, frames, matches, work.Stage(0.9, 1));
    }

    private static void Search(FlowJob job, FlowFrames frames, MatchPair matches, Work work)
    {
        FlowOptions options = job.Options;
        bool isAuto = options.Cost == Cost.Auto;
        Plane<ushort>? first = isAuto ? frames.First.Gradients(0, work) : null;
        Plane<ushort>? second = isAuto ? frames.Second.Gradients(0, work) : null;
        bool takesPatches = isAuto && options.Window is null && options.Subpixel == 1;
        using WindowPatches? windows = takesPatches ? null : new WindowPatches(job, first, second);
        int reach = Math.Min(options.Radius ?? int.MaxValue, Math.Max(job.Width, job.Height)) * options.Subpixel;
        for (int number = -1; number < Passes; number++)
        {
            var pass = new SearchPass(reach)
            {
                Starts = number < 0,
                Number = number,
                Steps = options.Subpixel,
                DescendsAll = number is 0 or Passes - 1,
            };
            matches.ForBands(work, sides: options.Raw ? 1 : 2, body: (side, top, bottom) =>
            {
                if (windows is null)
                {
                    GradientPatches.Search(matches[side], side == 0 ? first! : second!, side == 0 ? second! : first!, pass, top, bottom);
                }
                else
                {
                    windows.Search(matches[side], side, pass, top, bottom);
                }
            });
            work.Report((number + 1.0) / Passes);
        }
    }
}
