using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Confirming;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Shapes;

namespace Akin.Locating;

/// <summary>
/// A template that keeps what it learns about itself, for polling loops and video. Many threads may use it at once.
/// Its pixels, and those of its mask, must not change for as long as it is in use.
/// </summary>
public sealed class PreparedTemplate
{
    private readonly Memo<(CommonFormat Format, Cost Cost, MaskRecipe Mask), TemplateModel> models = new();
    private readonly Memo<TemplateModel, TemplateLooks> looks = new();
    private readonly Memo<TemplateModel, PoseModel> poseModels = new();
    private readonly Memo<TemplateModel, ShapeModel> shapeModels = new();

    /// <summary>Prepares a template. The work is done by the first search that needs it.</summary>
    public PreparedTemplate(Picture template)
    {
        ArgumentNullException.ThrowIfNull(template);
        Picture = template;
    }

    internal Picture Picture { get; }

    /// <summary>Finds this template in a scene.</summary>
    /// <param name="scene">The picture to search.</param>
    /// <param name="options">What to look for, or null for the one best match.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, the template is too large, or a sample is not finite.</exception>
    public LocateResult LocateIn(Picture scene, LocateOptions? options = null, CancellationToken cancellationToken = default)
    {
        var prepared = new PreparedScene(scene);
        try
        {
            return prepared.Locate(this, options, cancellationToken);
        }
        finally
        {
            prepared.Release();
        }
    }

    internal TemplateModel ModelOf(CommonFormat format, Cost cost, MaskRecipe mask) =>
        models.Get((format, cost, mask), () => new TemplateModel(Picture, mask.For(Picture), format, cost));

    internal TemplateLooks LooksOf(TemplateModel model, MaskRecipe mask) =>
        looks.Get(model, () => new TemplateLooks(Picture, model, () => mask.For(Picture)));

    internal PoseModel PoseModelOf(TemplateModel model) => poseModels.Get(model, () => new PoseModel(model));

    internal ShapeModel ShapeModelOf(TemplateModel model) => shapeModels.Get(model, () => new ShapeModel(model, Picture));

    /// <summary>Returns the planes to the pool. Only for a template that no other thread has seen.</summary>
    internal void Release()
    {
        looks.Release();
        shapeModels.Release();
        poseModels.Release();
        models.Release();
    }
}
