using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>What the pixel cost compares: the three census planes of a view, and its gradient.</summary>
internal sealed unsafe record ViewFeatures(Plane<byte>[] Census, Plane<byte> Gradient) : IDisposable
{
    public static ViewFeatures Of(Plane<float> luma, float noise, Work work)
    {
        // Census follows noise wherever the picture is flat. Blurring a clean picture would only cost detail.
        float softening = Math.Clamp((noise - 1) / 1.5f, 0, 0.7f);
        using Plane<float>? soft = softening > 0 ? Levels.Soften(luma, softening, work) : null;
        return new ViewFeatures(CensusFeatures.Transform(soft ?? luma, work), Levels.Gradient(soft ?? luma, work));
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
