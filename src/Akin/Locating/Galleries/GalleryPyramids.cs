using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Pyramids;
using Akin.Matching;

namespace Akin.Locating.Galleries;

/// <summary>
/// The p-pyramid of every picture of a gallery (the paper's remark 3). Each order is a plane with one picture to a row,
/// so that the pass over the starting level reads memory in order. Only the orders that a search visits are kept.
/// </summary>
internal sealed class GalleryPyramids : IDisposable
{
    private readonly int[] orders;
    private readonly PyramidBlock[][] blocks;
    private readonly Plane<float>[] norms;

    /// <summary>The orders fall, and leave out 0: the samples themselves are not copied.</summary>
    public GalleryPyramids(GallerySamples samples, PyramidShape shape, double p, int[] orders, Work work)
    {
        (this.orders, blocks) = (orders, Array.ConvertAll(orders, shape.Partition));
        norms = Array.ConvertAll(blocks, level => new Plane<float>(level.Length, samples.Count).Clear());
        work.Bands(samples.Count, (int)Math.Max(1, (1 << 19) / shape.Size.Volume), (first, end) =>
        {
            using var planes = new NormPlanes(shape, shape.Size, p, orders[0]);
            nint[][] offsets = Array.ConvertAll(blocks, level => Array.ConvertAll(level, planes.OffsetOf));
            for (int i = first; i < end; i++)
            {
                SampleNorms.Fill(planes, 0, samples[i], 0, shape.Size.Y);
                planes.Build(work.Serial);
                for (int level = 0; level < norms.Length; level++)
                {
                    planes.Gather(offsets[level], norms[level].RowSpan(i));
                }
            }
        });
    }

    public (PyramidBlock[] Blocks, Plane<float> Norms) this[int order] => (blocks[orders.IndexOf(order)], norms[orders.IndexOf(order)]);

    public void Dispose() => Array.ForEach(norms, level => level.Dispose());
}
