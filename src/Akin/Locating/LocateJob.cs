using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Exact;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Pyramids;
using Akin.Locating.Results;

namespace Akin.Locating;

/// <summary>
/// One search for one template: it checks the arguments, runs the exact search and the one over poses, and makes the results.
/// </summary>
internal sealed class LocateJob
{
    private readonly PreparedScene preparedScene;
    private readonly PreparedTemplate template;
    private readonly CommonFormat format;
    private readonly SearchScene scene;
    private readonly TemplateModel model;
    private readonly LocateOptions options;
    private readonly Box region;
    private readonly PoseRange? range;
    private readonly Work work;

    public LocateJob(PreparedScene preparedScene, PreparedTemplate template, LocateOptions options, Work work)
    {
        options.Validate();
        (this.preparedScene, this.template, this.options, this.work) = (preparedScene, template, options, work);
        format = CommonFormat.Of(preparedScene.Picture, template.Picture, options.Gray);
        region = options.Region ?? preparedScene.Picture.Bounds;
        scene = preparedScene.ViewOf(format, region);
        range = options.HasRange || options.Subpixel ? new PoseRange(region, template.Picture.Bounds, options.Scale, options.Angle) : null;
        if (range?.IsEmpty ?? (template.Picture.Width > region.Width || template.Picture.Height > region.Height))
        {
            string where = options.Region is null ? "scene" : "region";
            double largest = Math.Floor(1000 * (range?.MaxScale ?? 1)) / 1000;
            throw new ArgumentException(
                $"The template is {template.Picture.SizeText}, and does not fit in the {scene.Picture.SizeText} {where}" + (options.HasRange
                    ? FormattableString.Invariant($" at any scale and angle of the range. It fits up to a scale of {largest}.")
                    : $". Give the scene first, and a template no larger than the {where}."));
        }

        model = template.ModelOf(format, options.Cost, options.Mask);
    }

    private double MinScore => options.MinScore ?? model.Scores.DefaultMinScore;

    public LocateResult Run()
    {
        (IReadOnlyList<PoseMatch> matches, PoseMatch? closest) = options.HasRange ? SearchPoses() : SearchPositions(options.Search, work);
        if (options is { Subpixel: true, HasRange: false } && matches.Count > 0)
        {
            matches = StartPoseSearch().Sharpen([.. matches], work);
        }

        work.Report(1);
        GC.KeepAlive(this);
        return new LocateResult([.. matches.Select(ToLocation)], matches.Count == 0 && closest is { } miss ? ToLocation(miss) : null);
    }

    public Picture Map()
    {
        if (options.HasRange)
        {
            throw new ArgumentException("A map holds the costs at one scale and angle. Leave out the scale and angle ranges, or the map.");
        }

        Picture map = CostMaps.Compute(scene, model, work);
        GC.KeepAlive(this);
        return map;
    }

    private (PoseMatch[] Matches, PoseMatch? Closest) SearchPositions(SearchMethod method, Work stage)
    {
        double least = options.MinScore ?? model.Scores.LeastDefaultScore;
        bool IsFound(Position at) =>
            model.Scores.ScoreOf(at.Cost) >= least && (options.MinScore is not null || model.Scores.IsConvincing(scene.Picture, at));
        var found = new Candidates(model, model.Scores.LimitFor(least), options.MatchLimit);
        if (PyramidPlan.IsAskedFor(method, options.Pyramid))
        {
            new PyramidSearch(scene, model, found, stage).Run(options);
        }
        else
        {
            ExactSearch.Run(scene, model, method, found, stage);
        }

        return (
            [.. new LocalBests(scene, model, options.Overlap, found, stage).Select().Where(IsFound).Select(ToMatch)],
            found.Best is { } best ? ToMatch(best) : null);
    }

    private (PoseMatch[] Matches, PoseMatch? Closest) SearchPoses()
    {
        // For a few matches the exact search goes first, since its scores raise the bar. For all of them, nothing does.
        PoseSearch search = StartPoseSearch();
        bool plainFirst = options.MatchLimit < int.MaxValue;
        if (!plainFirst)
        {
            search.Explore(work.Stage(0, 0.8));
        }

        if (range!.HasIdentity)
        {
            SearchMethod method = options.Search == SearchMethod.Auto && search.IsCrowded ? SearchMethod.Exhaustive : options.Search;
            (PoseMatch[] plain, PoseMatch? closest) = SearchPositions(method, plainFirst ? work.Stage(0, 0.2) : work.Stage(0.8, 1));
            search.Include(plain, closest, work);
        }

        if (plainFirst)
        {
            search.Explore(work.Stage(0.2, 1));
        }

        return (search.Results(work), search.Closest);
    }

    private PoseSearch StartPoseSearch() =>
        new(preparedScene.PyramidOf(format, region, work), template.PoseModelOf(model), range!, options, MinScore);

    private PoseMatch ToMatch(Position at) =>
        new(new Placement(at.X + (model.Width / 2.0), at.Y + (model.Height / 2.0), 1, 0), model.Scores.ScoreOf(at.Cost), at.Cost,
            IsPlain: true);

    private Location ToLocation(PoseMatch match) =>
        new(match.At with { X = region.X + match.At.X, Y = region.Y + match.At.Y }, model.Width, model.Height, match.Score, match.Cost);
}
