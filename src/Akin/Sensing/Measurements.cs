using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The random projections of each row of one picture, and all that is needed to make the operator again.</summary>
public sealed class Measurements
{
    /// <summary>The longest side that can be sensed.</summary>
    internal const int MaxSide = 1 << 16;

    /// <summary>The most pixels that can be sensed: 2^25, which holds 7680 x 4320.</summary>
    internal const int MaxPixels = 1 << 25;

    internal Measurements(int width, int height, ulong seed, SampleType sampleType, float[] values, Quantizer? quantizer) =>
        (Width, Height, Seed, SampleType, Stored, Quantizer) = (width, height, seed, sampleType, values, quantizer);

    /// <summary>The number of columns of the picture.</summary>
    public int Width { get; }

    /// <summary>The number of rows of the picture.</summary>
    public int Height { get; }

    /// <summary>The number of measurements of each row.</summary>
    public int Count => Stored.Length / Height / Parts;

    /// <summary>Measurements for each pixel: above 0, and at most 1.</summary>
    public double Rate => (double)Count / Width;

    /// <summary>What the operator is made from, or 0 for a matrix.</summary>
    public ulong Seed { get; }

    /// <summary>What measured the rows.</summary>
    public SensingOperator Operator { get; internal init; }

    /// <summary>The bits of each code, or null if the measurements are not quantised.</summary>
    public int? Bits => Quantizer?.Bits;

    /// <summary>The sample type of the picture, in whose units the measurements are.</summary>
    public SampleType SampleType { get; }

    /// <summary>
    /// <see cref="Count"/> values for each row, from the top, or under <see cref="SensingOperator.Fourier"/> so many pairs of a real and an
    /// imaginary part. With <see cref="Bits"/> they are whole codes.
    /// </summary>
    public ReadOnlySpan<float> Values => Stored;

    internal float[] Stored { get; }

    internal Quantizer? Quantizer { get; }

    internal SensingMatrix? Matrix { get; private init; }

    /// <summary>The values that one measurement takes.</summary>
    internal int Parts => Operator == SensingOperator.Fourier ? 2 : 1;

    internal string SizeText => $"{Width} x {Height}";

    /// <summary>With a matrix: what its orthonormal rows would have measured.</summary>
    private float[]? Converted { get; init; }

    /// <summary>Takes the measurements of a sensor with its own matrix.</summary>
    /// <param name="values">For each row of the picture, from the top, the matrix times that row. They are copied.</param>
    /// <param name="matrix">The operator.</param>
    /// <param name="sampleType">The units of the picture, in which white is 255, 65535 or 1, and the type of a reconstruction.</param>
    /// <exception cref="ArgumentException">The values do not fit the matrix, are too many, or are not finite.</exception>
    public static Measurements FromMatrix(ReadOnlySpan<float> values, SensingMatrix matrix, SampleType sampleType = SampleType.UInt8)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        (int height, int rest) = Math.DivRem(values.Length, matrix.Count);
        float[] stored = values.ToArray();
        string? complaint = !Enum.IsDefined(sampleType) ? $"{sampleType} is not a sample type."
            : height == 0 || rest > 0 ? $"{values.Length} measurements do not make whole rows of {matrix.Count}, as the matrix takes them."
            : matrix.Basis.Matrices is > 1 and var matrices && matrices != height
                ? $"There are {matrices} matrices for {height} rows of measurements. Give one for all rows, or one for each."
            : Array.FindIndex(stored, value => !float.IsFinite(value)) is >= 0 and var at
                ? $"Measurements must be finite floats, but measurements[{at / matrix.Count}, {at % matrix.Count}] is not one."
            : Oversize(matrix.Width, height);
        float[] converted = complaint is null ? matrix.Basis.Convert(stored) : throw new ArgumentException(complaint);
        return Array.TrueForAll(converted, float.IsFinite)
            ? new(matrix.Width, height, 0, sampleType, stored, null)
            {
                Operator = SensingOperator.Matrix,
                Matrix = matrix,
                Converted = converted,
            }
            : throw new ArgumentException("The measurements are so large beside the matrix that the picture would not fit floats.");
    }

    /// <summary>The picture's size, the rate, the operator and any quantising.</summary>
    public override string ToString() => FormattableString.Invariant($"{Count} {Operator} measurements of each row of a {SizeText} picture")
        + FormattableString.Invariant($" (rate {Rate:0.###}{(Bits is { } bits ? $", {bits} bits each" : "")}).");

    /// <summary>The values of the operator's orthogonal rows, in the samples' units and less the quantiser's offset.</summary>
    internal float[] Decode() =>
        Converted ?? (Quantizer is { } quantizer ? Array.ConvertAll(Stored, code => (float)quantizer.Decode(code)) : Stored);

    /// <summary>Whether two pictures were measured along the same directions, so that their errors match where they lie.</summary>
    internal bool SharesOperatorWith(Measurements other) => Matrix is null || other.Matrix is null
        ? Matrix == other.Matrix && Seed == other.Seed
        : Matrix.Entries.Span.SequenceEqual(other.Matrix.Entries.Span);

    /// <summary>A sentence if a size is past the limits, or null.</summary>
    internal static string? Oversize(long width, long height) => Math.Max(width, height) > MaxSide || width * height > MaxPixels
        ? $"A sensed picture has at most {MaxPixels} pixels and {MaxSide} on a side, not {width} x {height}. Crop or shrink it."
        : null;
}
