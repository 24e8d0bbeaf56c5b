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

    /// <summary>Colours are scaled a little less, so that few are clipped.</summary>
    private const float ColorGain = 0.75f;

    private const int Border = 2;

    /// <summary>The finest detail is mostly aliased, and does not move as the scene does.</summary>
    private static readonly Blur Softening = Blur.OfThree(6);

    private readonly Pyramid<byte>[] colors;

    public FlowFrames(Picture first, Picture second, int levels, Work work)
    {
        Stretch stretch = Contrast.OfDeviation(first, second, Deviation);
        (Levels, First, Second) = (levels, Luma(first), Luma(second));

        Plane<byte>[] channels = ColorGuide.Allocate(first.Width, first.Height, first.IsColor ? 3 : 1, noise: 0).Channels;
        float gain = ColorGain * stretch.Gain;
        new Stretch(stretch.Black - (128 / gain), gain).Read(first, channels.Length, null, channels, work);
        colors = Array.ConvertAll(channels, plane => new Pyramid<byte>(plane, HalvingFilter.Box));
        Array.ForEach(colors, pyramid => pyramid.At(levels - 1, work));

        Pyramid<float> Luma(Picture picture)
        {
            var pyramid = new Pyramid<float>(new Plane<float>(picture.Width, picture.Height, Border), HalvingFilter.Binomial);
            Softening.Apply(new Stretch.LumaRows(stretch, picture), pyramid[0], work);
            pyramid.At(levels - 1, work);
            return pyramid;
        }
    }

    public int Levels { get; }

    public Pyramid<float> First { get; }

    public Pyramid<float> Second { get; }

    /// <summary>The first picture's colours. The planes stay the frames' own.</summary>
    public ColorGuide Guide(int level) => new(Array.ConvertAll(colors, pyramid => pyramid[level]), noise: 0);

    public GuidedPair this[int level] => new(First[level], Second[level], Guide(level));

    public void Dispose()
    {
        First.Dispose();
        Second.Dispose();
        Array.ForEach(colors, pyramid => pyramid.Dispose());
    }
}
