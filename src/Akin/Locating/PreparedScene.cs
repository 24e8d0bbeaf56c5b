using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Shapes;

namespace Akin.Locating;

/// <summary>
/// A scene that keeps its working planes from one search to the next. Many threads may use it at once.
/// Its pixels must not change for as long as it is in use.
/// </summary>
public sealed class PreparedScene
{
    private readonly Memo<(CommonFormat Format, Box Region), SearchScene> views = new();
    private readonly Memo<(CommonFormat Format, Box Region), PoseScene> pyramids = new();
    private readonly Memo<PoseScene, ShapeScene> edges = new();

    /// <summary>Prepares a scene. The work is done by the first search that needs it.</summary>
    public PreparedScene(Picture scene)
    {
        ArgumentNullException.ThrowIfNull(scene);
        Picture = scene;
    }

    internal Picture Picture { get; }

    /// <inheritdoc cref="Locator.Locate"/>
    public LocateResult Locate(PreparedTemplate template, LocateOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(template);
        options ??= new LocateOptions();
        return new LocateJob(this, template, options, Work.Of(options, cancellationToken)).Run();
    }

    internal SearchScene ViewOf(CommonFormat format, Box region) =>
        views.Get((format, region), () => new SearchScene(Picture.Crop(region), format));

    internal PoseScene PyramidOf(CommonFormat format, Box region, Work work) =>
        pyramids.Get((format, region), () => new PoseScene(ViewOf(format, region), format, work));

    internal ShapeScene EdgesOf(PoseScene pyramid) => edges.Get(pyramid, () => new ShapeScene(pyramid));

    /// <summary>Returns the planes to the pool. Only for a scene that no other thread has seen.</summary>
    internal void Release()
    {
        edges.Release();
        pyramids.Release();
        views.Release();
    }
}
