using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>What is known about a whole pair before it is matched. Every share of a job sees the same.</summary>
internal sealed record PairSurvey(Exposure Exposure, Probe[] Probes)
{
    /// <summary>The standard deviation of luma's noise in levels, from what the flattest eighth of the probes leave unexplained.</summary>
    public float Noise { get; } = NoiseOf(Probes);

    /// <summary>The disparities of the distinct probes, in rising order.</summary>
    public int[] Disparities { get; } = DisparitiesOf(Probes);

    public static PairSurvey Of(Picture left, Picture right, Work work)
    {
        var exposure = Exposure.Of(left, right);
        return new PairSurvey(exposure, Stereo.Probes.Take(left, right, exposure, work));
    }

    private static float NoiseOf(Probe[] probes)
    {
        // Clipped highlights and black borders show no noise.
        Probe[] flattest = Array.FindAll(probes, probe => probe.Texture > 0);
        Array.Sort(flattest, (a, b) => (a.Texture, a.Residual).CompareTo((b.Texture, b.Residual)));

        // Blurred, differenced and doubled, white noise gives a texture of 0.8 sigma and a best residual of about sigma. What the
        // residual lacks to reach the texture is real detail, which leaves a residual of its own between two pixels.
        float[] sigmas = Array.ConvertAll(flattest[..(flattest.Length / 8)], probe =>
            Math.Clamp(probe.Residual - Math.Max(0, probe.Texture - probe.Residual), 0, probe.Texture / 0.8f));
        Array.Sort(sigmas);
        return sigmas.Length == 0 ? 0 : sigmas[sigmas.Length / 2];
    }

    private static int[] DisparitiesOf(Probe[] probes)
    {
        int[] disparities = Array.ConvertAll(Array.FindAll(probes, probe => probe.IsDistinct), probe => probe.Disparity);
        Array.Sort(disparities);
        return disparities;
    }
}
