using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The two pictures as pyramids of luma, and the first one's colours, which tell where the edges of objects may be. All are scaled by
/// the pair's own contrast, so that one set of constants serves every bit depth and exposure.
/// </summary>
internal sealed class FlowFrames : IDisposable
{
    /// <summary>The luma's mean distance from its mean, which is about that of an ordinary 8-bit photograph.</summary>
    private const float Deviation = 40;

    /// <summary>Bytes are scaled a little less, so that few are clipped.</summary>
    private const float ByteGain = 0.75f;

    private readonly Pyramid<byte>[] colors;
    private readonly FrameStore? store;
    private readonly FlowFrame plainSecond;
    private GlobalMotion? alignment;

    /// <summary>With a store, the first frame may come from the last pair, and the second is left there for the next.</summary>
    public FlowFrames(Picture first, Picture second, int levels, Work work, FrameStore? store = null)
    {
        Stretch stretch = Rounded(Contrast.OfDeviation(first, second, Deviation));
        (Levels, this.store) = (levels, store);
        First = store?.Take(first, stretch) ?? new FlowFrame(first, stretch, work);
        Second = plainSecond = new FlowFrame(second, stretch, work);
        First.Build(levels, work);
        Second.Build(levels, work);
        store?.Keep(second, Second);

        Plane<byte>[] channels = ColorGuide.Allocate(first.Width, first.Height, first.IsColor ? 3 : 1, noise: 0).Channels;
        float gain = ByteGain * stretch.Gain;
        new Stretch(stretch.Black - (128 / gain), gain).Read(first, channels.Length, null, channels, work);
        colors = Array.ConvertAll(channels, plane => new Pyramid<byte>(plane, HalvingFilter.Box));
        Array.ForEach(colors, pyramid => pyramid.At(levels - 1, work));
    }

    public static Stretch LevelsToBytes => new(-128 / ByteGain, ByteGain);

    public int Levels { get; }

    public FlowFrame First { get; }

    /// <summary>After <see cref="Align"/>, this is the second picture as the first one's camera would have seen it.</summary>
    public FlowFrame Second { get; private set; }

    /// <summary>After <see cref="Align"/>, whether features in much of the picture move together.</summary>
    public bool SeemsToPan { get; private set; }

    /// <summary>What takes the pixels of <see cref="Second"/> to those of the second picture on a level, if they differ.</summary>
    public GlobalMotion? AlignmentAt(int level) =>
        alignment?.InCoordinates(1.0 / (1 << level), (0.5 / (1 << level)) - 0.5, (0.5 / (1 << level)) - 0.5);

    /// <summary>The first picture's colours. The planes stay the frames' own.</summary>
    public ColorGuide Guide(int level) => new(Array.ConvertAll(colors, pyramid => pyramid[level]), noise: 0);

    public GuidedPair this[int level] => new(First[level], Second[level], Guide(level));

    /// <summary>Takes the camera's turn, zoom and tilt out of the second picture, where they would harm the patches.</summary>
    public void Align(Work work)
    {
        FeatureMatches features = CameraAlignment.Match(First, Second, work);
        SeemsToPan = features is { Similarity: not null, ShowsMovingThing: true };
        if ((alignment = CameraAlignment.Find(First, features)) is { } motion)
        {
            Second = new FlowFrame(CameraAlignment.Warp(Second[0], motion, work), Second.Stretch);
            Second.Build(Levels, work);
        }
    }

    public void Dispose()
    {
        First.Dispose();
        if (Second != plainSecond)
        {
            Second.Dispose();
        }

        if (store is null)
        {
            plainSecond.Dispose();
        }

        Array.ForEach(colors, pyramid => pyramid.Dispose());
    }

    /// <summary>To 3 bits of gain and 32 levels of black, so that most pairs of a video have the same stretch as the last.</summary>
    private static Stretch Rounded(Stretch stretch)
    {
        float gain = BitConverter.Int32BitsToSingle((BitConverter.SingleToInt32Bits(stretch.Gain) + (1 << 20)) & -(1 << 21));
        double black = Math.Round((double)stretch.Black * gain / 32) * 32 / gain;
        return gain > 0 && float.IsFinite((float)black) ? new Stretch((float)black, gain) : stretch;
    }
}
