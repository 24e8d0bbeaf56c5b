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

    // Held so that the planes live as long as the levels that view them.
    private readonly SamplePlanes samples;

    public PoseScene(SearchScene scene, CommonFormat format, Work work)
    {
        SceneChunk chunk = scene.Whole ?? (own = new SceneChunk(scene.Picture, scene.Picture.Bounds, format));
        samples = chunk.Samples(work);
        Levels = samples.ToScaleSpace();
    }

    public Box Bounds => new(0, 0, samples.Width, samples.Height);

    public ScaleSpace Levels { get; }

    public void Dispose()
    {
        Levels.Dispose();
        own?.Dispose();
    }
}
