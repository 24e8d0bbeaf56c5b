using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>What the pixel cost compares: the three census planes of a view, and its gradient.</summary>
internal sealed record ViewFeatures(Plane<byte>[] Census, Plane<byte> Gradient) : IDisposable
{
    /// <summary>The rows above and below a pixel that its features depend on.</summary>
    public const int Reach = 3;

    public static ViewFeatures Of(Plane<float> luma, float noise, Work work)
    {
        // Census follows noise wherever the picture is flat. Blurring a clean picture would only cost detail.
        float softening = Math.Clamp((noise - 1) / 1.5f, 0, 0.7f);
        using Plane<float>? soft = softening > 0 ? Levels.Soften(luma, softening, work) : null;
        return new ViewFeatures(CensusFeatures.Transform(soft ?? luma, work), Levels.Gradient(soft ?? luma, work));
    }

    public void Dispose()
    {
        Array.ForEach(Census, plane => plane.Dispose());
        Gradient.Dispose();
    }
}
