using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>
/// Sums a loss over 8-bit samples, eight to each 64-bit element. A block has at most 64 x 64 x 3 = 12,288 samples,
/// and no loss exceeds 2^17 a sample, so every sum stays below 2^31.
/// </summary>
internal interface IByteLoss<V>
    where V : unmanaged
{
    /// <summary>Whether the sums are the cost itself, and not a lower bound in the units of a <see cref="LossTable"/>.</summary>
    static abstract bool IsExact { get; }

    /// <summary>The loss of the absolute differences r.</summary>
    V Of(V r);

    /// <summary>The loss of the differences between two vectors of samples.</summary>
    V Of(V a, V b);
}

internal readonly struct AbsoluteLoss<L, V> : IByteLoss<V>
    where L : struct, ILanes<V> where V : unmanaged
{
    public static bool IsExact => true;

    [MethodImpl(Jit.Inline)]
    public V Of(V r) => L.SumAbsoluteDifferences(r, default);

    [MethodImpl(Jit.Inline)]
    public V Of(V a, V b) => L.SumAbsoluteDifferences(a, b);
}

internal readonly struct SquaredLoss<L, V> : IByteLoss<V>
    where L : struct, ILanes<V> where V : unmanaged
{
    public static bool IsExact => true;

    /// <summary>Each 32-bit element is the sum of the products of its four bytes.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Products(V a, V b)
    {
        V low = L.Create((ushort)255);
        V even = L.MultiplyAddPairs(L.And(a, low), L.And(b, low));
        return L.Add<int>(even, L.MultiplyAddPairs(L.ShiftRight<ushort>(a, 8), L.ShiftRight<ushort>(b, 8)));
    }

    [MethodImpl(Jit.Inline)]
    public V Of(V r)
    {
        V squares = Products(r, r);
        return L.ShiftRight<ulong>(L.Add<int>(squares, L.ShiftLeft<ulong>(squares, 32)), 32);
    }

    [MethodImpl(Jit.Inline)]
    public V Of(V a, V b) => Of(L.ByteDistances(a, b));
}

/// <summary>min(r, sigma) for a whole sigma.</summary>
internal readonly struct TruncatedLoss<L, V>(byte sigma) : IByteLoss<V>
    where L : struct, ILanes<V> where V : unmanaged
{
    private readonly V cap = L.Create(sigma);

    public static bool IsExact => true;

    [MethodImpl(Jit.Inline)]
    public V Of(V r) => L.SumAbsoluteDifferences(L.Min<byte>(r, cap), default);

    [MethodImpl(Jit.Inline)]
    public V Of(V a, V b) => Of(L.ByteDistances(a, b));
}

/// <summary>Any loss from below, by the two staircases of its table.</summary>
internal readonly struct StaircaseLoss<L, V>(LossTable table) : IByteLoss<V>
    where L : struct, ILanes<V> where V : unmanaged
{
    private readonly V fine = L.RepeatBlock(table.Fine.Steps);
    private readonly V coarse = L.RepeatBlock(table.Coarse.Steps);
    private readonly int coarseShift = table.CoarseShift;

    public static bool IsExact => false;

    [MethodImpl(Jit.Inline)]
    public V Of(V r)
    {
        V small = L.SumAbsoluteDifferences(L.ShuffleBlocks(fine, L.Min<byte>(r, L.Create((byte)15))), default);
        V large = L.SumAbsoluteDifferences(Staircase.LookUp<L, V>(coarse, L.Min<byte>(r, L.Create((byte)60)), 2), default);
        return L.Add<long>(small, L.ShiftLeft<ulong>(large, coarseShift));
    }

    [MethodImpl(Jit.Inline)]
    public V Of(V a, V b) => Of(L.ByteDistances(a, b));
}
