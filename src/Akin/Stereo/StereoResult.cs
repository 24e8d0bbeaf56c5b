using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>The maps of a stereo pair. Each is a grey picture with the size of the pair.</summary>
public sealed class StereoResult
{
    internal StereoResult(StereoMaps maps, DisparityRange range, IReadOnlyList<string> warnings) =>
        (Maps, Range, Warnings) = (maps, range, warnings);

    /// <summary>Floats, in pixels: left (x, y) matches right (x - d, y). NaN only with <see cref="StereoOptions.KeepHoles"/>.</summary>
    public Picture Disparity => Maps.Disparity;

    /// <summary>Bytes that say why a pixel is not trusted, or 0 where it is. Null with <see cref="StereoOptions.Raw"/>.</summary>
    public Picture? Reasons => Maps.Reasons;

    /// <summary>
    /// Floats from 0 (not trusted) to 1, with <see cref="StereoOptions.WithConfidence"/>. They rank pixels, and are not probabilities.
    /// </summary>
    public Picture? Confidence => Maps.Confidence;

    /// <summary>Floats, with <see cref="StereoOptions.WithRight"/>: right (x, y) matches left (x + d, y).</summary>
    public Picture? Right => Maps.Right;

    /// <summary>Floats, with <see cref="StereoOptions.WithCosts"/>: each pixel's least cost, in the method's own units.</summary>
    public Picture? Costs => Maps.Costs;

    /// <summary>The disparities that were searched: the given range cut to fit, or the estimate.</summary>
    public DisparityRange Range { get; }

    /// <summary>By how much the right view's rows were off and have been corrected, or null if the pair was left alone.</summary>
    public RowAlignment? Alignment { get; internal init; }

    /// <summary>Sentences for the user, when the views look swapped or not rectified, or the range too short.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The share of the pixels that are trusted, from 0 to 1. Null with <see cref="StereoOptions.Raw"/>.</summary>
    public double? TrustedShare => Reasons is { } reasons
        ? Enumerable.Range(0, reasons.Height).Sum(y => reasons.Row<byte>(y).Count((byte)HoleReason.None)) / (double)reasons.Bounds.Area
        : null;

    internal StereoMaps Maps { get; }

    /// <summary>The size, the range, how much is trusted, the alignment and the warnings.</summary>
    public override string ToString() => $"{Disparity.SizeText} disparities over the range {Range}"
        + (TrustedShare is { } share ? FormattableString.Invariant($", {100 * share:0.#}% trusted.") : ", raw.")
        + (Alignment is { } rows ? $" The right view was off by {rows}, and was corrected." : "")
        + string.Concat(Warnings.Select(warning => " " + warning));
}
