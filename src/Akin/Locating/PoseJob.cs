using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Results;
using Akin.Locating.Shapes;

namespace Akin.Locating;

/// <summary>The search over poses under a cost of pixels: which passes suit it, and how the exact search takes part.</summary>
internal sealed class PoseJob(
    PreparedScene prepared, PreparedTemplate template, TemplateModel model, Box region, PoseRange range, LocateOptions options, Work work)
{
    /// <summary>The least score, if it is not the cost's own default.</summary>
    public double? MinScore { get; init; }

    public Func<PoseMatch, bool>? Confirms { get; init; }

    private CommonFormat Format => model.Samples.Format;

    private PoseScene Pyramid => prepared.PyramidOf(Format, region, work);

    private ShapeModel Shape => template.ShapeModelOf(model);

    /// <summary>Moves the exact search's matches by a fraction of a pixel.</summary>
    public List<PoseMatch> Sharpen(PoseMatch[] plain) =>
        new PoseSearch(new PixelFit(Pyramid, template.PoseModelOf(model), range), [], range, options, 0).Sharpen(plain, work);

    /// <summary>The exact search is given as a function of its method.</summary>
    public Findings Run(Func<SearchMethod, Work, Findings> searchPlain)
    {
        PoseModel poses = template.PoseModelOf(model);
        PosePass[] passes = [.. poses.Similarities.Select(similarity => new PixelPass(Pyramid, poses, range, similarity))];

        // A cover misleads the blurred pixels, but leaves the rest of the outline as it is.
        EdgeSides? sides = null;
        if (model.Loss is { ForgivesOutliers: true } && Shape.HasEdges)
        {
            passes = [new ShapePass(prepared.EdgesOf(Pyramid), Shape, range, EdgeSides.LeastShare), .. passes];
            sides = MinScore is null ? new EdgeSides(Shape, Pyramid.Samples) : null;
        }

        double minScore = MinScore ?? (sides is null ? model.Scores.DefaultMinScore : model.Scores.LeastDefaultScore);
        var search = new PoseSearch(new PixelFit(Pyramid, poses, range), passes, range, options, minScore)
        {
            // Text and icons are drawn afresh at each display scale, and agree only out of focus. Blur would spread outliers.
            IsSoft = (options.Scale ?? options.Aspect) is not null && model.IsQuadratic,
            IsPromising = sides is null ? null : sides.AreNear,
            Confirms = sides is null ? Confirms : match => sides.AreShown(match.At) && Confirms?.Invoke(match) != false,
        };

        // For a few matches the exact search goes first, since its scores raise the bar. For all of them, nothing does.
        bool plainFirst = options.MatchLimit < int.MaxValue;
        if (!plainFirst)
        {
            search.Explore(work.Stage(0, 0.8));
        }

        Findings plain = !range.HasIdentity ? new([], null)
            : plainFirst ? searchPlain(options.Search, work.Stage(0, 0.2))
            : AllUpright(poses, minScore) ?? searchPlain(
                options.Search == SearchMethod.Auto && model.IsQuadratic && search.IsCrowded ? SearchMethod.Exhaustive : options.Search,
                work.Stage(0.8, 1));
        search.Include([.. plain.Matches.Where(match => sides?.AreShown(match.At) != false)], plain.Closest, work);
        if (plainFirst)
        {
            search.Explore(work.Stage(0.2, 1));
        }

        // The edges of a speckled template are its outliers. So where no pose shows those, the plain search's word stands.
        PoseMatch[] matches = search.Results(work);
        bool keepsPlain = matches.Length == 0 && plain.Matches.Count > 0 && (sides is null || !Shape.IsSparse);
        return new Findings(keepsPlain ? plain.Matches : matches, search.Closest ?? plain.Closest);
    }

    /// <summary>
    /// All plain matches of a large template, by a scan of their own, or null where only the exact search will do. That would sweep the
    /// scene, and take longer than all other poses together.
    /// </summary>
    private Findings? AllUpright(PoseModel poses, double minScore)
    {
        var upright = new PoseRange(region, range.Template, new LocateOptions());
        if (options is not { Search: SearchMethod.Auto, Pyramid: null, Overlap: <= 0.8 }
            || PixelPass.SeeingAllThatReach(minScore, Pyramid, poses, upright) is not { } pass)
        {
            return null;
        }

        var search = new PoseSearch(new WholePixelFit(Pyramid.Samples, model), [pass], upright, options, minScore) { Confirms = Confirms };
        search.Explore(work.Stage(0.8, 1));
        return new Findings(search.Results(work), search.Closest);
    }
}
