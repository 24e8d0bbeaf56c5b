namespace Akin.Integrals;

/// <summary>What a <see cref="SummedAreaTable"/> can answer. Each ability costs time and memory.</summary>
public sealed record IntegralOptions : JobOptions
{
    /// <summary>Whether to sum squares too, as variances need. The default is true.</summary>
    public bool WithSquares { get; init; } = true;

    /// <summary>Whether to answer for rectangles turned by 45 degrees too.</summary>
    public bool WithTilted { get; init; }

    /// <summary>
    /// Whether float samples are summed without any rounding, in as many tables of doubles as their range needs.
    /// Choose it when tiny values matter beside huge ones. Integer samples are always exact.
    /// </summary>
    public bool Compensated { get; init; }

    /// <summary>Whether to make one channel of luma instead of one for each of the picture's.</summary>
    public bool Gray { get; init; }
}
