using Akin.Imaging;

namespace Akin.Motion;

/// <summary>Holds the second frame of one pair of a video, which is the first of the next.</summary>
internal sealed class FrameStore
{
    private Picture? picture;
    private FlowFrame? frame;

    /// <summary>Hands the frame over if it was made from this very picture with this stretch. The store is empty afterwards.</summary>
    public FlowFrame? Take(Picture wanted, Stretch stretch)
    {
        (FlowFrame? held, frame) = (frame, null);
        if (ReferenceEquals(picture, wanted) && held?.Stretch == stretch)
        {
            return held;
        }

        held?.Dispose();
        return null;
    }

    public void Keep(Picture source, FlowFrame made) => (picture, frame) = (source, made);
}
