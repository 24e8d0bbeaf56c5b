namespace Akin.Locating.Results;

/// <summary>A short piece of an outline: its middle in the scene, the step from there to one end, and whether the scene shows it.</summary>
internal readonly record struct OutlinePiece(float X, float Y, float AlongX, float AlongY, bool IsSeen);

/// <summary>Where a match by shape puts the template's outline. It follows from the pose, so it takes no part in equality.</summary>
internal readonly record struct TracedOutline(OutlinePiece[]? Pieces)
{
    public bool Equals(TracedOutline other) => true;

    public override int GetHashCode() => 0;
}
