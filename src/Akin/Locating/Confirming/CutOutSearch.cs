using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Confirming;

/// <summary>
/// Finds a cut-out. Correlation with its silhouettes proposes places, and so does the colour of its ink. Each is judged with the
/// cut-out laid over it.
/// </summary>
internal sealed class CutOutSearch(
    PreparedScene whole, PreparedTemplate template, SearchScene scene, TemplateModel model, TemplateLooks looks, LocateOptions options)
{
    // On an even ground a silhouette correlates at 1, and half a pixel off at 0.7. A photograph's own detail takes more away.
    private const double EvenGround = 0.85, AnyGround = 0.55, AnyPose = 0.75;

    /// <summary>The cost that a thin glyph may reach when it is drawn half a pixel off.</summary>
    private const double UsualLimit = 0.35;

    /// <summary>A plain area of the ink's colour matches everywhere.</summary>
    private const int MostByInk = 256;

    private readonly CutOut cutOut = looks.CutOut!;

    /// <param name="others">Matches that the opaque pixels found by themselves.</param>
    /// <param name="work">For the searches.</param>
    public Findings Run(Findings others, Work work)
    {
        // A high bar is quick, and is enough when it fills the list.
        Findings found = options.HasRange || options.MatchLimit == int.MaxValue ? others : Run(EvenGround, others, work.Stage(0, 0.2));
        return found.Matches.Count == options.MatchLimit ? found : Run(options.HasRange ? AnyPose : AnyGround, others, work.Stage(0.2, 1));
    }

    private Findings Run(double least, Findings others, Work work)
    {
        LocateOptions proposing = options with
        {
            Cost = Cost.Ncc,
            MinScore = least,
            Confirm = ConfirmMode.Off,
            Gray = true,
            Mask = cutOut.Support,
            Ignore = [],
            MaskColor = null,
            Top = int.MaxValue,
            Overlap = options.HasRange ? Math.Max(0.6, options.Overlap) : 1,
            Search = options.Search == SearchMethod.Exhaustive ? options.Search : SearchMethod.Auto,
            Pyramid = null,
            Subpixel = false,
        };
        List<PoseMatch> proposed = [];
        for (int i = 0, count = cutOut.Silhouettes.Length; i < count; i++)
        {
            Findings like = new LocateJob(whole, cutOut.Silhouettes[i], proposing, work.Stage(i / (double)count, (i + 1.0) / count)).Find();
            proposed.AddRange(like.Matches.Count == 0 && like.Closest is { } closest ? [closest] : like.Matches);
        }

        if (least < EvenGround && cutOut.MayHideInLuma)
        {
            LocateOptions byInk = options with { Confirm = ConfirmMode.Off, MinScore = null, Top = MostByInk, Subpixel = false };
            proposed.AddRange(new LocateJob(whole, template, byInk, work.Stage(1, 1)).Find().Matches);
        }

        var judged = new (PoseMatch Match, bool IsConfirmed)[proposed.Count];
        work.For(judged.Length, i => judged[i] = Judge(proposed[i], null, work));
        List<PoseMatch> matches = new DistinctMatches(model.Width, model.Height, options.Overlap)
            .Select([.. others.Matches, .. judged.Where(each => each.IsConfirmed).Select(each => each.Match)], options.MatchLimit);
        if (matches.Count > 0 || judged.Length == 0)
        {
            return others with { Matches = matches };
        }

        var differences = new DifferenceBoxes();
        PoseMatch miss = Judge(DistinctMatches.BestFirst(judged.Select(each => each.Match)).First(), differences, work).Match;
        WindowGrid grid = looks.GridFor(miss.At, miss.IsPlain);
        return new Findings([], miss, [.. differences.InReadingOrder.Select(box => grid.ToScene(box, miss.At))]);
    }

    private (PoseMatch Match, bool IsConfirmed) Judge(PoseMatch candidate, DifferenceBoxes? differences, Work work)
    {
        WindowGrid grid = looks.GridFor(candidate.At, candidate.IsPlain);
        Layer layer = cutOut.On(grid);
        Plane<float>[] window = grid.Read(scene, model.Samples.Format, candidate.At, looks.Gain, work.Serial);
        (double cost, bool isConfirmed) = layer.Judge(window, 1 - options.MinScore ?? UsualLimit, !candidate.IsPlain, differences);
        Array.ForEach(window, plane => plane.Dispose());
        GC.KeepAlive(layer);
        GC.KeepAlive(grid);
        return (candidate with { Score = 1 - cost, Cost = cost }, isConfirmed);
    }
}
