using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>
/// A loss rounded down to one byte a sample: min(r, cap) itself, a ramp or a staircase. Unit times the byte is never more than the loss.
/// A <see cref="LossTable"/> is tighter, but its terms do not fit the 16-bit sums of a lane for each position.
/// </summary>
internal readonly struct ByteLoss
{
    /// <summary>min(r, cap), exactly.</summary>
    public ByteLoss(byte cap) => (Cap, Unit) = (cap, 1);

    /// <summary>For a loss of levels that never falls. One that does not level off is followed as far as the span, in levels.</summary>
    public ByteLoss(Func<int, double> loss, double span)
    {
        double top = loss(240);
        bool saturates = loss(120) >= 0.9 * top;
        int shift = 0;
        while (shift < 4 && (saturates ? loss(15 << shift) < 0.93 * top : 15 << shift < span))
        {
            shift++;
        }

        double unit = Unit = Math.Max(double.Epsilon, loss(15 << shift) / 255.001);
        Stairs = new Staircase(r => loss(r) / unit, shift);
        (Cap, HasStairs) = (Stairs.Cap, true);
    }

    private ByteLoss(int start, int cap, double slope) => (Start, Cap, Unit) = ((byte)start, (byte)cap, slope);

    public double Unit { get; }

    /// <summary>Without stairs, the byte is min(r, cap) less this, and not below 0.</summary>
    public byte Start { get; }

    public byte Cap { get; }

    public bool HasStairs { get; }

    public Staircase Stairs { get; }

    /// <summary>
    /// The ramp with the most area under a loss, if that is nearly what these stairs have. It needs no look-up, and four of its terms fit a
    /// byte, so its sums take a quarter less time.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public ByteLoss OrRamp(Func<int, double> loss)
    {
        const int Longest = byte.MaxValue / 4;
        int span = Math.Min(byte.MaxValue, 3 * Cap / 2);
        double[] values = [.. Enumerable.Range(0, HasStairs ? span + 1 : 0).Select(loss)];
        (ByteLoss best, double most) = (this, 0);
        for (int r = 0; r < values.Length; r++)
        {
            most += 0.9 * Unit * Stairs[r];
        }

        for (int start = 0; start < values.Length / 2; start++)
        {
            double slope = double.PositiveInfinity;
            for (int length = 1; length <= Longest && start + length <= span; length++)
            {
                slope = Math.Min(slope, values[start + length] / length * (1 - 1e-9));
                double area = slope * length * (span - start - ((length - 1) / 2.0));
                (best, most) = area > most ? (new ByteLoss(start, start + length, slope), area) : (best, most);
            }
        }

        return best;
    }
}
