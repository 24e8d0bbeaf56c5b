using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Sensing;

/// <summary>
/// Sparsity of the DCT of overlapping patches of 8 x 8 and 4 x 4. It is not convex, and has no proximity operator in the strict sense.
/// </summary>
internal sealed class PatchPrior(float largeShare = 0.5f) : Prior
{
    private int phase;

    public override int Iterations => 40;

    public override float VarianceAt(float strength) => 0.4f * strength * strength;

    public override void Shrink(Plane<float> source, float strength, Plane<float> target, Work work) =>
        Shrink(source, new PatchThreshold(strength), target, work);

    public void Shrink(Plane<float> source, PatchThreshold threshold, Plane<float> target, Work work)
    {
        phase ^= 1;
        source.ExtendEdges();
        PatchShrinkage<Dct8>.Apply(source, threshold, phase, target, largeShare, add: false, work);
        PatchShrinkage<Dct4>.Apply(source, threshold, phase, target, 1 - largeShare, add: true, work);
    }

    /// <summary>The threshold ends at about the error that is left: what the missing measurements and the quantiser hide.</summary>
    protected override (double, double) StrengthsFor(Observation observation) =>
        (40, Math.Max(Math.Max(1, 7.5 * (1 - observation.Rate)), Math.Sqrt(observation.Noise)));
}
