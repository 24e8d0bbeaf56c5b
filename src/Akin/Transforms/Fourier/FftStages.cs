using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>
/// A mixed-radix transform in place that leaves the frequencies scrambled, which is all that a convolution needs.
/// Point k is a row of <c>width</c> numbers at re + k width and im + k width, and each column is a problem of its own.
/// The width is a whole number of vectors.
/// </summary>
/// <remarks>
/// The points are the coefficients of a polynomial modulo t^n - c. A stage of radix r splits it into its remainders modulo the r
/// factors t^(n/r) - c^(1/r) w^q, and the last stage leaves its values at the n roots of c. Twiddle factors are thus constant over
/// a block, blocks are contiguous, and any c costs the same as the usual c = 1.
/// </remarks>
internal sealed unsafe class FftStages<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A block of this size runs all its remaining stages within the first-level cache.
    private const int CachedBytes = 32 << 10;

    private static readonly PlanCache<FftStages<T>> CyclicPlans = new(length => new FftStages<T>(length, 0));
    private static readonly PlanCache<FftStages<T>> RightAnglePlans = new(length => new FftStages<T>(length, -1));

    private readonly Stage[] stages;

    // c = exp(-2 pi i quarterTurns / 4).
    private FftStages(int length, int quarterTurns)
    {
        int[] radices = Radices.Of(length)!;
        stages = new Stage[radices.Length];
        int[] frequencies = [0];
        for (int level = 0; level < radices.Length; level++)
        {
            int radix = radices[level], blocks = frequencies.Length;
            var twiddles = new T[2 * blocks * (radix - 1)];
            int[] next = new int[blocks * radix];
            for (int block = 0; block < blocks; block++)
            {
                for (int k = 0; k < radix; k++)
                {
                    next[(block * radix) + k] = frequencies[block] + (k * blocks);
                    if (k > 0)
                    {
                        int at = 2 * ((block * (radix - 1)) + k - 1);
                        (twiddles[at], twiddles[at + 1]) = Root(k * ((4L * frequencies[block]) + quarterTurns), 4L * next.Length);
                    }
                }
            }

            stages[level] = new Stage(radix, length / next.Length, twiddles, FoldedRoots(radix));
            frequencies = next;
        }

        Frequencies = frequencies;
    }

    public int Length => Frequencies.Length;

    /// <summary>The frequency that each point holds after <see cref="Forward"/>.</summary>
    public int[] Frequencies { get; }

    /// <summary>The discrete Fourier transform. The length has no prime factor above <see cref="Radices.LargestPrime"/>.</summary>
    public static FftStages<T> Cyclic(int length) => CyclicPlans.Of(length);

    /// <summary>
    /// The transform modulo t^n - i. A real signal of 2n samples, its first half taken as real parts and its second as imaginary
    /// ones, is its own remainder there. Products of such spectra are real convolutions that wrap round with a change of sign.
    /// </summary>
    public static FftStages<T> RightAngle(int length) => RightAnglePlans.Of(length);

    /// <summary>exp(-2 pi i numerator / denominator).</summary>
    public static (T Re, T Im) Root(long numerator, long denominator)
    {
        // Reduced in integers to within an eighth of a turn of an axis, where the angle's own rounding matters least.
        long quarters = (long)Math.Round(4.0 * numerator / denominator);
        (double sin, double cos) = Math.SinCos(Math.PI / 2 * ((4 * numerator) - (quarters * denominator)) / denominator);
        (double re, double im) = (quarters & 3) switch { 0 => (cos, -sin), 1 => (-sin, -cos), 2 => (-cos, sin), _ => (sin, cos) };
        return (T.CreateTruncating(re), T.CreateTruncating(im));
    }

    public void Forward(T* re, T* im, nint width, Work work = default) => Transform<Splitting>(re, im, width, work);

    /// <summary>Undoes <see cref="Forward"/> but for a factor: the result is the length times too large.</summary>
    public void Backward(T* re, T* im, nint width, Work work = default) => Transform<Merging>(im, re, width, work);

    // Row q, column k of the quarter of the Fourier matrix that an odd butterfly reads.
    private static T[] FoldedRoots(int radix)
    {
        int half = radix % 2 == 1 && radix > 5 ? radix / 2 : 0;
        var roots = new T[2 * half * half];
        for (int i = 0; i < half * half; i++)
        {
            (roots[2 * i], roots[(2 * i) + 1]) = Root(((i / half) + 1) * ((i % half) + 1), radix);
        }

        return roots;
    }

    [MethodImpl(Jit.Kernel)]
    private void Transform<TDirection>(T* re, T* im, nint width, Work work)
        where TDirection : struct, IDirection
    {
        if (work.Threads > 1 && stages.Length > 0)
        {
            TransformOnThreads<TDirection>(re, im, width, work);
        }
        else if (stages.Length > 0)
        {
            Descend<TDirection>(re, im, width, 0, 0);
        }
    }

    // The first stage is shared out in slices of its legs. Below it, the blocks are independent.
    private void TransformOnThreads<TDirection>(T* re, T* im, nint width, Work work)
        where TDirection : struct, IDirection
    {
        const int Slice = 8192;
        Stage first = stages[0];
        nint leg = first.Span * width;
        if (!TDirection.IsForward)
        {
            Blocks();
        }

        work.For((int)((leg + Slice - 1) / Slice), slice =>
        {
            nint start = (nint)slice * Slice;
            var shape = new StageShape(first.Radix, 1, leg, Math.Min(Slice, leg - start));
            Lanes.Run(new Pass<TDirection>(first, shape, re + start, im + start, 0));
        });
        if (TDirection.IsForward)
        {
            Blocks();
        }

        void Blocks() =>
            work.For(stages.Length > 1 ? first.Radix : 0, q => Descend<TDirection>(re + (q * leg), im + (q * leg), width, 1, q));
    }

    // Depth first, so that each block meets all its stages in the smallest cache that holds it.
    [MethodImpl(Jit.Kernel)]
    private void Descend<TDirection>(T* re, T* im, nint width, int level, int block)
        where TDirection : struct, IDirection
    {
        Stage top = stages[level];
        nint leg = top.Span * width;
        bool cached = 2 * top.Radix * leg * sizeof(T) <= CachedBytes || level == stages.Length - 1;
        for (int q = 0; !cached && !TDirection.IsForward && q < top.Radix; q++)
        {
            Descend<TDirection>(re + (q * leg), im + (q * leg), width, level + 1, (block * top.Radix) + q);
        }

        int count = cached ? stages.Length - level : 1;
        for (int i = 0; i < count; i++)
        {
            Stage stage = stages[level + (TDirection.IsForward ? i : count - 1 - i)];
            int blocks = top.Radix * top.Span / (stage.Radix * stage.Span);
            var shape = new StageShape(stage.Radix, blocks, stage.Span * width, stage.Span * width);
            Lanes.Run(new Pass<TDirection>(stage, shape, re, im, block * blocks));
        }

        for (int q = 0; !cached && TDirection.IsForward && q < top.Radix; q++)
        {
            Descend<TDirection>(re + (q * leg), im + (q * leg), width, level + 1, (block * top.Radix) + q);
        }
    }

    /// <summary>The span is the number of points in each leg of a block.</summary>
    private sealed record Stage(int Radix, int Span, T[] Twiddles, T[] Roots);

    private readonly struct Pass<TDirection>(Stage stage, StageShape shape, T* re, T* im, int firstBlock) : IKernel
        where TDirection : struct, IDirection
    {
        [MethodImpl(Jit.Inline)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            fixed (T* twiddles = stage.Twiddles, roots = stage.Roots)
            {
                Butterflies<L, V, T, TDirection>.Run(shape, re, im, twiddles + ((nint)firstBlock * 2 * (stage.Radix - 1)), roots);
            }
        }
    }
}
