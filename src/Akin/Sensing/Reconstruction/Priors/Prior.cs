using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>What is believed of one picture, as a step that moves a plane toward the belief. It may keep state between steps.</summary>
internal abstract class Prior : IDisposable
{
    /// <summary>The iterations after which a solver has all but settled.</summary>
    public abstract int Iterations { get; }

    public static Prior Create(ReconstructionPrior kind, int width, int height) => kind switch
    {
        ReconstructionPrior.Dct => new PatchPrior(),
        ReconstructionPrior.TotalVariation => new TotalVariationPrior(width, height),
        ReconstructionPrior.Wavelet => new WaveletPrior(width, height),
        _ => throw new ArgumentException($"{kind} is not a prior."),
    };

    /// <summary>The strength when a share of the iterations is done.</summary>
    public float StrengthAt(double done, Observation observation, double lastFactor = 1)
    {
        (double first, double last) = StrengthsFor(observation);
        return (float)(first * Math.Pow(lastFactor * last / first, done));
    }

    /// <summary>The variance of the error that a step of this strength leaves, against which quantised measurements are weighed.</summary>
    public abstract float VarianceAt(float strength);

    /// <summary>The proximity operator of strength x the prior. The target is not the source.</summary>
    public abstract void Shrink(Plane<float> source, float strength, Plane<float> target, Work work);

    public virtual void Dispose()
    {
    }

    /// <summary>The strengths of the first and the last step, in levels. Large steps find the shapes, and small ones the detail.</summary>
    protected abstract (double First, double Last) StrengthsFor(Observation observation);
}
