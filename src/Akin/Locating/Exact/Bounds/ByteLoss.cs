using System.Runtime.Intrinsics;
using Akin.Costs;

namespace Akin.Locating.Exact;

/// <summary>
/// A loss rounded down to a byte, in a form that vectors can look up: min(r, cap) itself, or a table of 16 entries at r >> shift.
/// Either way, Unit times the byte is never more than the loss.
/// </summary>
internal readonly struct ByteLoss
{
    /// <summary>min(r, cap), exactly.</summary>
    public ByteLoss(byte cap) => (Cap, Unit) = (cap, 1);

    public ByteLoss(Loss loss, ByteLevels levels, double templateDeviation)
    {
        if (!levels.IsRounded && loss.Kind is CostKind.Sad or CostKind.Truncated && (loss.Kind == CostKind.Sad || loss.Parameter >= 1))
        {
            (Cap, Unit) = (loss.Kind == CostKind.Sad ? byte.MaxValue : (byte)Math.Min(loss.Parameter, byte.MaxValue), 1);
            return;
        }

        // The table spans the differences over which the loss still rises, or those that tell this template from others.
        double top = loss[levels.LeastDifference(240)], span = Math.Max(15 * levels.Step, 1.5 * templateDeviation);
        bool saturates = loss[levels.LeastDifference(120)] >= 0.9 * top;
        while (Shift < 4
            && (saturates ? loss[levels.LeastDifference(15 << Shift)] < 0.93 * top : levels.LeastDifference(15 << Shift) < span))
        {
            Shift++;
        }

        Span<byte> table = stackalloc byte[16];
        Unit = Math.Max(double.Epsilon, loss[levels.LeastDifference(15 << Shift)] / 255.001);
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = (byte)Math.Min(255, loss[levels.LeastDifference(i << Shift)] / Unit);
        }

        (Cap, Table, HasTable) = ((byte)(15 << Shift), Vector128.Create(table), true);
    }

    public double Unit { get; }

    public byte Cap { get; }

    public bool HasTable { get; }

    public int Shift { get; }

    public Vector128<byte> Table { get; }
}
