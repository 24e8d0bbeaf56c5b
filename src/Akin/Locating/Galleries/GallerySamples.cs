using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>A gallery's pictures in one common format, and their pyramids for the norms that have been asked for.</summary>
internal sealed class GallerySamples : IDisposable
{
    private readonly SamplePlanes[] planes;
    private readonly Memo<double, GalleryPyramids> pyramids = new();

    public GallerySamples(Picture[] pictures, CommonFormat format, Work work)
    {
        Shape = new PyramidShape(new Int3(pictures[0].Width, pictures[0].Height, 1), format.Channels, null);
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

            Magnitude = Math.Max(Magnitude, NormPlanes.MagnitudeOf(planes[i]));
        }
    }

    public PyramidShape Shape { get; }

    public int Count => planes.Length;

    public float Magnitude { get; }

    public SamplePlanes this[int index] => planes[index];

    public GalleryPyramids PyramidsFor(double p, Work work) => pyramids.Get(p, () => new GalleryPyramids(this, p, work));

    public void Dispose()
    {
        Array.ForEach(planes, picture => picture.Dispose());
        pyramids.Release();
    }
}
