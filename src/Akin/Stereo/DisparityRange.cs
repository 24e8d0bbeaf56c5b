namespace Akin.Stereo;

/// <summary>The whole disparities from a least to a greatest, both included. Either may be negative.</summary>
public readonly record struct DisparityRange
{
    /// <summary>The disparities from min to max.</summary>
    /// <exception cref="ArgumentException">The range is reversed.</exception>
    public DisparityRange(int min, int max)
    {
        if (min > max)
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The range {min}:{max} is empty. Put the least disparity first, as in {max}:{min}."));
        }

        (Min, Max) = (min, max);
    }

    /// <summary>The least disparity: the farthest surface.</summary>
    public int Min { get; }

    /// <summary>The greatest disparity: the nearest surface.</summary>
    public int Max { get; }

    /// <summary>The number of disparities, for a range that <see cref="CutTo"/> has cut.</summary>
    internal int Count => Max - Min + 1;

    /// <summary>The range as <c>MIN:MAX</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Min}:{Max}");

    /// <summary>The disparities at which pictures of this width still overlap.</summary>
    internal DisparityRange CutTo(int width) => Min < width && Max > -width
        ? new(Math.Max(Min, 1 - width), Math.Min(Max, width - 1))
        : throw new ArgumentException($"At the range {this}, pictures of width {width} do not overlap. Give smaller disparities.");
}
