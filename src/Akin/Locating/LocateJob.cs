using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>One search for one template: it checks the arguments, and turns positions into results.</summary>
internal sealed class LocateJob
{
    private readonly SearchScene scene;
    private readonly TemplateModel model;
    private readonly LocateOptions options;
    private readonly Box region;
    private readonly Work work;

    public LocateJob(PreparedScene preparedScene, PreparedTemplate template, LocateOptions options, Work work)
    {
        options.Validate();
        (this.options, this.work) = (options, work);
        CommonFormat format = CommonFormat.Of(preparedScene.Picture, template.Picture, options.Gray);
        region = options.Region ?? preparedScene.Picture.Bounds;
        scene = preparedScene.ViewOf(format, region);
        if (template.Picture.Width > region.Width || template.Picture.Height > region.Height)
        {
            string where = options.Region is null ? "scene" : "region";
            throw new ArgumentException(
                $"The template is {template.Picture.SizeText}, and does not fit in the {scene.Picture.SizeText} {where}. " +
                $"Give the scene first, and a template no larger than the {where}.");
        }

        model = template.ModelOf(format, options.Cost, options.Mask);
    }

    public LocateResult Run()
    {
        double minScore = options.MinScore ?? model.Scores.DefaultMinScore;
        var found = new Candidates(model, model.Scores.LimitFor(minScore), options.MatchLimit);
        ExactSearch.Run(scene, model, options.Search, found, work);

        Location[] matches = [.. new LocalBests(scene, model, options.Overlap, work).Select(found).Select(ToLocation)
            .Where(location => location.Score >= minScore)];
        Location? closest = matches.Length == 0 && found.Best is { } best ? ToLocation(best) : null;
        work.Report(1);
        GC.KeepAlive(this);
        return new LocateResult(matches, closest);
    }

    public Picture Map()
    {
        Picture map = CostMaps.Compute(scene, model, work);
        GC.KeepAlive(this);
        return map;
    }

    private Location ToLocation(Position position) =>
        new(new Box(region.X + position.X, region.Y + position.Y, model.Width, model.Height), model.Scores.ScoreOf(position.Cost), position.Cost);
}
