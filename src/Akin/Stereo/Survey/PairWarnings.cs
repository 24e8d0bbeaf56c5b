using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>The mistakes that give a plausible but wrong map, as the probes show them.</summary>
internal static class PairWarnings
{
    /// <summary>Fewer probes than this prove nothing.</summary>
    private const int Quorum = 8;

    private const string Mend = "Check that they are a pair, and rectify them with the cameras' calibration.";

    /// <summary>At most one warning, since each of these faults also causes the signs of the later ones.</summary>
    public static string[] Of(PairSurvey survey, DisparityRange range, bool rangeWasGiven)
    {
        string? warning = NotRectified(survey)
            ?? Swapped(survey.Disparities, range, rangeWasGiven)
            ?? (rangeWasGiven ? TooShort(survey.Disparities, range) : null);
        return warning is null ? [] : [warning];
    }

    /// <summary>What the probes can miss, as on stripes or plain walls, but a map's reasons show: the views hardly agree.</summary>
    public static string[] OfMap(Picture reasons)
    {
        long trusted = 0, disputed = 0;
        for (int y = 0; y < reasons.Height; y++)
        {
            ReadOnlySpan<byte> row = reasons.Row<byte>(y);
            trusted += row.Count((byte)HoleReason.None);
            disputed += row.Count((byte)HoleReason.Occluded) + row.Count((byte)HoleReason.Ambiguous);
        }

        return disputed > 3 * trusted && 3 * disputed > reasons.Bounds.Area && disputed >= Quorum * ProbePatch.Area
            ? [$"The views disagree at most pixels: they are not rectified, very noisy, or beyond the range. {Mend}"]
            : [];
    }

    /// <summary>Whether there are enough probes to judge a range, and they fit it.</summary>
    public static bool Confirms(PairSurvey survey, DisparityRange range) =>
        survey.Disparities.Length >= Quorum && TooShort(survey.Disparities, range) is null;

    private static string? NotRectified(PairSurvey survey)
    {
        int placed = survey.Rows.Count, textured = 0, unmatched = 0, offRow = 0;
        foreach (Probe probe in survey.Probes)
        {
            // A repeated pattern is not distinct either, but it leaves little residual.
            textured += probe.IsTextured ? 1 : 0;
            unmatched += probe is { IsTextured: true, IsDistinct: false, IsSeconded: false }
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
