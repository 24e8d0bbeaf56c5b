namespace Akin.Stereo;

/// <summary>The alignment that most probes agree on, by least squares under Tukey's biweight with a shrinking scale.</summary>
/// <param name="Alignment">The fit.</param>
/// <param name="Agreeing">The probes within half a row of it.</param>
/// <param name="Count">The probes that can tell rows apart.</param>
internal readonly record struct RowFit(RowAlignment Alignment, int Agreeing, int Count)
{
    private const int Quorum = 8;

    /// <summary>Holds a slope at zero along an axis over which the probes hardly spread.</summary>
    private const double Ridge = 0.02;

    public bool IsFirm => Agreeing >= Quorum && 2 * Agreeing > Count;

    public static RowFit Of(Probe[] probes)
    {
        RowMatch[] matches = Array.ConvertAll(Array.FindAll(probes, probe => probe.Row is not null), probe => probe.Row!.Value);
        if (matches.Length < Quorum)
        {
            return new RowFit(default, 0, matches.Length);
        }

        float[] shifts = Array.ConvertAll(matches, match => match.Shift);
        Array.Sort(shifts);
        var fit = new RowAlignment(shifts[shifts.Length / 2], 0, 0);
        foreach (double scale in (ReadOnlySpan<double>)[16, 8, 6, 4, 3, 2, 1.5, 1, 1, 1])
        {
            fit = Refit(matches, fit, scale);
        }

        int agreeing = Array.FindAll(matches, match => Math.Abs(match.Shift - fit.At(match.U, match.V)) <= 0.5).Length;
        return new RowFit(fit, agreeing, matches.Length);
    }

    private static RowAlignment Refit(RowMatch[] matches, RowAlignment fit, double scale)
    {
        double total = 0, u = 0, v = 0, s = 0, uu = 0, uv = 0, vv = 0, us = 0, vs = 0;
        foreach ((float x, float y, float shift) in matches)
        {
            double off = (shift - fit.At(x, y)) / scale, inside = Math.Max(0, 1 - (off * off)), weight = inside * inside;
            (total, u, v, s) = (total + weight, u + (weight * x), v + (weight * y), s + (weight * shift));
            (uu, uv, vv) = (uu + (weight * x * x), uv + (weight * x * y), vv + (weight * y * y));
            (us, vs) = (us + (weight * x * shift), vs + (weight * y * shift));
        }

        if (total < 1)
        {
            return fit;
        }

        (uu, uv, vv) = (uu - (u * u / total) + Ridge, uv - (u * v / total), vv - (v * v / total) + Ridge);
        (us, vs) = (us - (u * s / total), vs - (v * s / total));
        double determinant = (uu * vv) - (uv * uv);
        double roll = ((us * vv) - (vs * uv)) / determinant, zoom = ((vs * uu) - (us * uv)) / determinant;
        return new RowAlignment((s - (roll * u) - (zoom * v)) / total, roll, zoom);
    }
}
