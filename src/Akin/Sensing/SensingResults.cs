using Akin.Imaging;
using Akin.Matching;

namespace Akin.Sensing;

/// <summary>A field that was found from measurements.</summary>
public abstract class CompressedMatchResult
{
    private protected CompressedMatchResult(FieldEstimate estimate) => (Smoothness, Energy) = (estimate.Smoothness, estimate.Energy);

    /// <summary>The smoothness that was used, in the units of <see cref="CompressedMatchOptions.Smoothness"/>.</summary>
    public double Smoothness { get; }

    /// <summary>
    /// The estimator's own energy at the whole shifts that it chose, in the same units. For <see cref="CompressedEstimator.Paper"/>
    /// it is equation 25.
    /// </summary>
    public double Energy { get; }
}

/// <summary>Disparities that were found from measurements.</summary>
public sealed class CompressedStereoResult : CompressedMatchResult
{
    internal CompressedStereoResult(FieldEstimate estimate)
        : base(estimate) => Disparity = estimate.Field.ToDisparity();

    /// <summary>A grey float picture, in pixels: left (x, y) matches right (x - d, y).</summary>
    public Picture Disparity { get; }

    /// <summary>The size, the smoothness and the energy.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Disparity.SizeText} disparities, at smoothness {Smoothness:G4} with energy {Energy:G6}.");
}

/// <summary>Motion that was found from measurements.</summary>
public sealed class CompressedMotionResult : CompressedMatchResult
{
    internal CompressedMotionResult(FieldEstimate estimate)
        : base(estimate) => Flow = estimate.Field.ToFlow();

    /// <summary>A vector for every pixel of the first picture.</summary>
    public FlowField Flow { get; }

    /// <summary>The size, the smoothness and the energy.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Flow.Dx.SizeText} vectors, at smoothness {Smoothness:G4} with energy {Energy:G6}.");
}

/// <summary>Two pictures that were reconstructed together. They are grey, with the sample types that were sensed.</summary>
public sealed class ReconstructedPair
{
    internal ReconstructedPair(Picture first, Picture second, Picture? disparity, FlowField? flow) =>
        (First, Second, Disparity, Flow) = (first, second, disparity, flow);

    /// <summary>The first or left picture.</summary>
    public Picture First { get; }

    /// <summary>The second or right picture.</summary>
    public Picture Second { get; }

    /// <summary>The left picture's disparities as they were last used, or null for motion.</summary>
    public Picture? Disparity { get; }

    /// <summary>The motion from the first picture to the second as it was last used, or null for stereo.</summary>
    public FlowField? Flow { get; }

    /// <summary>The size, and what links the two.</summary>
    public override string ToString() => $"Two {First.SizeText} pictures"
        + (Disparity is not null ? ", with their disparities." : Flow is not null ? ", with their flow." : ".");
}
