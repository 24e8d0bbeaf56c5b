namespace Akin.Costs;

internal enum CostKind
{
    Auto,

    // Sums of a loss of each difference.
    Sad,
    Ssd,
    Power,
    Huber,
    Tukey,
    GemanMcClure,
    Truncated,
    Lorentzian,
    Trimmed,
    Triweight,
    Custom,

    // Functions of the windows' sums, sums of squares and sum of products.
    Zssd,
    SsdNorm,
    Ncc,
    Aff,
    Lin,

    // The sum of the distances from the mean difference.
    Zsad,

    // Sums over pixels that also look at their neighbours, for dense matching.
    BtSad,
    BtSsd,
    Bt2dSad,
    Bt2dSsd,
    Census,

    // No sum over a window, but the share of an outline that is seen.
    Shape,
}
