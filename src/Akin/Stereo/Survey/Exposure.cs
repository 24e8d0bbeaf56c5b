using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>
/// Takes each view from full scale to levels, of which about 255 span what the pair really uses. So one set of thresholds serves
/// 8-bit, 12-bit and float pictures, and views of different exposure have like gradients.
/// </summary>
internal readonly record struct Exposure(ByteStretch Left, ByteStretch Right, int Channels)
{
    private const int GridSide = 32;

    /// <summary>A lesser ratio of contrasts comes from what the views show, not from the cameras.</summary>
    private const double LeastContrastRatio = 1.15;

    public Exposure Swapped => new(Right, Left, Channels);

    public static Exposure Of(Picture left, Picture right)
    {
        (ByteStretch leftStretch, double leftContrast) = Measure(left);
        (ByteStretch rightStretch, double rightContrast) = Measure(right);
        double ratio = leftContrast > 0 && rightContrast > 0 ? Math.Clamp(leftContrast / rightContrast, 1e-6, 1e6) : 1;
        ratio = Math.Max(ratio, 1 / ratio) < LeastContrastRatio ? 1 : ratio;

        // The view of more contrast sets the scale.
        (float leftGain, float rightGain) = ratio >= 1
            ? (leftStretch.Gain, (float)(leftStretch.Gain * ratio))
            : ((float)(rightStretch.Gain / ratio), rightStretch.Gain);
        return new(leftStretch with { Gain = leftGain }, rightStretch with { Gain = rightGain }, CommonFormat.Of(left, right).Channels);
    }

    /// <summary>The stretch of a grid of samples, and the sum of the steps along its rows.</summary>
    private static (ByteStretch Stretch, double Contrast) Measure(Picture picture)
    {
        int rows = Math.Min(picture.Height, GridSide), columns = Math.Min(picture.Width, GridSide), channels = picture.IsColor ? 3 : 1;
        int width = Math.Min(picture.Width, 1 << 14), stride = Math.Max(1, width / 256);
        float[] row = new float[width], samples = new float[rows * columns];
        double contrast = 0;
        for (int j = 0; j < rows; j++)
        {
            // Each row shows one channel in turn, so that a strong colour is not clipped.
            int y = (int)(((2L * j) + 1) * picture.Height / (2 * rows));
            PixelRows.Read(picture, (picture.Width - width) / 2, y, channels == 1 ? Channel.Luma : (Channel)(j % 3), row.AsSpan());
            for (int i = 0; i < columns; i++)
            {
                samples[(j * columns) + i] = row[i * width / columns];
            }

            for (int x = 0; x + 2 < width; x += stride)
            {
                contrast += Math.Abs((double)row[x + 2] - row[x]);
            }
        }

        // Whole levels are pulled apart at most twofold: more would pass their rounding off as texture.
        double leastSpan = picture.SampleType == SampleType.Float32 ? 0 : 127.5 / picture.SampleType.FullScale();
        return (ByteStretch.Of(samples, leastSpan), contrast);
    }
}
