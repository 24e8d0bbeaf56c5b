using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// What the decoder knows of one picture: the set of pictures that agree with its measurements. Its units are levels, in which the
/// picture's standard deviation is <see cref="Contrast"/>, so that no constant of a solver depends on the samples' scale.
/// </summary>
internal sealed unsafe class Observation : IDisposable
{
    /// <summary>About the standard deviation of an 8-bit photograph.</summary>
    private const double Contrast = 50;

    private readonly Measurements measurements;
    private readonly IRowOperator sensing;
    private readonly double mean;
    private readonly double deviation;
    private Scratch<float>? arranged;

    [MethodImpl(Jit.Kernel)]
    private Observation(Measurements measurements, Work work)
    {
        this.measurements = measurements;
        sensing = measurements.Matrix is { } matrix
            ? new MatrixOperator(matrix.Basis, Height)
            : new ScrambledFourier(Width, Height, measurements.Count, measurements.Seed, work, measurements.Parts == 2);

        // The flat picture that fits best gives the mean. Scrambling gives every measurement the variance of the pixels about it.
        using var planes = new FloatPlanes(Width, Height);
        float[] ofOnes = sensing.Measure(planes.New(), -1, work), values = measurements.Decode();
        double ones = 0, mixed = 0, squares = 0;
        for (int i = 0; i < ofOnes.Length; i++)
        {
            double one = ofOnes[i], value = values[i];
            (ones, mixed, squares) = (ones + (one * one), mixed + (one * value), squares + (value * value));
        }

        // An operator whose rows all sum to zero is blind to the mean, which is then taken for mid-grey.
        bool seesMean = ones > 1e-7 * ofOnes.Length;
        double level = seesMean ? mixed / ones : 0;
        mean = level + (measurements.Quantizer?.Offset ?? (seesMean || measurements.Matrix is null ? 0 : White / 2.0));

        // In a flat picture, rounding must not be magnified until it passes for detail.
        double least = Math.Max(Math.Abs(mean) / 200, measurements.SampleType == SampleType.Float32 ? 0 : 0.1);
        deviation = Math.Max(least, Math.Sqrt(Math.Max(0, squares - (level * mixed)) / Height / measurements.Count));
    }

    public int Width => measurements.Width;

    public int Height => measurements.Height;

    /// <summary>The independent real numbers that were measured, for each pixel.</summary>
    public double Rate => sensing.Rate;

    public bool RowsShareOperator => measurements.Matrix?.Basis.Matrices == 1;

    /// <summary>Levels for each unit of the picture's samples.</summary>
    public double Gain { get; private set; }

    public float Mean => (float)(mean * Gain);

    /// <summary>The variance that quantisation adds along a measured direction. A complex number's parts count double.</summary>
    public float Noise => measurements.Parts * Step * Step / 12;

    private float Step => (float)((measurements.Quantizer?.Step ?? 0) * Gain);

    private int White => measurements.SampleType.FullScale();

    /// <summary>Observations in common levels. Different depths meet at full scale.</summary>
    public static Observation[] Of(Measurements[] all, Work work)
    {
        Observation[] observations = Array.ConvertAll(all, measurements => new Observation(measurements, work));
        double deviation = observations.Average(observation => observation.deviation / observation.White);
        foreach (Observation observation in observations)
        {
            observation.Gain = Contrast / (deviation > 0 ? deviation : 1) / observation.White;
            observation.arranged = observation.sensing.Arrange(observation.measurements.Decode(), observation.Gain);
        }

        return observations;
    }

    /// <summary>The nearest picture with exactly the measured values: x + Phi' (y - Phi x), because the rows are orthonormal.</summary>
    public void Project(Plane<float> source, Plane<float> target, Work work) => Project(source, float.MaxValue, target, work);

    /// <summary>
    /// The same for a source whose error has a known variance. A quantised measurement is weighed against it, and always ends inside
    /// its interval. The target may be the source.
    /// </summary>
    public void Project(Plane<float> source, float variance, Plane<float> target, Work work)
    {
        Quantizer? quantizer = measurements.Quantizer;
        float offset = (float)((quantizer?.Offset ?? 0) * Gain), kept = Noise > 0 ? Noise / (Noise + variance) : 0, step = Step;
        float outer = ((quantizer?.LastCode ?? 0) - 1) * step / 2;
        sensing.Project(source, arranged!.Pointer, new Leeway(offset, kept, step / 2, outer), target, work);
    }

    /// <summary>Moves a picture as little as it takes to bring every measurement inside its interval.</summary>
    public void Confine(Plane<float> picture, Work work) => Project(picture, 0, picture, work);

    /// <summary>A grey picture with the sample type that was sensed.</summary>
    [MethodImpl(Jit.Kernel)]
    public Picture ToPicture(Plane<float> levels)
    {
        Picture picture = Picture.Allocate(Width, Height, PixelLayout.Gray, measurements.SampleType);
        for (int y = 0; y < Height; y++)
        {
            switch (picture.SampleType)
            {
                case SampleType.UInt8: Convert(levels.RowSpan(y), 0.5, picture.WritableRow<byte>(y)); break;
                case SampleType.UInt16: Convert(levels.RowSpan(y), 0.5, picture.WritableRow<ushort>(y)); break;
                default: Convert(levels.RowSpan(y), 0, picture.WritableRow<float>(y)); break;
            }
        }

        return picture;
    }

    public void Dispose()
    {
        sensing.Dispose();
        arranged?.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private void Convert<T>(ReadOnlySpan<float> levels, double rounding, Span<T> samples)
        where T : INumber<T>
    {
        double scale = 1 / Gain;
        for (int x = 0; x < levels.Length; x++)
        {
            samples[x] = T.CreateSaturating((levels[x] * scale) + rounding);
        }
    }
}
