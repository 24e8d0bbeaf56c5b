using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>A rectangle of a scene with the planes that all templates share, each built when it is first needed.</summary>
internal sealed class SceneChunk(Picture scene, Box area, CommonFormat format) : IDisposable
{
    private readonly Lock building = new();
    private SamplePlanes? samples;
    private BlockPyramid? pyramid;

    /// <summary>Where the chunk lies in the scene.</summary>
    public Box Area => area;

    /// <summary>A template's positions, in the chunk's own coordinates.</summary>
    public Box PositionsOf(TemplateModel model) => new(0, 0, area.Width - model.Width + 1, area.Height - model.Height + 1);

    public SamplePlanes Samples(Work work)
    {
        if (Volatile.Read(ref samples) is null)
        {
            Build(withPyramid: false, work);
        }

        return samples!;
    }

    public BlockPyramid Pyramid(Work work)
    {
        Build(withPyramid: true, work);
        return pyramid!;
    }

    public void Dispose()
    {
        samples?.Dispose();
        pyramid?.Dispose();
    }

    // One pass builds both, so that the pyramid reads the samples from cache. A cancelled pass publishes nothing.
    private void Build(bool withPyramid, Work work)
    {
        lock (building)
        {
            bool load = samples is null, reduce = withPyramid && pyramid is null;
            if (!load && !reduce)
            {
                return;
            }

            SamplePlanes planes = samples ?? new SamplePlanes(scene.Crop(area), format);
            BlockPyramid? blocks = reduce ? new BlockPyramid(planes) : null;
            work.Bands(area.Height, Lanes.RoundUp(Math.Max(1, 32768 / area.Width), BlockPyramid.LargestBlock), (top, bottom) =>
            {
                if (load)
                {
                    planes.LoadRows(top, bottom);
                }

                blocks?.BuildRows(top, bottom);
            });
            planes.RequireUsable("scene");
            pyramid ??= blocks;
            Volatile.Write(ref samples, planes);
        }
    }
}
