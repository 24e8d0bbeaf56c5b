using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>Tells the JIT which way a butterfly runs.</summary>
internal interface IDirection
{
    static abstract bool IsForward { get; }
}

/// <summary>Twiddle factors, then the small transform.</summary>
internal readonly struct Splitting : IDirection
{
    public static bool IsForward => true;
}

/// <summary>The small transform, then twiddle factors. With real and imaginary parts exchanged, it undoes a splitting.</summary>
internal readonly struct Merging : IDirection
{
    public static bool IsForward => false;
}

/// <summary>
/// One stage of a transform, in place, on consecutive blocks. A block is radix legs of <paramref name="Leg"/> numbers each, of which
/// the first <paramref name="Run"/> are worked on. Each block has its own radix - 1 complex twiddle factors.
/// </summary>
internal readonly record struct StageShape(int Radix, nint Blocks, nint Leg, nint Run);

/// <summary>The stages of each radix. No lane ever meets another, so there are no shuffles.</summary>
internal static unsafe class Butterflies<L, V, T, TDirection>
    where L : struct, ILanes<V>
    where V : unmanaged
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDirection : struct, IDirection
{
    /// <summary>Runs a stage. The roots are the radix's roots of unity, which only a prime above 5 needs.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Run(StageShape shape, T* re, T* im, T* twiddles, T* roots)
    {
        switch (shape.Radix)
        {
            case 2: Two(re, im, twiddles, shape.Blocks, shape.Leg, shape.Run); break;
            case 3: Three(re, im, twiddles, shape.Blocks, shape.Leg, shape.Run); break;
            case 4: Four(re, im, twiddles, shape.Blocks, shape.Leg, shape.Run); break;
            case 5: Five(re, im, twiddles, shape.Blocks, shape.Leg, shape.Run); break;
            case 8: Eight(re, im, twiddles, shape.Blocks, shape.Leg, shape.Run); break;
            default: Odd(re, im, twiddles, roots, shape); break;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Two(T* re, T* im, T* w, nint blocks, nint leg, nint run)
    {
        for (; blocks > 0; blocks--, re += 2 * leg, im += 2 * leg, w += 2)
        {
            for (T* r = re, i = im; r < re + run; r += L.Count<T>(), i += L.Count<T>())
            {
                V r0 = L.Load(r), i0 = L.Load(i);
                Load(r + leg, i + leg, w, out V r1, out V i1);
                L.Store(L.Add<T>(r0, r1), r);
                L.Store(L.Add<T>(i0, i1), i);
                Store(L.Subtract<T>(r0, r1), L.Subtract<T>(i0, i1), w, r + leg, i + leg);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Three(T* re, T* im, T* w, nint blocks, nint leg, nint run)
    {
        V half = Constant(0.5), sine = Constant(0.86602540378443865);
        for (; blocks > 0; blocks--, re += 3 * leg, im += 3 * leg, w += 4)
        {
            for (T* r = re, i = im; r < re + run; r += L.Count<T>(), i += L.Count<T>())
            {
                V r0 = L.Load(r), i0 = L.Load(i);
                Load(r + leg, i + leg, w, out V r1, out V i1);
                Load(r + (2 * leg), i + (2 * leg), w + 2, out V r2, out V i2);
                Cross(ref r1, ref i1, ref r2, ref i2);
                L.Store(L.Add<T>(r0, r1), r);
                L.Store(L.Add<T>(i0, i1), i);
                r0 = L.MultiplyAddNegated<T>(r1, half, r0);
                i0 = L.MultiplyAddNegated<T>(i1, half, i0);
                Store(L.MultiplyAdd<T>(i2, sine, r0), L.MultiplyAddNegated<T>(r2, sine, i0), w, r + leg, i + leg);
                Store(L.MultiplyAddNegated<T>(i2, sine, r0), L.MultiplyAdd<T>(r2, sine, i0), w + 2, r + (2 * leg), i + (2 * leg));
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Four(T* re, T* im, T* w, nint blocks, nint leg, nint run)
    {
        for (; blocks > 0; blocks--, re += 4 * leg, im += 4 * leg, w += 6)
        {
            for (T* r = re, i = im; r < re + run; r += L.Count<T>(), i += L.Count<T>())
            {
                V r0 = L.Load(r), i0 = L.Load(i);
                Load(r + (2 * leg), i + (2 * leg), w + 2, out V r2, out V i2);
                Cross(ref r0, ref i0, ref r2, ref i2);
                Load(r + leg, i + leg, w, out V r1, out V i1);
                Load(r + (3 * leg), i + (3 * leg), w + 4, out V r3, out V i3);
                Cross(ref r1, ref i1, ref r3, ref i3);
                L.Store(L.Add<T>(r0, r1), r);
                L.Store(L.Add<T>(i0, i1), i);
                Store(L.Subtract<T>(r0, r1), L.Subtract<T>(i0, i1), w + 2, r + (2 * leg), i + (2 * leg));
                Store(L.Add<T>(r2, i3), L.Subtract<T>(i2, r3), w, r + leg, i + leg);
                Store(L.Subtract<T>(r2, i3), L.Add<T>(i2, r3), w + 4, r + (3 * leg), i + (3 * leg));
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Five(T* re, T* im, T* w, nint blocks, nint leg, nint run)
    {
        V cos1 = Constant(0.30901699437494742), cos2 = Constant(-0.80901699437494742);
        V sin1 = Constant(0.95105651629515357), sin2 = Constant(0.58778525229247313);
        for (; blocks > 0; blocks--, re += 5 * leg, im += 5 * leg, w += 8)
        {
            for (T* r = re, i = im; r < re + run; r += L.Count<T>(), i += L.Count<T>())
            {
                Load(r + leg, i + leg, w, out V r1, out V i1);
                Load(r + (4 * leg), i + (4 * leg), w + 6, out V r4, out V i4);
                Cross(ref r1, ref i1, ref r4, ref i4);
                Load(r + (2 * leg), i + (2 * leg), w + 2, out V r2, out V i2);
                Load(r + (3 * leg), i + (3 * leg), w + 4, out V r3, out V i3);
                Cross(ref r2, ref i2, ref r3, ref i3);
                V r0 = L.Load(r), i0 = L.Load(i);
                L.Store(L.Add<T>(r0, L.Add<T>(r1, r2)), r);
                L.Store(L.Add<T>(i0, L.Add<T>(i1, i2)), i);

                V evenR = L.MultiplyAdd<T>(r2, cos2, L.MultiplyAdd<T>(r1, cos1, r0));
                V evenI = L.MultiplyAdd<T>(i2, cos2, L.MultiplyAdd<T>(i1, cos1, i0));
                V oddR = L.MultiplyAdd<T>(r3, sin2, L.Multiply<T>(r4, sin1)), oddI = L.MultiplyAdd<T>(i3, sin2, L.Multiply<T>(i4, sin1));
                Store(L.Add<T>(evenR, oddI), L.Subtract<T>(evenI, oddR), w, r + leg, i + leg);
                Store(L.Subtract<T>(evenR, oddI), L.Add<T>(evenI, oddR), w + 6, r + (4 * leg), i + (4 * leg));

                evenR = L.MultiplyAdd<T>(r2, cos1, L.MultiplyAdd<T>(r1, cos2, r0));
                evenI = L.MultiplyAdd<T>(i2, cos1, L.MultiplyAdd<T>(i1, cos2, i0));
                oddR = L.MultiplyAddNegated<T>(r3, sin1, L.Multiply<T>(r4, sin2));
                oddI = L.MultiplyAddNegated<T>(i3, sin1, L.Multiply<T>(i4, sin2));
                Store(L.Add<T>(evenR, oddI), L.Subtract<T>(evenI, oddR), w + 2, r + (2 * leg), i + (2 * leg));
                Store(L.Subtract<T>(evenR, oddI), L.Add<T>(evenI, oddR), w + 4, r + (3 * leg), i + (3 * leg));
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Eight(T* re, T* im, T* w, nint blocks, nint leg, nint run)
    {
        for (; blocks > 0; blocks--, re += 8 * leg, im += 8 * leg, w += 14)
        {
            for (T* r = re, i = im; r < re + run; r += L.Count<T>(), i += L.Count<T>())
            {
                Load(r + leg, i + leg, w, out V r1, out V i1);
                Load(r + (5 * leg), i + (5 * leg), w + 8, out V r5, out V i5);
                Cross(ref r1, ref i1, ref r5, ref i5);
                Load(r + (3 * leg), i + (3 * leg), w + 4, out V r3, out V i3);
                Load(r + (7 * leg), i + (7 * leg), w + 12, out V r7, out V i7);
                Cross(ref r3, ref i3, ref r7, ref i7);
                Cross(ref r1, ref i1, ref r3, ref i3);
                Cross(ref r5, ref i5, ref r7, ref i7);

                V r0 = L.Load(r), i0 = L.Load(i);
                Load(r + (4 * leg), i + (4 * leg), w + 6, out V r4, out V i4);
                Cross(ref r0, ref i0, ref r4, ref i4);
                Load(r + (2 * leg), i + (2 * leg), w + 2, out V r2, out V i2);
                Load(r + (6 * leg), i + (6 * leg), w + 10, out V r6, out V i6);
                Cross(ref r2, ref i2, ref r6, ref i6);
                Cross(ref r0, ref i0, ref r2, ref i2);

                L.Store(L.Add<T>(r0, r1), r);
                L.Store(L.Add<T>(i0, i1), i);
                Store(L.Subtract<T>(r0, r1), L.Subtract<T>(i0, i1), w + 6, r + (4 * leg), i + (4 * leg));
                Store(L.Add<T>(r2, i3), L.Subtract<T>(i2, r3), w + 2, r + (2 * leg), i + (2 * leg));
                Store(L.Subtract<T>(r2, i3), L.Add<T>(i2, r3), w + 10, r + (6 * leg), i + (6 * leg));

                // The odd outputs. Legs 5 and 7 hold a sum and a difference that only lack the factor 1 / sqrt 2.
                V root = Constant(0.70710678118654752);
                V evenR = L.Add<T>(r4, i6), evenI = L.Subtract<T>(i4, r6), oddR = L.Add<T>(r7, i5), oddI = L.Subtract<T>(i7, r5);
                Store(L.MultiplyAdd<T>(oddR, root, evenR), L.MultiplyAdd<T>(oddI, root, evenI), w, r + leg, i + leg);
                Store(L.MultiplyAddNegated<T>(oddR, root, evenR), L.MultiplyAddNegated<T>(oddI, root, evenI),
                    w + 8, r + (5 * leg), i + (5 * leg));
                (evenR, evenI, oddR, oddI) = (L.Subtract<T>(r4, i6), L.Add<T>(i4, r6), L.Subtract<T>(r7, i5), L.Add<T>(i7, r5));
                Store(L.MultiplyAddNegated<T>(oddR, root, evenR), L.MultiplyAddNegated<T>(oddI, root, evenI),
                    w + 4, r + (3 * leg), i + (3 * leg));
                Store(L.MultiplyAdd<T>(oddR, root, evenR), L.MultiplyAdd<T>(oddI, root, evenI), w + 12, r + (7 * leg), i + (7 * leg));
            }
        }
    }

    // The plain sum, folded: legs k and p - k share a cosine and, but for its sign, a sine.
    [MethodImpl(Jit.Kernel)]
    private static void Odd(T* re, T* im, T* w, T* roots, StageShape shape)
    {
        nint p = shape.Radix, leg = shape.Leg;
        V* folded = stackalloc V[2 * shape.Radix];
        for (nint block = 0; block < shape.Blocks; block++, re += p * leg, im += p * leg, w += 2 * (p - 1))
        {
            for (T* r = re, i = im; r < re + shape.Run; r += L.Count<T>(), i += L.Count<T>())
            {
                V r0 = L.Load(r), i0 = L.Load(i), sumR = r0, sumI = i0;
                V* end = folded;
                for (nint k = 1, mirror = p - 1; k < mirror; k++, mirror--, end += 4)
                {
                    Load(r + (k * leg), i + (k * leg), w + (2 * (k - 1)), out V r1, out V i1);
                    Load(r + (mirror * leg), i + (mirror * leg), w + (2 * (mirror - 1)), out V r2, out V i2);
                    Cross(ref r1, ref i1, ref r2, ref i2);
                    (end[0], end[1], end[2], end[3]) = (r1, i1, r2, i2);
                    (sumR, sumI) = (L.Add<T>(sumR, r1), L.Add<T>(sumI, i1));
                }

                L.Store(sumR, r);
                L.Store(sumI, i);
                T* root = roots;
                for (nint q = 1, mirror = p - 1; q < mirror; q++, mirror--)
                {
                    V evenR = r0, evenI = i0, oddR = default, oddI = default;
                    for (V* pair = folded; pair < end; pair += 4, root += 2)
                    {
                        V cosine = L.Create(root[0]), sine = L.Create(root[1]);
                        (evenR, evenI) = (L.MultiplyAdd<T>(pair[0], cosine, evenR), L.MultiplyAdd<T>(pair[1], cosine, evenI));
                        (oddR, oddI) = (L.MultiplyAdd<T>(pair[2], sine, oddR), L.MultiplyAdd<T>(pair[3], sine, oddI));
                    }

                    Store(L.Subtract<T>(evenR, oddI), L.Add<T>(evenI, oddR), w + (2 * (q - 1)), r + (q * leg), i + (q * leg));
                    Store(L.Add<T>(evenR, oddI), L.Subtract<T>(evenI, oddR),
                        w + (2 * (mirror - 1)), r + (mirror * leg), i + (mirror * leg));
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Constant(double value) => L.Create(T.CreateTruncating(value));

    /// <summary>a, b = a + b, a - b.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Cross(ref V aR, ref V aI, ref V bR, ref V bI)
    {
        V r = aR, i = aI;
        aR = L.Add<T>(r, bR);
        aI = L.Add<T>(i, bI);
        bR = L.Subtract<T>(r, bR);
        bI = L.Subtract<T>(i, bI);
    }

    [MethodImpl(Jit.Inline)]
    private static void Load(T* re, T* im, T* twiddle, out V r, out V i)
    {
        V x = L.Load(re), y = L.Load(im);
        if (TDirection.IsForward)
        {
            V cosine = L.Create(twiddle[0]), sine = L.Create(twiddle[1]);
            r = L.MultiplyAddNegated<T>(y, sine, L.Multiply<T>(x, cosine));
            i = L.MultiplyAdd<T>(x, sine, L.Multiply<T>(y, cosine));
        }
        else
        {
            r = x;
            i = y;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Store(V r, V i, T* twiddle, T* re, T* im)
    {
        if (TDirection.IsForward)
        {
            L.Store(r, re);
            L.Store(i, im);
        }
        else
        {
            V cosine = L.Create(twiddle[0]), sine = L.Create(twiddle[1]);
            L.Store(L.MultiplyAddNegated<T>(i, sine, L.Multiply<T>(r, cosine)), re);
            L.Store(L.MultiplyAdd<T>(r, sine, L.Multiply<T>(i, cosine)), im);
        }
    }
}
