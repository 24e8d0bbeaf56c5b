using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>
/// The discrete Fourier transform of any length, in float or double, of many signals at once: one in each lane.
/// A plan is immutable, and may be used from many threads.
/// </summary>
internal sealed unsafe class Fft<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly PlanCache<Fft<T>> Plans = new(length => new Fft<T>(length));

    private readonly FftStages<T>? stages;
    private readonly Bluestein<T>? detour;

    // Pairs of points whose exchange, in this order, unscrambles the frequencies.
    private readonly int[] exchanges = [];

    private Fft(int length)
    {
        Length = length;
        if (Radices.Of(length) is null)
        {
            detour = new Bluestein<T>(length);
            return;
        }

        stages = FftStages<T>.Cyclic(length);
        int[] held = (int[])stages.Frequencies.Clone();
        var pairs = new List<int>();
        for (int point = 0; point < length; point++)
        {
            for (int home; (home = held[point]) != point;)
            {
                pairs.Add(point);
                pairs.Add(home);
                (held[point], held[home]) = (held[home], home);
            }
        }

        exchanges = pairs.ToArray();
    }

    public int Length { get; }

    public static Fft<T> Of(int length) => Plans.Of(length);

    /// <summary>
    /// X[k] = sum of x[j] exp(-2 pi i jk / n) down each column, in place. Point j is the row of numbers at re + j width and
    /// im + j width. The width is a whole number of vectors: a single one, or the stride of two planes.
    /// </summary>
    public void Forward(T* re, T* im, nint width)
    {
        Debug.Assert(width * sizeof(T) % Lanes.Bytes == 0);
        if (stages is null)
        {
            detour!.Forward(re, im, width);
            return;
        }

        stages.Forward(re, im, width);
        Lanes.Run(new Unscramble(exchanges, re, im, width));
    }

    /// <summary>The same with exp(+2 pi i jk / n). It does not divide by the length.</summary>
    public void Backward(T* re, T* im, nint width) => Forward(im, re, width);

    private readonly struct Unscramble(int[] exchanges, T* re, T* im, nint width) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int[] pairs = exchanges;
            T* r = re, i = im;
            nint row = width;
            for (int k = 0; k < pairs.Length; k += 2)
            {
                for (nint a = pairs[k] * row, b = pairs[k + 1] * row, end = a + row; a < end; a += L.Count<T>(), b += L.Count<T>())
                {
                    V firstR = L.Load(r + a), firstI = L.Load(i + a);
                    L.Store(L.Load(r + b), r + a);
                    L.Store(L.Load(i + b), i + a);
                    L.Store(firstR, r + b);
                    L.Store(firstI, i + b);
                }
            }
        }
    }
}
