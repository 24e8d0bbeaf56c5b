using Akin.Costs;

namespace Akin.Matching;

/// <summary>
/// A loss at every 8-bit difference, and a lower bound that two byte shuffles can evaluate:
/// ρ(r) ≥ Unit (Fine[min(r, 15)] + 2^CoarseShift Coarse[min(r / 4, 15)]). Most candidates fall to the bound, and never need the table.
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
        for (int r = 0; r < 16; r++)
        {
            Fine[r] = (byte)Math.Min(255, Least(r, r < 15 ? r : 255, at => Values[at] / step));
        }

        double Rest(int stair) => Least(4 * stair, stair < 15 ? (4 * stair) + 3 : 255, r => (Values[r] / step) - Fine[Math.Min(r, 15)]);
        while (CoarseShift < MaxCoarseShift && Math.Max(Rest(14), Rest(15)) > 255 << CoarseShift)
        {
            CoarseShift++;
        }

        for (int stair = 0; stair < 16; stair++)
        {
            Coarse[stair] = (byte)Math.Min(255, Rest(stair) / (1 << CoarseShift));
        }
    }

    public double[] Values { get; }

    public double Unit { get; }

    public byte[] Fine { get; } = new byte[16];

    public byte[] Coarse { get; } = new byte[16];

    public int CoarseShift { get; }

    private static double Least(int from, int to, Func<int, double> value) => Enumerable.Range(from, to - from + 1).Min(value);
}
