using System.Numerics;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>How a length breaks into stages, and what those cost in time and in accuracy.</summary>
internal static class Radices
{
    /// <summary>A stage of prime radix p takes about p operations a point. Past this one, Bluestein's detour is quicker.</summary>
    public const int LargestPrime = 61;

    /// <summary>The radices from the first stage to the last, or null if the length has too large a prime factor.</summary>
    public static int[]? Of(int length)
    {
        int twos = BitOperations.TrailingZeroCount(length), rest = length >> twos;
        int fours = twos % 3 == 2 ? 1 : twos % 3 == 1 && twos > 1 ? 2 : 0;
        var radices = new List<int>();
        for (int prime = 3; prime <= LargestPrime && rest > 1; prime += 2)
        {
            for (; rest % prime == 0; rest /= prime)
            {
                radices.Add(prime);
            }
        }

        for (int stage = 0; twos > 0; stage++)
        {
            int bits = stage < fours ? 2 : Math.Min(twos, 3);
            radices.Add(1 << bits);
            twos -= bits;
        }

        return rest == 1 ? radices.ToArray() : null;
    }

    /// <summary>The multiples of a unit by 2^a 3^b 5^c, rising, up to the first power of two that reaches the length.</summary>
    public static List<int> SmoothLengths(int unit, int length)
    {
        long limit = BitOperations.RoundUpToPowerOf2((uint)Math.Max(unit, length));
        var lengths = new List<int>();
        for (long fives = unit; fives <= limit; fives *= 5)
        {
            for (long threes = fives; threes <= limit; threes *= 3)
            {
                for (long twos = threes; twos <= limit; twos *= 2)
                {
                    lengths.Add((int)twos);
                }
            }
        }

        lengths.Sort();
        return lengths;
    }

    /// <summary>The processor cycles that a transform spends on each of its points (a pair of vectors) while all lie in cache.</summary>
    public static double CyclesPerPoint(int length)
    {
        double cycles = 0;
        foreach (int radix in Of(length)!)
        {
            cycles += Cycles.OfButterfly(radix);
        }

        return cycles;
    }

    /// <summary>
    /// A bound on the relative error of a transform of smooth length, in units of roundoff. A twiddle factor costs 1 for its own
    /// rounding and sqrt 5 for the product. Each level of additions costs 1, and each real factor 2, or more where terms can cancel.
    /// </summary>
    public static int Roundoffs(int length)
    {
        int roundoffs = 0;
        foreach (int radix in Of(length)!)
        {
            roundoffs += radix switch { 2 => 5, 3 => 9, 4 => 6, 8 => 10, _ => 3 * radix };
        }

        return roundoffs;
    }
}
