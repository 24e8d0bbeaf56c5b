using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Poses;

/// <summary>
/// The pyramid of a scene, which all templates share. Its base is the exact search's own planes, if those are in one piece.
/// </summary>
internal sealed class PoseScene : IDisposable
{
    private readonly SceneChunk? own;

    public PoseScene(SearchScene scene, CommonFormat format, Work work)
    {
        SceneChunk chunk = scene.Whole ?? (own = new SceneChunk(scene.Picture, scene.Picture.Bounds, format));
        Samples = chunk.Samples(work);
        Levels = Samples.ToScaleSpace();
    }

    public SamplePlanes Samples { get; }

    public ScaleSpace Levels { get; }

    public void Dispose()
    {
        Levels.Dispose();
        own?.Dispose();
    }
}
