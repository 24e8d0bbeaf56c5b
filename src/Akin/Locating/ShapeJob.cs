using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Confirming;
using Akin.Locating.Poses;
using Akin.Locating.Results;
using Akin.Locating.Shapes;

namespace Akin.Locating;

/// <summary>The search for one template by its shape. With no ranges it is the search over poses at one scale and angle.</summary>
internal sealed class ShapeJob(ShapeScene scene, ShapeModel model, PoseRange range, LocateOptions options, Work work)
{
    /// <summary>A part that is a third covered is found. Another part that shares half of its outline is not.</summary>
    private const double UsualMinScore = 0.6;

    private readonly ShapeFit fit = new(scene, model, range);

    /// <summary>A warning, if many other things have the template's shape.</summary>
    public string? Doubt => model.IsVague
        ? "The template's outline is very short or nearly one straight line, so much else has its shape. Crop more of the part, "
            + "with a few pixels of the ground around it."
        : null;

    public Findings Run()
    {
        if (!model.HasEdges)
        {
            throw new ArgumentException(model.Exact.Mask.IsFull
                ? "The template has no edges, so it has no shape to find. Crop it with a few pixels of the ground around the part."
                : "The template has no edges under its mask, so it has no shape to find. Let the mask take in the part's outline.");
        }

        OutlineCheck? check = options.Confirms ? new OutlineCheck(scene, model, range) : null;
        double minScore = options.MinScore ?? DefaultMinScore(model.OutlineAt(model.ScoreRung(range.MaxScale)).Count);
        bool Reaches(PoseMatch match) => match.Score >= (options.MinScore ?? DefaultMinScore(fit.PointsAt(match.At)));
        var search = new PoseSearch(fit, [new ShapePass(scene, model, range)], range, options, minScore)
        {
            Confirms = match => Reaches(match) && check?.Misfits(match.At).Any() != true,
        };
        search.Explore(work);
        PoseMatch[] matches = search.Results(work);
        var differences = new DifferenceBoxes();
        if (check is not null && matches.Length == 0 && search.Closest is { } miss && Reaches(miss))
        {
            differences.AddRange(check.Misfits(miss.At));
        }

        return new Findings(matches, search.Closest, [.. differences.InReadingOrder]);
    }

    /// <summary>The outline at a pose within a region, in the whole scene's coordinates.</summary>
    public TracedOutline Trace(Placement pose, Box region) =>
        new([.. fit.Trace(pose).Select(piece => piece with { X = region.X + piece.X, Y = region.Y + piece.Y })]);

    /// <summary>The share that unrelated photographs show by chance grows as one over the root of the number of points.</summary>
    private static double DefaultMinScore(int points) => Math.Clamp(0.3 + (2.8 / Math.Sqrt(points)), UsualMinScore, 0.9);
}
