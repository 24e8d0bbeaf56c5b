using Akin.Costs;

namespace Akin.Locating.Poses;

/// <summary>
/// What stands in for the score on blurred pictures, where a cost's own units and sigmas mean little. Each is 1 for equal windows.
/// </summary>
internal enum Similarity
{
    /// <summary>The correlation, for costs that ignore gain.</summary>
    Correlation,

    /// <summary>Lin's coefficient, the score of <c>auto</c>. It also sees contrast and, unless the cost ignores it, brightness.</summary>
    Concordance,

    /// <summary>
    /// 1 less the mean of the differences, each cut off at a limit and taken as a share of it. A covered part costs only its area.
    /// </summary>
    TruncatedDifference,
}

/// <summary>Which similarities suit a cost, and their constants.</summary>
internal static class SimilarityTerms
{
    /// <summary>
    /// A robust loss gets two searches. Blur turns scattered outliers into a loss of contrast, which correlation ignores,
    /// but leaves a cover as it is.
    /// </summary>
    public static Similarity[] For(PoseModel model) =>
        model.IsFlat ? [Similarity.Concordance]
        : model.Exact.IgnoresGain ? [Similarity.Correlation]
        : model.Exact.IsQuadratic ? [Similarity.Concordance]
        : [Similarity.Correlation, Similarity.TruncatedDifference];

    /// <summary>Blur lowers the variance and leaves the mean, so the mean's weight in a concordance is lowered with it.</summary>
    public static double MeanWeight(PoseModel model, Stencil stencil) =>
        model.Exact.Kind is CostKind.Zssd or CostKind.Zsad || model.Exact.IgnoresGain ? 0 : stencil.Contrast;

    /// <summary>The noise floor of a concordance, for one sample.</summary>
    public static double Floor(PoseModel model, Stencil stencil) => stencil.Contrast * model.Exact.NoiseFloor / model.Exact.Count;

    /// <summary>The difference at which one sample stops agreeing.</summary>
    public static double Limit(PoseModel model, Stencil stencil) =>
        (0.7 * Math.Sqrt(stencil.Energy / stencil.Samples)) + (0.2 * Math.Sqrt(Floor(model, stencil)));
}
