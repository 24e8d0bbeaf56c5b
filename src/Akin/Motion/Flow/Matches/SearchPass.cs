namespace Akin.Motion;

/// <summary>What one pass of <see cref="PatchSearch{TCost}"/> tries.</summary>
/// <param name="Radius">The longest component that a vector may have, in steps.</param>
internal readonly record struct SearchPass(int Radius)
{
    /// <summary>The first pass only gives each cell a vector: twice that of its best parent, or else none.</summary>
    public bool Starts { get; init; }

    /// <summary>The matches on the next coarser level of a pyramid.</summary>
    public MatchGrid? Parents { get; init; }

    /// <summary>Seeds the random numbers. Odd passes run from the bottom right to the top left.</summary>
    public int Number { get; init; }

    /// <summary>How far from the best vector the first random try may fall. 0 leaves the tries out.</summary>
    public int RandomReach { get; init; }

    /// <summary>The steps in a pixel.</summary>
    public int Steps { get; init; } = 1;

    /// <summary>What a vector pays for each step of distance from each of its four neighbours, up to the limit.</summary>
    public float Smoothness { get; init; }

    public int SmoothnessLimit { get; init; }

    /// <summary>What a vector pays for each step of its length, so that of two like patches the nearer wins.</summary>
    public float LengthCost { get; init; }

    /// <summary>Whether every cell walks downhill from its vector, and not only those that have just found a new one.</summary>
    public bool DescendsAll { get; init; }

    /// <summary>If given, the strays of this picture also try those of the other picture that share a hash with them.</summary>
    public (StrayIndex Own, StrayIndex Other)? Strays { get; init; }
}
