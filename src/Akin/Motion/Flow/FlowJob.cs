using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>What a flow method is given: two finite pictures of one size, and options whose radius and steps are not negative.</summary>
internal sealed record FlowJob(Picture First, Picture Second, FlowOptions Options, Work Work)
{
    public int Width => First.Width;

    public int Height => First.Height;
}
