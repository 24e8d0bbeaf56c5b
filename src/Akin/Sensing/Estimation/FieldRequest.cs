namespace Akin.Sensing;

/// <summary>The shifts to search, the side of the blocks that move as one, and the smoothness, or null for the automatic one.</summary>
internal sealed record FieldRequest(ShiftGrid Grid, int Block = 1, double? Smoothness = null)
{
    /// <summary>Whether equation 25 measures the distance to each quantisation interval.</summary>
    public bool Intervals { get; init; }
}

/// <summary>A field with a shift for each pixel, which the receiver disposes, and the energy of its whole shifts.</summary>
internal sealed record FieldEstimate(ShiftField Field, double Smoothness, double Energy);
