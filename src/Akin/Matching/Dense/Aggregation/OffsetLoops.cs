using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Matching;

/// <summary>
/// The loops along a row of <see cref="Strips"/>, from the features u and v of the rows that enter the window.
/// Whole lanes may wrap on the way: a window's sum is exact because it fits.
/// </summary>
internal static unsafe class OffsetLoops<L, V, T, TDistance, TForm>
    where L : struct, ILanes<V>
    where V : unmanaged
    where T : unmanaged, INumber<T>
    where TDistance : struct, IPixelDistance
    where TForm : struct, IWindowForm
{
    /// <summary>Adds one channel of a row to the column sums, while they are still filling.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Enter(TDistance distance, in Pass<V> pass, V* u, V* v)
    {
        V rounder = pass.Rounder;
        V* column = pass.Columns;
        for (nint j = pass.Halo + pass.Strip, run = pass.Offsets; j > 0; j--, u += TDistance.Features, v += TDistance.Features)
        {
            for (nint k = 0; k < run; k++, column++)
            {
                V term = Term(ref distance, Load(u), v - (k * TDistance.Features), rounder);
                *column = L.Add<T>(*column, Change(term, typeof(T) == typeof(double) ? rounder : default));
            }
        }
    }

    /// <summary>Rolls the column sums down by one channel of a row.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Roll(TDistance distance, in Pass<V> pass, V* u, V* v)
    {
        V rounder = pass.Rounder;
        V* column = pass.Columns, uOut = (V*)((byte*)u + pass.FirstLeaving), vOut = (V*)((byte*)v + pass.SecondLeaving);
        int run = pass.Offsets;
        for (V* end = column + ((pass.Halo + pass.Strip) * run); column < end; column += run)
        {
            PixelFeatures<V> a = Load(u), b = Load(uOut);
            for (int k = 0; k < run; k++)
            {
                Rolled(k, ref distance, column, a, v, b, vOut, rounder);
            }

            Advance(ref u, ref v, ref uOut, ref vOut);
        }
    }

    /// <summary>Rolls the last channel, slides the window and keeps the least costs: lines 5 to 15 of Algorithm 3.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Match<TGoal, TRun>(TDistance distance, in Pass<V> pass, V* u, V* v)
        where TGoal : struct where TRun : struct, IOffsetRun
    {
        V rounder = pass.Rounder, count = pass.Count, sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        V* column = pass.Columns, oldest = column, uOut = (V*)((byte*)u + pass.FirstLeaving), vOut = (V*)((byte*)v + pass.SecondLeaving);
        for (V* end = column + (pass.Halo * TRun.Offsets); column < end; column += TRun.Offsets)
        {
            PixelFeatures<V> a = Load(u), b = Load(uOut);
            sum0 = L.Add<T>(sum0, Rolled(0, ref distance, column, a, v, b, vOut, rounder));
            if (typeof(TRun) == typeof(Four))
            {
                sum1 = L.Add<T>(sum1, Rolled(1, ref distance, column, a, v, b, vOut, rounder));
                sum2 = L.Add<T>(sum2, Rolled(2, ref distance, column, a, v, b, vOut, rounder));
                sum3 = L.Add<T>(sum3, Rolled(3, ref distance, column, a, v, b, vOut, rounder));
            }

            Advance(ref u, ref v, ref uOut, ref vOut);
        }

        V place0 = L.Create(T.CreateTruncating(pass.Place)), one = L.Create(T.One), placeBefore = L.Subtract<T>(place0, one);
        V place1 = L.Add<T>(place0, one), place2 = L.Add<T>(place1, one), place3 = L.Add<T>(place2, one);
        WindowFacts<V>* first = pass.FirstFacts, second = pass.SecondFacts;
        FitWinner<V>* forward = pass.Forward;
        Winner<V>* reverse = pass.Reverse;
        for (V* end = column + (pass.Strip * TRun.Offsets); column < end; column += TRun.Offsets, oldest += TRun.Offsets)
        {
            PixelFeatures<V> a = Load(u), b = Load(uOut);
            V outside = first->OutsidePenalty;
            FitWinner<V> winner = *forward;
            V rolled = Rolled(0, ref distance, column, a, v, b, vOut, rounder);
            V cost = Slide(ref sum0, rolled, oldest, count, first, second);
            Keep<TGoal>(cost, place0, placeBefore, ref winner, outside, reverse);
            if (typeof(TRun) == typeof(Four))
            {
                rolled = Rolled(1, ref distance, column, a, v, b, vOut, rounder);
                cost = Slide(ref sum1, rolled, oldest + 1, count, first, second - 1);
                Keep<TGoal>(cost, place1, place0, ref winner, outside, reverse - 1);
                rolled = Rolled(2, ref distance, column, a, v, b, vOut, rounder);
                cost = Slide(ref sum2, rolled, oldest + 2, count, first, second - 2);
                Keep<TGoal>(cost, place2, place1, ref winner, outside, reverse - 2);
                rolled = Rolled(3, ref distance, column, a, v, b, vOut, rounder);
                cost = Slide(ref sum3, rolled, oldest + 3, count, first, second - 3);
                Keep<TGoal>(cost, place3, place2, ref winner, outside, reverse - 3);
            }

            forward->Cost = winner.Cost;
            forward->Place = winner.Place;
            if (typeof(TGoal) == typeof(BothWaysWithFit))
            {
                forward->Previous = winner.Previous;
                forward->Before = winner.Before;
                forward->After = winner.After;
            }

            Advance(ref u, ref v, ref uOut, ref vOut);
            first++;
            second++;
            forward++;
            reverse++;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static PixelFeatures<V> Load(V* pixel) =>
        new(*pixel, TDistance.Features > 1 ? pixel[1] : default, TDistance.Features > 2 ? pixel[2] : default);

    [MethodImpl(Jit.Inline)]
    private static V Term(ref TDistance distance, in PixelFeatures<V> u, V* v, V rounder)
    {
        V term = distance.Between<L, V, T>(u.First, u.Second, u.Third, v);
        return typeof(T) == typeof(double) ? L.Add<double>(term, rounder) : term;
    }

    [MethodImpl(Jit.Inline)]
    private static V Change(V entering, V leaving) => TDistance.IsInBytes
        ? SignExtended(L.MultiplyAddBytePairs(L.Create((byte)1), L.Subtract<sbyte>(entering, leaving)))
        : L.Subtract<T>(entering, leaving);

    [MethodImpl(Jit.Inline)]
    private static V SignExtended(V change) => typeof(T) == typeof(ushort) ? change : L.MultiplyAddPairs(change, L.Create(1));

    /// <summary>The column sum of the run's offset k, plus the term that enters, less the one that leaves. The rounder cancels.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Rolled(
        int k, ref TDistance distance, V* column, in PixelFeatures<V> a, V* v, in PixelFeatures<V> b, V* vOut, V rounder)
    {
        V entering = Term(ref distance, a, v - (k * TDistance.Features), rounder);
        V sum = L.Add<T>(column[k], Change(entering, Term(ref distance, b, vOut - (k * TDistance.Features), rounder)));
        column[k] = sum;
        return sum;
    }

    /// <summary>The cost of the window that a column completes. The penalty also truncates at 0 what rounding made negative.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Slide(ref V sum, V entering, V* oldest, V count, WindowFacts<V>* first, WindowFacts<V>* second)
    {
        V window = L.Add<T>(sum, entering);
        sum = L.Subtract<T>(window, *oldest);
        return L.Max<T>(TForm.Cost<L, V>(window, count, first, second), second->OutsidePenalty);
    }

    [MethodImpl(Jit.Inline)]
    private static void Keep<TGoal>(V cost, V place, V placeBefore, ref FitWinner<V> winner, V outside, Winner<V>* reverse)
    {
        // Whether the least stays is one comparison in any lanes, where AVX2 needs three to find the lesser of two unsigned.
        // Each mask is spelled out where it is used, or the JIT would move it out of its mask register.
        V least = L.Min<T>(cost, winner.Cost);
        if (typeof(TGoal) == typeof(BothWaysWithFit))
        {
            winner.After = L.Select<T>(L.Equal<T>(winner.Place, placeBefore), cost, winner.After);
            winner.Before = L.Select<T>(L.Equal<T>(least, winner.Cost), winner.Before, winner.Previous);
            winner.Previous = cost;
        }

        winner.Place = L.Select<T>(L.Equal<T>(least, winner.Cost), winner.Place, place);
        winner.Cost = least;
        if (typeof(TGoal) != typeof(OneWay))
        {
            // Along one row the offsets reach a pixel in the order of the list, so ties need no care.
            V other = L.Max<T>(cost, outside), otherLeast = reverse->Cost, otherBest = reverse->Place;
            reverse->Cost = least = L.Min<T>(other, otherLeast);
            reverse->Place = typeof(TGoal) == typeof(BothWaysWithFit)
                ? L.Select<T>(L.Equal<T>(least, otherLeast), otherBest, place)
                : L.Select<T>(Winner<V>.Beats<L, T>(other, place, otherLeast, otherBest), place, otherBest);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Advance(ref V* u, ref V* v, ref V* uOut, ref V* vOut)
    {
        u += TDistance.Features;
        v += TDistance.Features;
        uOut += TDistance.Features;
        vOut += TDistance.Features;
    }
}
