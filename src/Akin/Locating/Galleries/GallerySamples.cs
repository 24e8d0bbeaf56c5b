using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Pyramids;
using Akin.Matching;

namespace Akin.Locating.Galleries;

/// <summary>A gallery's pictures in one common format, and their pyramids for the norms that have been asked for.</summary>
internal sealed class GallerySamples : IDisposable
{
    private readonly SamplePlanes[] planes;
    private readonly Memo<(double Norm, WindowSize Shrink, int OrderBits), GalleryPyramids> pyramids = new();

    public GallerySamples(Picture[] pictures, CommonFormat format, Work work)
    {
        Shape = new PyramidShape(new Int3(pictures[0].Width, pictures[0].Height, 1), format.Channels);
        planes = new SamplePlanes[pictures.Length];
        work.For(pictures.Length, i => planes[i] = SamplePlanes.Load(pictures[i], format));
        for (int i = 0; i < planes.Length; i++)
        {
            try
            {
                planes[i].RequireUsable($"gallery's picture {i}");
            }
            catch (ArgumentException fault)
            {
                fault.Data[Gallery.PictureIndexKey] = i;
                throw;
            }

            Magnitude = Math.Max(Magnitude, SampleNorms.MagnitudeOf(planes[i]));
        }
    }

    public PyramidShape Shape { get; }

    public int Count => planes.Length;

    public float Magnitude { get; }

    public SamplePlanes this[int index] => planes[index];

    public GalleryPyramids PyramidsFor(PyramidPlan plan, Work work)
    {
        int[] orders = Array.FindAll(plan.Orders, order => order > 0);
        return pyramids.Get(
            (plan.Norm, plan.Shape.Shrink, orders.Sum(order => 1 << order)),
            () => new GalleryPyramids(this, plan.Shape, plan.Norm, orders, work));
    }

    /// <summary>Asks for the start of a picture ahead of time. The processor does not foresee the jump to it.</summary>
    [MethodImpl(Jit.Kernel)]
    public unsafe void Prefetch(int index)
    {
        if (Sse.IsSupported && planes[index].Bytes is { } bytes)
        {
            for (nint at = 0, end = Math.Min(4096, bytes.Stride * bytes.Height); at < end; at += 64)
            {
                Sse.Prefetch1(bytes.Origin + at);
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(planes, picture => picture.Dispose());
        pyramids.Release();
    }
}
