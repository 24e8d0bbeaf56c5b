using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>
/// The p-pyramid of every picture of a gallery (the paper's remark 3). Each order is a plane with one picture to a row,
/// so that the pass over the starting level reads memory in order. The samples themselves, order 0, are not copied.
/// </summary>
internal sealed class GalleryPyramids : IDisposable
{
    private readonly PyramidBlock[][] blocks;
    private readonly Plane<float>[] norms;

    public GalleryPyramids(GallerySamples samples, double p, Work work)
    {
        PyramidShape shape = samples.Shape;
        blocks = [.. Enumerable.Range(1, shape.TopOrder).Select(shape.Partition)];
        norms = Array.ConvertAll(blocks, level => new Plane<float>(level.Length, samples.Count).Clear());
        work.Bands(samples.Count, (int)Math.Max(1, (1 << 19) / shape.Size.Volume), (first, end) =>
        {
            using var planes = new NormPlanes(shape, shape.Size, p, shape.TopOrder);
            nint[][] offsets = Array.ConvertAll(blocks, level => Array.ConvertAll(level, planes.OffsetOf));
            for (int i = first; i < end; i++)
            {
                planes.Fill(0, samples[i]);
                planes.Build(work.Serial);
                for (int level = 0; level < norms.Length; level++)
                {
                    planes.Gather(offsets[level], norms[level].RowSpan(i));
                }
            }
        });
    }

    public (PyramidBlock[] Blocks, Plane<float> Norms) this[int order] => (blocks[order - 1], norms[order - 1]);

    public void Dispose() => Array.ForEach(norms, level => level.Dispose());
}
