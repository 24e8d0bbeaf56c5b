using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The levels of a frame in 8-bit grey, and its feature points. They only propose vectors: the chosen cost decides.</summary>
internal sealed class CoarseFrame : IDisposable
{
    private const int FeaturePixels = 160_000;

    private readonly Pyramid<byte> levels;

    /// <summary>It takes over the plane, which needs a border of 3.</summary>
    public CoarseFrame(Plane<byte> gray, Work work)
    {
        (Width, Height, FeatureLevel) = (gray.Width, gray.Height, FeatureLevelOf(gray.Width, gray.Height));
        levels = new Pyramid<byte>(gray, HalvingFilter.Binomial);
        levels.At(FeatureLevel + 2, work);
        Keypoints = new Keypoints(levels, FeatureLevel);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The finer of the two levels on which corners are sought.</summary>
    public int FeatureLevel { get; }

    public Keypoints Keypoints { get; }

    public Plane<byte> this[int level] => levels[level];

    public static int FeatureLevelOf(int width, int height)
    {
        int level = 0;
        while ((long)width * height >> (2 * level) > FeaturePixels)
        {
            level++;
        }

        return level;
    }

    public void Dispose()
    {
        levels.Dispose();
        Keypoints.Dispose();
    }
}
