using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>The arithmetic of <c>zsad</c>: the sum of |d - m| over the differences d of two windows, whose mean is m.</summary>
/// <remarks>
/// As much lies above m as below, so the cost is twice the sum of max(d - m, 0). For bytes, the windows are taken in the order that makes
/// m positive. That sum is then linear in m between whole numbers, and at those two saturating subtractions give it.
/// </remarks>
internal static class CenteredSad
{
    /// <summary>The whole number under m, where the surplus is the sum of all d.</summary>
    public static byte Floor(long surplus, long count) => (byte)(Math.Abs(surplus) / count);

    /// <summary>Adds how far the differences pass the floor, and the next whole number, to two sums of 64 bits.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddExcess<L, V>(V differences, V floor, ref V overFloor, ref V overNext)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V excess = L.SubtractSaturate<byte>(differences, floor);
        overFloor = L.Add<long>(overFloor, L.SumAbsoluteDifferences(excess, default));
        overNext = L.Add<long>(overNext, L.SumAbsoluteDifferences(L.SubtractSaturate<byte>(excess, L.Create((byte)1)), default));
    }

    public static double Of(long surplus, long count, long overFloor, long overNext)
    {
        long rest = Math.Abs(surplus) % count;
        return 2.0 * (((count - rest) * overFloor) + (rest * overNext)) / count;
    }

    /// <summary>
    /// Adds count d - surplus for each float where the mask is set, and of its bits those to keep. With a count of 1, no surplus and all
    /// bits, that sums the surplus. Without the sign, it sums count times the cost, and exactly so for 16-bit samples.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V AddFloats<L, V>(V sum, V a, V b, V mask, V count, V surplus, V keep) where L : struct, ILanes<V> where V : unmanaged
    {
        (a, b, mask) = (L.And(a, mask), L.And(b, mask), L.And(L.Create(1f), mask));
        V lower = L.Multiply<double>(L.Subtract<double>(L.WidenLower<float>(a), L.WidenLower<float>(b)), count);
        V upper = L.Multiply<double>(L.Subtract<double>(L.WidenUpper<float>(a), L.WidenUpper<float>(b)), count);
        lower = L.MultiplyAddNegated<double>(L.WidenLower<float>(mask), surplus, lower);
        upper = L.MultiplyAddNegated<double>(L.WidenUpper<float>(mask), surplus, upper);
        return L.Add<double>(sum, L.Add<double>(L.And(lower, keep), L.And(upper, keep)));
    }
}
