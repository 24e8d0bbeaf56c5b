using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// The coarse levels of a frame in 8-bit grey, and its feature points. They only propose vectors: the chosen cost decides.
/// </summary>
internal sealed class CoarseFrame : IDisposable
{
    private const int FeaturePixels = 160_000, LeastHalves = 2;

    private readonly Pyramid<byte> halves;

    public CoarseFrame(SearchFrame gray, Work work)
    {
        int featureLevel = 0;
        while ((long)gray.Width * gray.Height >> (2 * featureLevel) > FeaturePixels)
        {
            featureLevel++;
        }

        halves = new Pyramid<byte>(gray.Bytes.Rows(0, gray.Height, gray.Bytes.Border), HalvingFilter.Binomial);
        halves.At(Math.Max(LeastHalves, featureLevel + 1), work);

        Keypoints = new Keypoints(featureLevel == 0 ? gray : this[featureLevel], this[featureLevel + 1], featureLevel);
    }

    public Keypoints Keypoints { get; }

    /// <summary>A level from 1, which has half the frame's size.</summary>
    public SearchFrame this[int level] => new(halves[level]);

    public void Dispose()
    {
        halves.Dispose();
        Keypoints.Dispose();
    }
}
