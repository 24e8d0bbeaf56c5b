namespace Akin.Stereo;

/// <summary>The mistakes that give a plausible but wrong map, as the probes show them.</summary>
internal static class PairWarnings
{
    /// <summary>Fewer probes than this prove nothing.</summary>
    private const int Quorum = 8;

    /// <summary>The mean gradient from which a probe ought to find its match: a step of 4 levels over two pixels.</summary>
    private const float Textured = 8;

    /// <summary>At most one warning, since each of these faults also causes the signs of the later ones.</summary>
    public static string[] Of(PairSurvey survey, DisparityRange range, bool rangeWasGiven)
    {
        string? warning = NotRectified(survey)
            ?? Swapped(survey.Disparities, range, rangeWasGiven)
            ?? (rangeWasGiven ? TooShort(survey.Disparities, range) : null);
        return warning is null ? [] : [warning];
    }

    /// <summary>Whether there are enough probes to judge a range, and they fit it.</summary>
    public static bool Confirms(PairSurvey survey, DisparityRange range) =>
        survey.Disparities.Length >= Quorum && TooShort(survey.Disparities, range) is null;

    private static string? NotRectified(PairSurvey survey)
    {
        const string Mend = "Check that they are a pair, and rectify them with the cameras' calibration.";
        int placed = survey.Rows.Count, textured = 0, unmatched = 0, offRow = 0;
        foreach (Probe probe in survey.Probes)
        {
            // A repeated pattern is not distinct either, but it leaves little residual.
            textured += probe.Texture >= Textured ? 1 : 0;
            unmatched += probe is { Texture: >= Textured, IsDistinct: false, IsSeconded: false }
                && 2 * probe.Residual > probe.Texture ? 1 : 0;
            offRow += probe.Row is { Shift: < -0.7f or > 0.7f } ? 1 : 0;
        }

        return placed >= Quorum && 2 * offRow > placed
                ? $"The views do not look rectified: many patches match in another row. {Mend}"
            : textured >= 2 * Quorum && 5 * unmatched > 3 * textured
                ? $"The views do not look rectified, or are very noisy: few patches match in their own row. {Mend}"
            : null;
    }

    private static string? Swapped(int[] disparities, DisparityRange range, bool rangeWasGiven) =>
        disparities.Length >= Quorum && disparities[disparities.Length * 9 / 10] < 0 && !(rangeWasGiven && range.Min < 0)
            ? "The views look swapped: nearly all disparities are negative. Give the left picture first, or give a negative range."
            : null;

    private static string? TooShort(int[] disparities, DisparityRange range)
    {
        // A chance match stands alone, so a probe counts only if two others lie close to it.
        int low = range.Min, high = range.Max, outside = 0;
        for (int i = 1; i < disparities.Length - 1; i++)
        {
            int d = disparities[i];
            if ((d < range.Min - 1 || d > range.Max + 1) && disparities[i + 1] - disparities[i - 1] <= 4 + (Math.Abs(d) / 8))
            {
                (low, high, outside) = (Math.Min(low, disparities[i - 1]), Math.Max(high, disparities[i + 1]), outside + 1);
            }
        }

        return outside >= Math.Max(2, disparities.Length / 25)
            ? $"The range {range} looks too short: the pair needs at least {new DisparityRange(low, high)}. Widen it, or leave it out."
            : null;
    }
}
