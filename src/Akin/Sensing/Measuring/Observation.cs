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
    private readonly ScrambledFourier sensing;
    private readonly double mean;
    private readonly double deviation;

    // In the operator's layout, with NaN for the frequencies that were not measured.
    private readonly Scratch<float> spectrum;

    [MethodImpl(Jit.Kernel)]
    private Observation(Measurements measurements, Work work)
    {
        this.measurements = measurements;
        sensing = new ScrambledFourier(Width, Height, measurements.Count, measurements.Seed, work);
        spectrum = new Scratch<float>(sensing.SpectrumLength);

        // The flat picture that fits best gives the mean. Scrambling gives every measurement the variance of the pixels about it.
        using var planes = new FloatPlanes(Width, Height);
        float[] ofOnes = sensing.Measure(planes.New(), -1, work);
        double ones = 0, mixed = 0, squares = 0;
        for (int i = 0; i < ofOnes.Length; i++)
        {
            double one = ofOnes[i], value = ValueAt(i);
            (ones, mixed, squares) = (ones + (one * one), mixed + (one * value), squares + (value * value));
        }

        double level = ones > 1e-6 ? mixed / ones : 0;
        mean = level + (measurements.Quantizer?.Offset ?? 0);

        // In a flat picture, rounding must not be magnified until it passes for detail.
        double least = Math.Max(Math.Abs(mean) / 200, measurements.SampleType == SampleType.Float32 ? 0 : 0.1);
        deviation = Math.Max(least, Math.Sqrt(Math.Max(0, squares - (level * mixed)) / ofOnes.Length));
    }

    public int Width => measurements.Width;

    public int Height => measurements.Height;

    public double Rate => measurements.Rate;

    /// <summary>Levels for each unit of the picture's samples.</summary>
    public double Gain { get; private set; }

    public float Mean => (float)(mean * Gain);

    /// <summary>The variance that quantisation adds to each measurement.</summary>
    public float Noise => Step * Step / 12;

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
            observation.PlaceMeasurements();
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
        sensing.Transform(source, offset, (top, _, band) =>
            Lanes.Run(new Pull(band, spectrum.Pointer + sensing.StartOf(top), sensing.BandLength, kept, step / 2, outer)), target, work);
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
        spectrum.Dispose();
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

    [MethodImpl(Jit.Inline)]
    private double ValueAt(int index) => measurements.Quantizer?.Decode(measurements.Stored[index]) ?? measurements.Stored[index];

    [MethodImpl(Jit.Kernel)]
    private void PlaceMeasurements()
    {
        spectrum.Span.Fill(float.NaN);
        for (int y = 0, count = measurements.Count; y < Height; y++)
        {
            float* row = spectrum.Pointer + sensing.StartOf(y) + sensing.PlaceOf(y);
            for (int i = 0; i < count; i++)
            {
                row[sensing.DistanceTo(y, i)] = (float)(ValueAt((y * count) + i) * Gain);
            }
        }
    }

    /// <summary>
    /// Keeps a share of each measured frequency's distance from its value. Values beyond the outer edge have open intervals.
    /// </summary>
    private readonly struct Pull(float* band, float* measured, int length, float kept, float halfStep, float outer) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V share = L.Create(kept), above = L.Create(halfStep);
            V below = L.Create(-halfStep), top = L.Create(outer), bottom = L.Create(-outer);
            for (float* at = band, end = at + length, from = measured; at < end; at += L.Count<float>(), from += L.Count<float>())
            {
                V value = L.Load(from), old = L.Load(at), distance = L.Multiply<float>(L.Subtract<float>(old, value), share);
                distance = L.Select<float>(L.Less<float>(top, value), distance, L.Min<float>(distance, above));
                distance = L.Select<float>(L.Less<float>(value, bottom), distance, L.Max<float>(distance, below));
                L.Store(L.Select<float>(L.Equal<float>(value, value), L.Add<float>(value, distance), old), at);
            }
        }
    }
}
