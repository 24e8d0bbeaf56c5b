using Akin.Costs;
using Akin.Locating;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The options of <see cref="BlockMotion.Estimate"/> and <see cref="MotionTracker"/>. The defaults need no tuning.</summary>
public sealed record MotionOptions : JobOptions
{
    internal const int DefaultRadius = 16;

    /// <summary>How the vectors are searched for.</summary>
    public MotionMethod Method { get; init; }

    /// <summary>The side of a block, from 4 to 64. Blocks at the right and bottom edges may be smaller.</summary>
    public int BlockSize { get; init; } = 16;

    /// <summary>
    /// The most pixels that a vector may reach along each axis. Null means 16 for <see cref="MotionMethod.Exhaustive"/>, and no limit
    /// for the other methods. <see cref="MotionMethod.Global"/> takes none.
    /// </summary>
    public int? Radius { get; init; }

    /// <summary>How two blocks are compared. <see cref="Cost.Auto"/> is <see cref="Cost.Sad"/>.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>How an exact method rules vectors out. All ways give the same field, and the default is the fastest.</summary>
    public SearchMethod Search { get; init; }

    /// <summary>The p-pyramid of <see cref="Search"/>, or null for its defaults.</summary>
    public PyramidOptions? Pyramid { get; init; }

    /// <summary>The steps in each pixel, from 1 to 16, to which the best whole vector is refined.</summary>
    public int Subpixel { get; init; } = 1;

    /// <summary>
    /// For the heuristics: a block takes the camera's vector, a neighbour's or none, unless another gains more than this many times what
    /// the measured noise explains. With 0, the least cost that was found wins. The exact searches ignore it.
    /// </summary>
    public double Coherence { get; init; } = 1;

    /// <summary>
    /// Lets an exact search fill in <see cref="MotionField.Camera"/> and <see cref="MotionField.IsCut"/>, as the heuristics always do.
    /// </summary>
    public bool FindCamera { get; init; }

    internal bool IsExact => Method is MotionMethod.Exhaustive or MotionMethod.Global;

    /// <summary>The steps of the seeded search that run, so that experiments can leave some out.</summary>
    internal SeededSteps Steps { get; init; } = SeededSteps.All;

    /// <summary>Above 0, the seeded search tries all within this radius of a neighbour's vector, as its source does.</summary>
    internal int SeedRadius { get; init; }

    /// <summary>How an exact search skips work, so that experiments can compare the ways.</summary>
    internal Pruning Pruning { get; init; }

    internal void Validate()
    {
        Cost.RequireWindowSum(Cost, dense: false);
        FormattableString? mistake = this switch
        {
            { Method: < 0 or > MotionMethod.Global } => $"{Method} is not a motion method.",
            { BlockSize: < 4 or > BlockCost.LargestSide } => $"The block size must be from 4 to {BlockCost.LargestSide}, not {BlockSize}.",
            { Radius: < 0 } => $"The radius must be 0 or more, not {Radius}.",
            { Method: MotionMethod.Global, Radius: not null } =>
                $"The global method searches the whole frame, so it takes no radius. Leave the radius out, or use the exhaustive method.",
            { Subpixel: < 1 or > BlockInterpolator.MaxSteps } =>
                $"The subpixel steps must be from 1 to {BlockInterpolator.MaxSteps}, not {Subpixel}.",
            { Coherence: not (>= 0 and < double.PositiveInfinity) } => $"The coherence must be 0 or more, not {Coherence}.",
            { Cost.IsDenseOnly: true } => $"The cost {Cost.Name} is for dense matching. For blocks, use a cost such as sad, ncc or tukey.",
            { IsExact: false } when Search != SearchMethod.Auto || Pyramid is not null =>
                $"A search and its pyramid are for the exact methods. Choose the method exhaustive or global, or leave them out.",
            _ when PyramidOptions.FaultOf(Cost.Kind == CostKind.Auto ? Cost.Sad : Cost, Search, Pyramid) is { } fault => $"{fault}",
            _ => (FormattableString?)null,
        };
        if (mistake is not null)
        {
            throw new ArgumentException(FormattableString.Invariant(mistake));
        }
    }
}
