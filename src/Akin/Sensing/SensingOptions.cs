namespace Akin.Sensing;

/// <summary>What measures a row. Measurement files hold these numbers.</summary>
public enum SensingOperator
{
    /// <summary>Random signs, then some frequencies of the Hartley transform. Measurements are real, and none repeats another.</summary>
    Hartley = 0,

    /// <summary>The paper's: random signs, then some frequencies of the Fourier transform. The rate counts complex numbers.</summary>
    Fourier = 1,

    /// <summary>A <see cref="SensingMatrix"/>, with which a sensor took the measurements.</summary>
    Matrix = 2,
}

/// <summary>How a picture is measured.</summary>
public sealed record SenseOptions : JobOptions
{
    /// <summary>The bits of a uniform quantiser, from 1 to 16, or null to keep floats.</summary>
    public int? Bits { get; init; }

    /// <summary><see cref="SensingOperator.Hartley"/> or <see cref="SensingOperator.Fourier"/>.</summary>
    public SensingOperator Operator { get; init; }
}

/// <summary>The ways to find a field from measurements.</summary>
public enum CompressedEstimator
{
    /// <summary>
    /// Matches least-squares estimates of the pictures, to a fraction of a pixel. The quickest, and about as often right as any.
    /// </summary>
    Linear,

    /// <summary>The energy of Thirumalai and Frossard (equation 25), minimised by alpha-expansion.</summary>
    Paper,

    /// <summary>The paper's first baseline: reconstructs both pictures by wavelet sparsity, then matches them.</summary>
    Wavelet,

    /// <summary>The paper's second baseline: reconstructs both pictures by total variation, then matches them.</summary>
    TotalVariation,
}

/// <summary>How disparity or motion is found from measurements.</summary>
public sealed record CompressedMatchOptions : JobOptions
{
    /// <summary>The method.</summary>
    public CompressedEstimator Estimator { get; init; }

    /// <summary>The side of the blocks that move as one, from 1 to 64. Results have a value for every pixel at any size.</summary>
    public int BlockSize { get; init; } = 1;

    /// <summary>
    /// The paper's lambda: what it costs for the shifts of two neighbouring pixels to differ by one. It is in the samples' own units for
    /// <see cref="CompressedEstimator.Linear"/>, and in their squares for the others. Null follows the noise that the rate and the
    /// quantiser leave.
    /// </summary>
    public double? Smoothness { get; init; }

    /// <summary>
    /// For <see cref="CompressedEstimator.Paper"/>: a predicted measurement costs nothing anywhere inside its quantisation interval.
    /// The other estimators always weigh the intervals.
    /// </summary>
    public bool WithIntervals { get; init; }
}

/// <summary>What a reconstruction assumes of the picture.</summary>
public enum ReconstructionPrior
{
    /// <summary>Overlapping patches have few large DCT coefficients. The best for photographs.</summary>
    Dct,

    /// <summary>The total variation is small.</summary>
    TotalVariation,

    /// <summary>The sum of the absolute coefficients in an orthonormal wavelet basis is small, as in the paper.</summary>
    Wavelet,
}

/// <summary>How pictures are reconstructed from measurements.</summary>
public sealed record ReconstructOptions : JobOptions
{
    /// <summary>What is assumed of each picture.</summary>
    public ReconstructionPrior Prior { get; init; }

    /// <summary>The solver's iterations, from 1 to 100,000, or null for the prior's own number.</summary>
    public int? Iterations { get; init; }

    /// <summary>
    /// For a pair under total variation or wavelets: the root mean square, in the samples' own units, by which matching pixels may differ.
    /// The paper's epsilon is its square times the number of such pixels. Null estimates it.
    /// </summary>
    public double? Tolerance { get; init; }
}
