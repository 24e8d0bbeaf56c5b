using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Confirming;
using Akin.Locating.Exact;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Pyramids;
using Akin.Locating.Results;

namespace Akin.Locating;

/// <summary>
/// One search for one template: it checks the arguments, runs the exact search and the one over poses, has their candidates confirmed,
/// and makes the results.
/// </summary>
internal sealed class LocateJob
{
    /// <summary>A pose is fitted to a fraction of a pixel, so only hinting keeps a true match under the usual score.</summary>
    private const double LeastPosedScore = 0.86;

    private readonly PreparedScene preparedScene;
    private readonly PreparedTemplate template;
    private readonly CommonFormat format;
    private readonly SearchScene scene;
    private readonly TemplateModel model;
    private readonly TemplateLooks looks;
    private readonly Confirmation? confirmation;
    private readonly LocateOptions options;
    private readonly Box region;
    private readonly PoseRange? range;
    private readonly Work work;

    public LocateJob(PreparedScene preparedScene, PreparedTemplate template, LocateOptions options, Work work)
    {
        options.Validate();
        (this.preparedScene, this.template, this.options, this.work) = (preparedScene, template, options, work);
        format = CommonFormat.Of(preparedScene.Picture, template.Picture, options.Gray);
        region = (options.Region ?? preparedScene.Picture.Bounds).Intersect(preparedScene.Picture.Bounds);
        if (region.IsEmpty)
        {
            throw new ArgumentException($"The region {options.Region} lies outside the {preparedScene.Picture.SizeText} scene.");
        }

        range = options.SearchesPoses || options.Subpixel ? new PoseRange(region, template.Picture.Bounds, options) : null;
        if (range?.IsEmpty ?? (template.Picture.Width > region.Width || template.Picture.Height > region.Height))
        {
            string where = options.Region is null ? "scene" : "region";
            double largest = Math.Floor(1000 * (range?.MaxScale ?? 1)) / 1000;
            throw new ArgumentException(
                $"The template is {template.Picture.SizeText}, and does not fit in the {region.Width} x {region.Height} {where}"
                + (options.HasRange
                    ? FormattableString.Invariant($" at any scale and angle of the range. It fits up to a scale of {largest}.")
                    : $". Give the scene first, and a template no larger than the {where}."));
        }

        var mask = MaskRecipe.Of(options);
        model = template.ModelOf(format, IsByShape ? Cost.Ssd : options.Cost, mask);
        looks = template.LooksOf(model, mask);
        if (!looks.HasPattern && model.Kind == CostKind.Ncc)
        {
            // One mean over three channels would leave a plain colour its hue as a pattern, and red would correlate with pink.
            format = format with { Channels = 1 };
            model = template.ModelOf(format, options.Cost, mask);
            looks = template.LooksOf(model, mask);
        }

        scene = preparedScene.ViewOf(format, region);
        confirmation = !options.Confirms || IsByShape ? null
            : new Confirmation(scene, model, looks, IsLenient ? MinScore : 0, work)
            {
                TrustsPhotographs = options.Confirm == ConfirmMode.Auto,
            };
    }

    private double MinScore => options.MinScore ?? model.Scores.DefaultMinScore;

    /// <summary>Whether candidates under the usual score are proposed too, for confirming to settle.</summary>
    private bool IsLenient => options.Confirms && options.MinScore is null && model.Kind == CostKind.Auto;

    private bool IsByShape => options.Cost.Kind == CostKind.Shape;

    private bool IsCutOut => options.Confirms && model.Kind == CostKind.Auto && looks.CutOut is not null;

    public LocateResult Run()
    {
        (IReadOnlyList<PoseMatch> matches, PoseMatch? closest, Box[]? differences) = Find();
        if (options is { Subpixel: true, SearchesPoses: false } && matches.Count > 0)
        {
            matches = StartPoseJob().Sharpen([.. matches]);
        }

        closest = matches.Count == 0 ? closest : null;
        differences = closest is null ? [] : differences ?? confirmation?.DifferencesOf(closest.Value) ?? [];
        work.Report(1);
        GC.KeepAlive(this);
        return new LocateResult([.. matches.Select(ToLocation)], closest is null ? null : ToLocation(closest.Value), options.Sort)
        {
            Differences = [.. differences.Select(box => (box with { X = region.X + box.X, Y = region.Y + box.Y }).Intersect(region))],
            Warnings = IsByShape ? (StartShapeJob().Doubt is { } doubt ? [doubt] : []) : looks.HasPattern || IsCutOut ? [] : [NoPattern()],
        };
    }

    public Findings Find()
    {
        if (!IsCutOut)
        {
            return IsByShape ? StartShapeJob().Run()
                : options.SearchesPoses ? StartPoseJob().Run(SearchPositions)
                : SearchPositions(options.Search, work);
        }

        // Opaque pixels with a pattern of their own are evidence on any ground, however busy.
        Findings opaque = model.Spread < model.NoiseFloor ? new([], null)
            : options.SearchesPoses ? StartPoseJob().Run(SearchPositions) : SearchPositions(options.Search, work.Stage(0, 0));
        Findings found = new CutOutSearch(preparedScene, template, scene, model, looks, options).Run(opaque, work);
        if (found.Matches.Count > 0 || ClearScene.LaidOver(preparedScene.Picture, looks.CutOut!.ClearestGround, work) is not { } laid)
        {
            return found;
        }

        var shown = new PreparedScene(laid);
        found = new LocateJob(shown, template, options, work.Stage(1, 1)).Find();
        shown.Release();
        return found;
    }

    public Picture Map()
    {
        if (options.SearchesPoses)
        {
            throw new ArgumentException(IsByShape ? "The cost shape has no map, since it fits each place by itself. Choose another cost."
                : "A map holds the costs at one scale and angle, wholly inside. Leave out the ranges and the share outside, or the map.");
        }

        Picture map = CostMaps.Compute(scene, model, work);
        GC.KeepAlive(this);
        return map;
    }

    private string NoPattern() =>
        $"The template has no pattern: it is one plain colour{(model.Mask.IsFull ? "" : " under its mask")}, so "
        + (model.HasConstantCost ? $"{options.Cost.Name} cannot find it." : "any plain area of that colour matches it.")
        + (model.Mask.IsFull ? " Crop it with some of its surroundings." : " Let the mask take in some of the ground around it.");

    private Findings SearchPositions(SearchMethod method, Work stage)
    {
        double least = IsLenient ? looks.LeastScore : options.MinScore ?? model.Scores.LeastDefaultScore;
        bool Reaches(Position at) => model.Scores.ScoreOf(at.Cost) >= least
            && (IsLenient || options.MinScore is not null || model.Scores.IsConvincing(scene.Picture, at));
        bool IsFound(Position at) => Reaches(at) && confirmation?.Confirms(ToMatch(at)) != false;

        // The best position is nearly always the answer, and seeking it alone is much quicker. Only a refusal calls for the others.
        int wanted = options.MatchLimit;
        if (confirmation is null || wanted == 1)
        {
            Candidates few = Propose(method, least, wanted, stage);
            List<Position> bests = new LocalBests(scene, model, options.Overlap, few, stage).Select();
            PoseMatch[] matches = [.. bests.Where(IsFound).Select(ToMatch)];
            if (confirmation is null || matches.Length > 0 || !bests.Exists(Reaches))
            {
                return new Findings(matches, few.Best is { } best ? ToMatch(best) : null);
            }
        }

        Candidates all = Propose(method, least, int.MaxValue, wanted == 1 ? stage.Stage(1, 1) : stage);
        List<Position> proposed = new LocalBests(scene, model, overlap: 1, all, stage).Select();
        return new Findings(
            new ConfirmedBests(model, options.Overlap, proposed, IsFound, stage).Select(wanted).ConvertAll(ToMatch),
            all.Best is { } closest ? ToMatch(closest) : null);
    }

    private Candidates Propose(SearchMethod method, double least, int wanted, Work stage)
    {
        var found = new Candidates(model, model.Scores.LimitFor(least), wanted)
        {
            LimitOfBlocks = model.Scores.LimitFor(IsLenient ? ScoreScale.UsualMinScore : least),
        };
        if (PyramidOptions.IsAskedFor(method, options.Pyramid))
        {
            new PyramidSearch(scene, model, found, stage).Run(options);
        }
        else
        {
            ExactSearch.Run(scene, model, method, found, stage);
        }

        return found;
    }

    private PoseJob StartPoseJob() => new(preparedScene, template, model, region, range!, options, work)
    {
        MinScore = IsLenient ? Math.Max(looks.LeastScore, LeastPosedScore) : options.MinScore,
        Confirms = confirmation is null ? null : confirmation.Confirms,
    };

    private ShapeJob StartShapeJob() =>
        new(preparedScene.EdgesOf(preparedScene.PyramidOf(format, region, work)), template.ShapeModelOf(model), range!, options, work);

    private PoseMatch ToMatch(Position at) =>
        new(new Placement(at.X + (model.Width / 2.0), at.Y + (model.Height / 2.0), 1, 0), model.Scores.ScoreOf(at.Cost), at.Cost,
            IsPlain: true);

    private Location ToLocation(PoseMatch match)
    {
        (double x, double y) = (model.Width / 2.0, model.Height / 2.0);
        Placement at = options.HasRange || options.Subpixel ? match.At
            : new Placement(Math.Round(match.At.X - x) + x, Math.Round(match.At.Y - y) + y, 1, 0);
        return new(at with { X = region.X + at.X, Y = region.Y + at.Y }, model.Width, model.Height, match.Score, match.Cost)
        {
            Traced = IsByShape ? StartShapeJob().Trace(match.At, region) : default,
        };
    }
}
