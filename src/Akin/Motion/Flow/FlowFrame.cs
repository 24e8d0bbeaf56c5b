using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// A picture's luma in levels, with all that is worked out from it alone, which a video needs twice. Each part is made when it is first
/// asked for.
/// </summary>
internal sealed class FlowFrame : IDisposable
{
    public const int Border = 2;

    /// <summary>The finest detail is mostly aliased, and does not move as the scene does.</summary>
    private static readonly Blur Softening = Blur.OfThree(6);

    private readonly Pyramid<float> luma;
    private readonly Plane<ushort>?[] gradients = new Plane<ushort>?[32];
    private CoarseFrame? features;

    public FlowFrame(Picture picture, Stretch stretch, Work work)
        : this(new Plane<float>(picture.Width, picture.Height, Border), stretch) =>
        Softening.Apply(new Stretch.LumaRows(stretch, picture), luma[0], work);

    /// <summary>It takes over the plane.</summary>
    public FlowFrame(Plane<float> levels, Stretch stretch) =>
        (luma, Stretch) = (new Pyramid<float>(levels, HalvingFilter.Binomial), stretch);

    /// <summary>What took the picture to levels.</summary>
    public Stretch Stretch { get; }

    /// <summary>The level that <see cref="Features"/> takes for the whole frame.</summary>
    public int FeatureLevel => CoarseFrame.FeatureLevelOf(luma[0].Width, luma[0].Height);

    public Plane<float> this[int level] => luma[level];

    public void Build(int levels, Work work) => luma.At(levels - 1, work);

    public Plane<ushort> Gradients(int level, Work work) => gradients[level] ??= GradientPatches.Describe(luma[level], work);

    public CoarseFrame Features(Work work)
    {
        if (features is null)
        {
            Plane<float> level = luma.At(FeatureLevel, work);
            var gray = new Plane<byte>(level.Width, level.Height, border: 3);
            FlowFrames.LevelsToBytes.ToBytes(level, gray, work);
            features = new CoarseFrame(gray, work);
        }

        return features;
    }

    public void Dispose()
    {
        luma.Dispose();
        features?.Dispose();
        Array.ForEach(gradients, plane => plane?.Dispose());
    }
}
