using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The camera's side: measures the luma of a picture, and quantises the measurements.</summary>
internal static class Sensor
{
    public static Measurements Sense(Picture picture, int count, ulong seed, SenseOptions options, Work work)
    {
        int? bits = options.Bits;
        using var planes = new FloatPlanes(picture.Width, picture.Height);
        Plane<float> luma = planes.New();
        double[] sums = new double[picture.Height];
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                sums[y] = picture.SampleType switch
                {
                    SampleType.UInt8 => ReadLuma<byte>(picture, y, luma.RowSpan(y)),
                    SampleType.UInt16 => ReadLuma<ushort>(picture, y, luma.RowSpan(y)),
                    _ => ReadLuma<float>(picture, y, luma.RowSpan(y)),
                };
            }
        });

        float offset = bits is null ? 0 : (float)(sums.Sum() / picture.Width / picture.Height);
        bool isComplex = options.Operator == SensingOperator.Fourier;
        using var sensing = new ScrambledFourier(picture.Width, picture.Height, count, seed, work, isComplex);
        float[] values = sensing.Measure(luma, offset, work);
        if (!Array.TrueForAll(values, float.IsFinite))
        {
            throw new ArgumentException("The picture's samples are too large for their sums to fit a float. Scale them down.");
        }

        Quantizer? quantizer = bits is null ? null : Quantizer.Fit(values, bits.Value, offset);
        for (int i = 0; quantizer is not null && i < values.Length; i++)
        {
            values[i] = quantizer.Encode(values[i]);
        }

        work.Report(1);
        return new Measurements(picture.Width, picture.Height, seed, picture.SampleType, values, quantizer) { Operator = options.Operator };
    }

    /// <summary>Reads a row in the samples' own units, and returns its sum.</summary>
    [MethodImpl(Jit.Kernel)]
    private static double ReadLuma<T>(Picture picture, int y, Span<float> row)
        where T : unmanaged, INumber<T>
    {
        using var samples = new Scratch<T>(row.Length);
        PixelRows.Read(picture, 0, y, Channel.Luma, samples.Span);
        double sum = 0;
        for (int x = 0; x < row.Length; x++)
        {
            sum += row[x] = float.CreateTruncating(samples[x]);
        }

        return sum;
    }
}
