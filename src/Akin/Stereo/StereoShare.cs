namespace Akin.Stereo;

/// <summary>Some rows of a stereo job's maps, from <see cref="StereoMatcher.MatchShare"/>, for <see cref="StereoMatcher.Merge"/>.</summary>
public sealed class StereoShare
{
    internal StereoShare(SharedJob job, int number, StereoMaps? maps) => (Job, Number, Maps) = (job, number, maps);

    /// <summary>Which share this is, from 1 to <see cref="Count"/>.</summary>
    public int Number { get; }

    /// <summary>The number of shares of the job.</summary>
    public int Count => Job.Count;

    /// <inheritdoc cref="StereoResult.Alignment"/>
    public RowAlignment? Alignment { get; internal init; }

    /// <inheritdoc cref="StereoResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal SharedJob Job { get; }

    /// <summary>Its rows of the disparities and the reasons. A share without rows has no maps.</summary>
    internal StereoMaps? Maps { get; }

    /// <summary>The file that it came from, for messages.</summary>
    internal string? Path { get; init; }

    /// <summary>The share's number and rows.</summary>
    public override string ToString()
    {
        (int top, int bottom) = Job.RowsOf(Number);
        return $"Share {Number}/{Count}: {bottom - top} rows from row {top}.";
    }
}
