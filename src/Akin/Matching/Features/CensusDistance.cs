using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Matching;

/// <summary>The census bits in which two pixels differ, plus the capped difference of their gradients, in each byte.</summary>
internal static class CensusDistance
{
    public const byte GradientCap = 8;

    /// <summary>For the whole census.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Between<L, V>(in CensusPixels<V> a, in CensusPixels<V> b) where L : struct, ILanes<V> where V : unmanaged
    {
        // A full adder turns three bytes of differences into two to count: the ones and the twos.
        V inner = L.Xor(a.Inner, b.Inner), odd = L.Xor(a.Odd, b.Odd), mixed = L.Xor(L.Xor(inner, a.Even), b.Even);
        V twos = L.CountBitsInBytes(L.Or(L.And(mixed, odd), L.AndNot(inner, mixed)));
        return L.Add<byte>(L.Add<byte>(twos, twos), OfOneByte<L, V>(L.Xor(mixed, odd), a.Gradient, b.Gradient, GradientCap));
    }

    /// <summary>
    /// For one byte of differing bits. Gradients must end more than the cap short of a byte's range, so that a difference that wraps
    /// around is still above it.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V OfOneByte<L, V>(V differing, V gradient, V otherGradient, byte cap) where L : struct, ILanes<V> where V : unmanaged =>
        L.Add<byte>(L.CountBitsInBytes(differing), L.Min<byte>(L.Abs<sbyte>(L.Subtract<byte>(gradient, otherGradient)), L.Create(cap)));
}
