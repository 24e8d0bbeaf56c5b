namespace Akin.Matching;

/// <summary>The sizes of a cost's numbers: the levels of the samples, how many a window has, and the greatest term of its sum.</summary>
internal sealed record CostScale(SampleRange Range, double Samples, double GreatestTerm)
{
    /// <summary>What turns the number in a lane into the cost.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>Whether the cost rises from its least as a square does.</summary>
    public bool IsQuadratic { get; init; }

    public bool HasMoments { get; init; }

    public bool RemovesMean { get; init; }

    /// <summary>The unit of a difference or of its square, or 0 for float samples.</summary>
    public double TermUnit => IsQuadratic ? Range.Unit * Range.Unit : Range.Unit;

    /// <summary>
    /// Adding and then subtracting this rounds a double term to a grid on which every sum of a window's terms is exact. So a rolling sum
    /// never drifts, leaves no ghosts (Facciolo et al., figure 12), and does not depend on where it began. Whole terms stay as they are.
    /// </summary>
    public double Rounder => RounderOf(GreatestTerm);

    /// <summary>The same for sums of the samples themselves.</summary>
    public double SampleRounder => RounderOf(Range.Peak);

    /// <summary>An energy up to this may be the rounding of the terms alone, and counts as none.</summary>
    public double EnergyFloor
    {
        get
        {
            double grid = Math.BitIncrement(Rounder) - Rounder;
            return grid <= TermUnit ? 0 : 4 * grid * Samples * (RemovesMean ? Samples : 1);
        }
    }

    // Sums stay under 2^e, and the doubles around 1.5 * 2^(e + 1) are 2^(e - 51) apart.
    private double RounderOf(double term) => term > 0 ? Math.ScaleB(1.5, Math.ILogB(term * Samples) + 2) : 0;
}
