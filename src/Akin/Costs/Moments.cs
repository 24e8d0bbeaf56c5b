namespace Akin.Costs;

/// <summary>
/// The sums over two windows u and v from which the costs of Facciolo et al., section 3.1, follow.
/// The channels of a colour window count as further samples of one window.
/// </summary>
internal readonly record struct Moments(double Count, double U, double V, double UU, double VV, double UV)
{
    /// <summary>Count² times the variance of u.</summary>
    public double SpreadU => Math.Max(0, Determinant(Count, UU, U, U));

    public double SpreadV => Math.Max(0, Determinant(Count, VV, V, V));

    /// <summary>Count² times the covariance.</summary>
    public double SpreadUV => Determinant(Count, UV, U, V);

    /// <summary>0 if either window is flat.</summary>
    public double Correlation => Normalized(SpreadUV, SpreadU, SpreadV);

    /// <summary>0 if either window is all zero.</summary>
    public double Cosine => Normalized(UV, UU, VV);

    public double Cost(CostKind kind) => kind switch
    {
        CostKind.Ssd => Math.Max(0, UU + VV - (2 * UV)),
        CostKind.Zssd => Math.Max(0, SpreadU + SpreadV - (2 * SpreadUV)) / Count,
        CostKind.SsdNorm => 2 - (2 * Cosine),
        CostKind.Ncc => 1 - Correlation,
        CostKind.Aff => Math.Max(SpreadU, SpreadV) / (Count * Count) * Unexplained(Correlation),
        CostKind.Lin => Math.Max(UU, VV) * Unexplained(Cosine),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    // The fitted factor may not be negative, so a window that opposes the other explains none of it.
    private static double Unexplained(double similarity) => similarity > 0 ? 1 - (similarity * similarity) : 1;

    // sqrt(a a) is exactly a, so equal windows give exactly 1.
    private static double Normalized(double product, double a, double b) => a * b > 0 ? Math.Clamp(product / Math.Sqrt(a * b), -1, 1) : 0;

    /// <summary>a b - c d without the cancellation (Kahan): for whole numbers, a flat window gives exactly 0.</summary>
    private static double Determinant(double a, double b, double c, double d)
    {
        double product = c * d;
        return Math.FusedMultiplyAdd(a, b, -product) - Math.FusedMultiplyAdd(c, d, -product);
    }
}
