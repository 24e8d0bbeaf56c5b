using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>
/// The part of a scene that is searched, in the common format. A scene of ordinary size is one chunk, which is kept for the next
/// template. A larger one is visited chunk by chunk, so that working memory stays bounded.
/// </summary>
internal sealed class SearchScene(Picture picture, CommonFormat format) : IDisposable
{
    public const long WholePixels = 1 << 24;

    private const int ChunkSide = 2048;

    private readonly SceneChunk? whole = picture.Bounds.Area <= WholePixels ? new SceneChunk(picture, picture.Bounds, format) : null;

    public Picture Picture => picture;

    /// <summary>The one chunk of a scene of ordinary size, or null.</summary>
    public SceneChunk? Whole => whole;

    /// <summary>The top left corners at which a template lies wholly inside.</summary>
    public Box PositionsOf(TemplateModel model) => new(0, 0, picture.Width - model.Width + 1, picture.Height - model.Height + 1);

    /// <summary>Visits chunks in reading order. Each position of the template belongs to exactly one.</summary>
    public void ForEachChunk(TemplateModel model, Work work, Action<SceneChunk, Work> visit)
    {
        if (whole is not null)
        {
            visit(whole, work);
            return;
        }

        // Neighbouring chunks overlap by the template, so they grow with it.
        Box all = PositionsOf(model);
        int width = Math.Min(all.Width, Math.Max(Math.Max(ChunkSide, 2 * model.Width), ChunkSide * ChunkSide / picture.Height));
        int height = Math.Min(all.Height, Math.Max(2 * model.Height, ChunkSide * ChunkSide / (width + model.Width)));
        double done = 0;
        for (int y = 0; y < all.Height; y += height)
        {
            for (int x = 0; x < all.Width; x += width)
            {
                Box positions = new Box(x, y, width, height).Intersect(all);
                using var chunk = new SceneChunk(picture, model.Covering(positions), format);
                visit(chunk, work.Stage(done, done += positions.Area / (double)all.Area));
            }
        }
    }

    /// <summary>The exact cost of any one position.</summary>
    public double CostAt(TemplateModel model, int x, int y, Work work)
    {
        if (whole is not null)
        {
            return model.CostAt(whole.Samples(work), x, y);
        }

        using var window = SamplePlanes.Load(picture.Crop(new Box(x, y, model.Width, model.Height)), format);
        return model.CostAt(window, 0, 0);
    }

    public void Dispose() => whole?.Dispose();
}
