using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>What a flow method is given: two finite pictures of one size, and options whose radius and steps are not negative.</summary>
internal sealed record FlowJob(Picture First, Picture Second, FlowOptions Options, Work Work)
{
    public int Width => First.Width;

    public int Height => First.Height;

    /// <summary>For a method with a cost of its own, which would otherwise ignore these options without a word.</summary>
    public void RefuseWindowOptions(string method, bool takesCensus)
    {
        string? name = Options.Cost != Cost.Auto && !(takesCensus && Options.Cost == Cost.Census) ? "cost"
            : Options.Window is not null ? "window"
            : Options.Subpixel > 1 ? "subpixel steps"
            : null;
        if (name is not null)
        {
            throw new ArgumentException($"The method {method} chooses its own {name}. Leave that out, or use the method block.");
        }
    }
}
