using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using static System.FormattableString;

namespace Akin.Locating.Diagnosing;

/// <summary>
/// Tries the usual causes of a miss, the likeliest first. Each is a search of its own, whose match must be confirmed before it is
/// advised. To be quick, each looks at a reduced scene first, and at full size only where that points.
/// </summary>
internal sealed class Inquiry(Picture picture, LocateOptions asked, CancellationToken cancellation) : IDisposable
{
    /// <summary>A larger scene is no screenshot, and its pyramid would take more memory than the search did.</summary>
    private const long LargestScreen = 7680 * 4320;

    private readonly LocateOptions options =
        asked with { All = false, Top = null, Search = SearchMethod.Auto, Pyramid = null, Progress = null };
    private readonly PreparedScene scene = new(picture);
    private readonly Box region = (asked.Region ?? picture.Bounds).Intersect(picture.Bounds);
    private readonly Work work = Work.Of(asked with { Progress = null }, cancellation);
    private RoughSearch? rough;

    public LocateDiagnosis Into(Picture template, LocateResult result)
    {
        if (result.Best is not null || result.IsOutbid)
        {
            return new LocateDiagnosis(result, result.IsOutbid ? MissCause.LookAlike : MissCause.None);
        }

        var prepared = new PreparedTemplate(template);
        bool isDefault = options is { Cost.Kind: CostKind.Auto, MinScore: null, SearchesPoses: false };
        LocateDiagnosis? diagnosis = region.Area > LargestScreen || result.Warnings.Count > 0 ? null
            : (options.HasRange ? null : AnotherDisplayScale(prepared, result))
            ?? (isDefault ? AnotherBrightness(prepared, result) ?? Covered(prepared, result) : null)
            ?? (options.Cost.Kind is CostKind.Auto or CostKind.Ncc ? AnotherTheme(prepared, result) : null);
        prepared.Release();
        return diagnosis ?? new LocateDiagnosis(result, result.Differences.Count > 0 ? MissCause.LookAlike : MissCause.Absent);
    }

    public void Dispose()
    {
        rough?.Dispose();
        scene.Release();
    }

    private static string Where(Location match) => Invariant($"at {match.X:0},{match.Y:0} (centre {match.CenterX:0},{match.CenterY:0})");

    private static LocateDiagnosis Disabled(LocateResult result, Location match) => new(result, MissCause.LookAlike)
    {
        Observation = $"It is {Where(match)}, but dimmed or greyed on the same ground, as a disabled control is.",
    };

    private LocateDiagnosis? AnotherDisplayScale(PreparedTemplate template, LocateResult result)
    {
        // Displays run at 100% to 200% in steps of 25%, so a capture from another one is scaled by a ratio of 4 to 8.
        LocateOptions advice = options with { Scale = (0.5, 2) };
        Location? match = scene.Locate(template, advice.Confirms ? advice : advice with { Confirm = ConfirmMode.On }, cancellation).Best;
        bool IsNear(int from, int to) => from != to && Math.Abs((match.Scale * from / to) - 1) < 0.04;
        return match is null || !Enumerable.Range(4, 5).Any(from => Enumerable.Range(4, 5).Any(to => IsNear(from, to))) ? null
            : new LocateDiagnosis(result, MissCause.AnotherScale)
            {
                Advice = asked with { Scale = advice.Scale },
                Match = match,
                Observation = Invariant($"It matches at {100 * match.Scale:0}% of its size (centre {match.CenterX:0},{match.CenterY:0}, ")
                    + Invariant($"score {match.Score:0.000}), as if captured at another display scale."),
                Change = ("--scale 0.5:2", "Scale = (0.5, 2)"),
            };
    }

    private LocateDiagnosis? AnotherBrightness(PreparedTemplate template, LocateResult result)
    {
        if (Seek(template, options with { Cost = Cost.Ncc, Confirm = ConfirmMode.On }, roughScore: 0.6) is not { } match)
        {
            return null;
        }

        using var window = new MatchedWindow(picture, template, match, options);
        return window.IsDimmedOrGreyed() ? Disabled(result, match)
            : new LocateDiagnosis(result, MissCause.AnotherBrightness)
            {
                Advice = asked with { Cost = Cost.Ncc, Confirm = ConfirmMode.On, Search = SearchMethod.Auto, Pyramid = null },
                Match = match,
                Observation = $"It is {Where(match)}, as if the screen were {(window.IsLighter ? "washed out" : "darkened")}.",
                Change = ("--cost ncc --confirm on", "Cost = Cost.Ncc and Confirm = ConfirmMode.On"),
            };
    }

    private LocateDiagnosis? Covered(PreparedTemplate template, LocateResult result)
    {
        LocateOptions advice = options with { Cost = Cost.Tukey(), Confirm = ConfirmMode.Auto };
        if (Seek(template, advice, roughScore: 0.2) is not { } match)
        {
            return null;
        }

        // A robust loss forgives another word as it forgives a cover. So what is not covered must be confirmed.
        using var window = new MatchedWindow(picture, template, match, options);
        bool isCovered = window.IsSpeckled() || (window.Uncovered() is { } rest
            && scene.Locate(template, options with { Mask = rest, Region = window.Box, Confirm = ConfirmMode.On }, cancellation)
                .Best is not null);
        return !isCovered ? null : new LocateDiagnosis(result, MissCause.Covered)
        {
            Advice = asked with { Cost = advice.Cost, Confirm = advice.Confirm },
            Match = match,
            Observation = Invariant($"About {100 * match.Score:0}% of it matches {Where(match)}, as if the rest were covered or speckled."),
            Change = ("--cost tukey", "Cost = Cost.Tukey()"),
        };
    }

    private LocateDiagnosis? AnotherTheme(PreparedTemplate template, LocateResult result)
    {
        static LocateOptions ByShape(LocateOptions options) =>
            options with { Cost = Cost.Shape, Confirm = ConfirmMode.On, MinScore = null, Search = SearchMethod.Auto, Pyramid = null };
        var format = CommonFormat.Of(picture, template.Picture, options.Gray);
        if (!template.ShapeModelOf(template.ModelOf(format, Cost.Ssd, MaskRecipe.Of(options))).HasEdges
            || scene.Locate(template, ByShape(options), cancellation).Best is not { } match)
        {
            return null;
        }

        using MatchedWindow? window = options.SearchesPoses ? null : new MatchedWindow(picture, template, match, options);
        if (window is { HasSameGround: true } && window.IsDimmedOrGreyed())
        {
            return Disabled(result, match);
        }

        // Where the closest miss is the same place, and differs only here and there, it is a look-alike with the same outline.
        return result is { Closest: { } miss, Differences: [var first, ..] } && first.Area < 0.5 * miss.Width * miss.Height
            && miss.Score >= 0.9 && double.Hypot(miss.CenterX - match.CenterX, miss.CenterY - match.CenterY) < 2 ? null
            : new LocateDiagnosis(result, MissCause.AnotherTheme)
            {
                Advice = ByShape(asked),
                Match = match,
                Observation = $"Its outline is {Where(match)}, as if in another theme or under other lighting.",
                Change = (
                    "--cost shape --confirm on" + (asked.MinScore is null ? "" : " in place of --min-score"),
                    "Cost = Cost.Shape and Confirm = ConfirmMode.On" + (asked.MinScore is null ? "" : ", with no MinScore")),
            };
    }

    private Location? Seek(PreparedTemplate template, LocateOptions trial, double roughScore) =>
        (rough ??= new RoughSearch(picture, region, work)).Places(template.Picture, trial, roughScore)
            .Select(place => scene.Locate(template, trial with { Region = place }, cancellation).Best)
            .OfType<Location>().MaxBy(match => match.Score);
}
