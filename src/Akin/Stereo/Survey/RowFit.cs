namespace Akin.Stereo;

/// <summary>The alignment that most probes agree on, by least squares under Tukey's biweight with a shrinking scale.</summary>
/// <param name="Alignment">The fit.</param>
/// <param name="Agreeing">The probes within half a row of it.</param>
/// <param name="Count">The probes that can tell rows apart.</param>
internal readonly record struct RowFit(RowAlignment Alignment, int Agreeing, int Count)
{
    private const int Quorum = 8;

    /// <summary>Holds a slope at zero along an axis over which the probes hardly spread.</summary>
    private const double Ridge = 0.03;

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
        var fit = new RowAlignment(shifts[shifts.Length / 2], 0, 0, 0);
        foreach (double scale in (ReadOnlySpan<double>)[16, 8, 6, 4, 3, 2, 1.5, 1, 1, 1])
        {
            fit = Refit(matches, fit, scale);
        }

        int agreeing = Array.FindAll(matches, match => Math.Abs(match.Shift - fit.At(match.U, match.V)) <= 0.5).Length;
        return new RowFit(fit, agreeing, matches.Length);
    }

    private static RowAlignment Refit(RowMatch[] matches, RowAlignment fit, double scale)
    {
        // The normal equations, each row with its right-hand side.
        const int Terms = 4, Pitch = Terms + 1;
        Span<double> sums = stackalloc double[Terms * Pitch];
        sums.Clear();
        foreach ((float u, float v, float shift) in matches)
        {
            double off = (shift - fit.At(u, v)) / scale, inside = Math.Max(0, 1 - (off * off));
            ReadOnlySpan<double> row = [1, u, v, u * v, shift];
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += inside * inside * row[i / Pitch] * row[i % Pitch];
            }
        }

        if (sums[0] < 1)
        {
            return fit;
        }

        // With the ridge they are positive definite, so Gauss and Jordan need no pivoting.
        for (int i = 0; i < Terms; i++)
        {
            Span<double> pivot = sums.Slice(i * Pitch, Pitch);
            pivot[i] += i == 0 ? 0 : Ridge;
            for (int other = 0; other < Terms; other++)
            {
                double factor = other == i ? 0 : sums[(other * Pitch) + i] / pivot[i];
                for (int j = i; j < Pitch; j++)
                {
                    sums[(other * Pitch) + j] -= factor * pivot[j];
                }
            }
        }

        return new RowAlignment(sums[4] / sums[0], sums[9] / sums[6], sums[14] / sums[12], sums[19] / sums[18]);
    }
}
