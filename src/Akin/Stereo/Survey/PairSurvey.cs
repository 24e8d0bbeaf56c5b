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

    /// <summary>By how much the rows are off, as far as a search in each probe's own row shows.</summary>
    public RowFit Rows { get; } = RowFit.Of(Probes);

    /// <summary>Whether many probes have texture, yet few of them agree on a row.</summary>
    public bool MostlyMisses => Array.FindAll(Probes, probe => probe.IsTextured).Length is >= 16 and var textured
        && 5 * Rows.Agreeing < textured;

    /// <summary>What was done to the right view before the survey.</summary>
    public RowAlignment? Alignment { get; init; }

    public static PairSurvey Of(Picture left, Picture right, Work work)
    {
        var exposure = Exposure.Of(left, right);
        return new PairSurvey(exposure, Stereo.Probes.Take(left, right, exposure, reach: 0, work));
    }

    private static float NoiseOf(Probe[] probes)
    {
        // Clipped highlights and black borders show no noise.
        Probe[] flattest = Array.FindAll(probes, probe => probe.Grain > 0);
        Array.Sort(Array.ConvertAll(flattest, probe => probe.Grain), flattest);

        // White noise has a grain of 0.64 sigma, and leaves a residual of about sigma, as large as its texture. Fine detail has grain
        // too, but leaves less residual than texture; a change of lighting leaves a residual, but has no grain.
        float[] sigmas = Array.ConvertAll(flattest[..(flattest.Length / 8)], probe =>
            Math.Clamp(probe.Residual - Math.Max(0, probe.Texture - probe.Residual), 0, probe.Grain / 0.64f));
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
