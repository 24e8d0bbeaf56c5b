using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>What a flow method is given: two finite pictures of one size, and valid options.</summary>
/// <param name="First">Like the second, it is already shrunk for the method <c>fast</c>.</param>
/// <param name="Second">The picture that the pixels moved to.</param>
/// <param name="Options">The caller's.</param>
/// <param name="Work">How the job runs.</param>
/// <param name="Whole">A picture of the size that the result has.</param>
/// <param name="Store">For a video, what the last pair left.</param>
internal sealed record FlowJob(Picture First, Picture Second, FlowOptions Options, Work Work, Picture Whole, FrameStore? Store = null)
{
    public int Width => First.Width;

    public int Height => First.Height;

    public bool IsHasty => Options.Method == FlowMethod.Fast;

    /// <summary>The halvings from the result's size to the pictures'.</summary>
    public int Level => IsHasty ? FastFlow.LevelFor(Whole) : 0;

    /// <summary>In the pictures' pixels, rounded up.</summary>
    public int? Radius => (int?)((Options.Radius + (1L << Level) - 1) >> Level);

    public FlowFrames Frames(int levels) => new(First, Second, levels, Work, Store);

    public FlowResult DeliverRaw(MatchGrid matches)
    {
        using FlowPlanes flow = matches.ToPlanes(Options.Subpixel, forPixels: true);
        return Deliver(flow, null, Work);
    }

    /// <summary>Bounds a flow by the radius, and copies it out at the result's size.</summary>
    public FlowResult Deliver(FlowPlanes flow, Plane<float>? confidence, Work work)
    {
        if (Options.Radius is { } radius)
        {
            flow.Limit((float)radius / (1 << Level));
        }

        if (Level == 0)
        {
            return new FlowResult(FlowField.CopyOf(flow, work), confidence?.ToPicture());
        }

        Picture Enlarge(Plane<float> map, float gain) => Resize.ToPicture(map, Level, Whole.Width, Whole.Height, work, gain);
        var field = new FlowField(Enlarge(flow.U, 1 << Level), Enlarge(flow.V, 1 << Level));
        return new FlowResult(field, confidence is null ? null : Enlarge(confidence, 1));
    }
}
