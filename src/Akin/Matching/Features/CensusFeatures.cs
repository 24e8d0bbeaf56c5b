using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>What survives a change of exposure or lighting at each pixel: its census, and its clipped horizontal gradient.</summary>
internal sealed unsafe record CensusFeatures(Plane<byte>[] Census, Plane<byte> Gradient) : IDisposable
{
    /// <summary>The byte that stands for no gradient. Gradients end 9 short of a byte's range: see <see cref="CensusDistance"/>.</summary>
    public const byte Flat = 123;

    /// <summary>The features of samples in levels, with a border of 2.</summary>
    public static CensusFeatures Of<T>(Plane<T> levels, Work work)
        where T : unmanaged => new(CensusTransform.Apply(levels, work), GradientOf(levels, work));

    /// <summary>Twice the right neighbour less the left, clipped, plus <see cref="Flat"/>.</summary>
    public static Plane<byte> GradientOf<T>(Plane<T> levels, Work work)
        where T : unmanaged => Gradients.Clipped(levels, vertical: false, gain: 2, Flat, work);

    /// <summary>The features from a pixel on. All four planes have one stride.</summary>
    [MethodImpl(Jit.Inline)]
    public CensusRow At(nint x, int y)
    {
        nint at = (y * Gradient.Stride) + x;
        return new CensusRow(Census[0].Origin + at, Census[1].Origin + at, Census[2].Origin + at, Gradient.Origin + at);
    }

    /// <summary>A tile walks down its planes in short pieces of rows, which the processor does not foresee.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Prefetch(int x, int y, int count)
    {
        if (Sse.IsSupported)
        {
            byte* inner = Census[0].Row(y), even = Census[1].Row(y), odd = Census[2].Row(y), slopes = Gradient.Row(y);
            for (nint at = Math.Max(0, x) & -64, end = Math.Min(Gradient.Width, x + count); at < end; at += 64)
            {
                Sse.Prefetch0(inner + at);
                Sse.Prefetch0(even + at);
                Sse.Prefetch0(odd + at);
                Sse.Prefetch0(slopes + at);
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(Census, plane => plane.Dispose());
        Gradient.Dispose();
    }
}

internal readonly unsafe struct CensusRow(byte* inner, byte* even, byte* odd, byte* gradient)
{
    [MethodImpl(Jit.Inline)]
    public CensusPixels<V> Load<L, V>(nint x) where L : struct, ILanes<V> where V : unmanaged =>
        new(L.Load(inner + x), L.Load(even + x), L.Load(odd + x), L.Load(gradient + x));
}

/// <summary>The features of a vector of pixels.</summary>
internal readonly record struct CensusPixels<V>(V Inner, V Even, V Odd, V Gradient)
    where V : unmanaged;
