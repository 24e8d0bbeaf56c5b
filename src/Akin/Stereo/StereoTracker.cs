using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Takes a stereo video one pair at a time. It carries the estimated range and the alignment of the rows from pair to pair, which
/// saves time and keeps the maps steady, and nothing else, so memory does not grow.
/// </summary>
/// <remarks>It needs no disposing. Use it from one thread at a time.</remarks>
/// <param name="options">The options of every pair.</param>
public sealed class StereoTracker(StereoOptions? options = null)
{
    private readonly StereoOptions options = options ?? new StereoOptions();

    internal RigState? State { get; set; }

    /// <summary>Matches the next pair. A pair of another size starts afresh, and a call that throws leaves the tracker as it was.</summary>
    /// <inheritdoc cref="StereoMatcher.Match" path="/exception"/>
    public StereoResult Add(Picture left, Picture right, CancellationToken cancellationToken = default)
    {
        (StereoJob job, PairSurvey? survey, RigState state) = StereoMatcher.Prepare(left, right, options, State, cancellationToken);
        StereoResult result = StereoMatcher.Run(job, survey);
        State = state;
        return result;
    }
}

/// <summary>What one pair of a video leaves for the next.</summary>
/// <param name="Bounds">The pictures' size.</param>
/// <param name="Alignment">The correction of the rows.</param>
/// <param name="Range">The range that was searched: the last two estimates together.</param>
/// <param name="Estimate">The last estimate.</param>
/// <param name="Age">The pairs since then.</param>
internal sealed record RigState(Box Bounds, RowAlignment? Alignment, DisparityRange Range, DisparityRange Estimate, int Age)
{
    /// <summary>The probes miss a small thing that comes near, so an estimate serves for this many pairs at most.</summary>
    public const int MaxAge = 8;
}
