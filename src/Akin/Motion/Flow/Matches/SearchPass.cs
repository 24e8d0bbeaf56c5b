namespace Akin.Motion;

/// <summary>What one pass of <see cref="PatchSearch{TCost}"/> tries.</summary>
/// <param name="Radius">The longest component that a vector may have, in steps.</param>
internal readonly record struct SearchPass(int Radius)
{
    /// <summary>The first pass only gives each cell a vector, which is none.</summary>
    public bool Starts { get; init; }

    /// <summary>Seeds the random numbers. Odd passes run from the bottom right to the top left.</summary>
    public int Number { get; init; }

    /// <summary>The steps in a pixel.</summary>
    public int Steps { get; init; } = 1;

    /// <summary>Whether every cell walks downhill from its vector, and not only those that have just found a new one.</summary>
    public bool DescendsAll { get; init; }
}
