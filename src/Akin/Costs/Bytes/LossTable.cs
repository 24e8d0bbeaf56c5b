namespace Akin.Costs;

/// <summary>
/// A loss at every 8-bit difference, and a lower bound that two byte shuffles can evaluate:
/// ρ(r) ≥ Unit (Fine[r] + 2^CoarseShift Coarse[r]). Most candidates fall to the bound, and never need the table.
/// </summary>
internal sealed class LossTable
{
    // Keeps the bound of one sample under 2^17.
    private const int MaxCoarseShift = 9;

    public LossTable(Loss loss)
    {
        Values = loss.ByteTable;

        // The unit is rounded down a little, so that the rounding of sums cannot lift a bound above the cost.
        double step = Math.Max(Values[..16].Max(), Values[60] / (1 << MaxCoarseShift)) / 255;
        step = step > 0 ? step : 1;
        Unit = step * (1 - 1e-9);
        Fine = new Staircase(r => Values[r] / step, shift: 0);
        double Rest(int r) => (Values[r] / step) - Fine[r];
        double highest = Math.Max(Staircase.Least(Rest, 56, 60), Staircase.Least(Rest, 60, 256));
        while (CoarseShift < MaxCoarseShift && highest > 255 << CoarseShift)
        {
            CoarseShift++;
        }

        Coarse = new Staircase(r => Rest(r) / (1 << CoarseShift), shift: 2);
    }

    public double[] Values { get; }

    public double Unit { get; }

    public Staircase Fine { get; }

    public Staircase Coarse { get; }

    public int CoarseShift { get; }
}
