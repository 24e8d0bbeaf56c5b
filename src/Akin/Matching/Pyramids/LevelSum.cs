using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>What the sums over a level have in common: the term, and the rounding that turns a sum of floats into bounds.</summary>
internal readonly struct LevelSum(Loss loss, long terms)
{
    /// <summary>Terms are summed in batches, which bounds the rounding error by that of a batch plus that of the batches.</summary>
    public const int Batch = 256;

    private readonly double error = LossLanes.RelativeError(loss) + (6e-8 * (Math.Min(Batch, terms) + (terms / Batch) + 16));

    /// <summary>The loss of the distance from a value to an interval: the template's norm, widened for rounding.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Term<L, V, TLoss>(TLoss loss, V value, V low, V high)
        where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes =>
        loss.Of<L, V>(L.Max<float>(L.Max<float>(L.Subtract<float>(value, high), L.Subtract<float>(low, value)), default));

    /// <summary>A sum that overflowed is still at least the greatest float. Terms may also underflow.</summary>
    public double Lower(double sum) => Math.Max(0, (Math.Min(sum, float.MaxValue) * (1 - error)) - 1e-28);

    public double Upper(double sum) => (sum * (1 + error)) + 1e-28;
}
