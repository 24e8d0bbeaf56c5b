using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>
/// The Fourier transform of a length with a large prime factor. As jk = (j² + k² - (k - j)²) / 2, it is a product with the chirp
/// exp(-pi i k² / n), a convolution with the chirp's conjugate, which may be padded to any handy length, and the same product again.
/// </summary>
internal sealed unsafe class Bluestein<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FftStages<T> padded;
    private readonly T[] chirp;
    private readonly T[] filter;

    public Bluestein(int length)
    {
        int least = (2 * length) - 1;
        int size = Radices.SmoothLengths(1, least).Where(n => n >= least).MinBy(n => n * Radices.CyclesPerPoint(n));
        (padded, chirp, filter) = (FftStages<T>.Cyclic(size), new T[2 * length], new T[2 * size]);

        nint n = Lanes.Bytes / sizeof(T);
        using Scratch<T> re = new Scratch<T>(size * n).Clear(), im = new Scratch<T>(size * n).Clear();
        for (int k = 0; k < length; k++)
        {
            (T cosine, T sine) = FftStages<T>.Root((long)k * k % (2L * length), 2L * length);
            (chirp[2 * k], chirp[(2 * k) + 1]) = (cosine, sine);
            re[k * n] = re[(size - k) % size * n] = cosine;
            im[k * n] = im[(size - k) % size * n] = -sine;
        }

        padded.Forward(re.Pointer, im.Pointer, n);
        for (int k = 0; k < size; k++)
        {
            (filter[2 * k], filter[(2 * k) + 1]) = (re[k * n] / T.CreateTruncating(size), im[k * n] / T.CreateTruncating(size));
        }
    }

    /// <inheritdoc cref="Fft{T}.Forward"/>
    public void Forward(T* re, T* im, nint width) => Lanes.Run(new Columns(this, re, im, width));

    private readonly struct Columns(Bluestein<T> plan, T* re, T* im, nint width) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<T>(), used = plan.chirp.Length / 2 * n, size = plan.padded.Length * n;
            using var memory = new Scratch<T>((2 * size) + n);
            T* r = memory.Pointer, i = r + size + n;
            for (nint x = 0; x < width; x += n)
            {
                Multiply<L, V>(re + x, im + x, width, plan.chirp, r, i, n);
                new Span<T>(r + used, (int)(size - used)).Clear();
                new Span<T>(i + used, (int)(size - used)).Clear();
                plan.padded.Forward(r, i, n);
                Multiply<L, V>(r, i, n, plan.filter, r, i, n);
                plan.padded.Backward(r, i, n);
                Multiply<L, V>(r, i, n, plan.chirp, re + x, im + x, width);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Multiply<L, V>(T* re, T* im, nint stride, T[] factors, T* toRe, T* toIm, nint toStride)
            where L : struct, ILanes<V> where V : unmanaged
        {
            for (int k = 0; k < factors.Length; k += 2, re += stride, im += stride, toRe += toStride, toIm += toStride)
            {
                V x = L.Load(re), y = L.Load(im), cosine = L.Create(factors[k]), sine = L.Create(factors[k + 1]);
                L.Store(L.MultiplyAddNegated<T>(y, sine, L.Multiply<T>(x, cosine)), toRe);
                L.Store(L.MultiplyAdd<T>(x, sine, L.Multiply<T>(y, cosine)), toIm);
            }
        }
    }
}
