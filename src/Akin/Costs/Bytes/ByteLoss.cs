namespace Akin.Costs;

/// <summary>
/// A loss rounded down to one byte a sample: min(r, cap) itself, or a staircase. Unit times the byte is never more than the loss. A
/// <see cref="LossTable"/> is tighter, but its terms do not fit the 16-bit sums of a lane for each position.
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

    public double Unit { get; }

    public byte Cap { get; }

    public bool HasStairs { get; }

    public Staircase Stairs { get; }
}
