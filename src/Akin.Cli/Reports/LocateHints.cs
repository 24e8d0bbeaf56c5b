using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Cli;

/// <summary>
/// What else to try for a template that was not found. Each hint makes a search of its own, so only the summary for people asks.
/// </summary>
internal sealed class LocateHints(Picture scene, Picture[] templates, LocateOptions options, CancellationToken cancellation)
{
    /// <summary>Hints are a courtesy. Those that are not ready within this time, for all templates together, are left out.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>In order of likelihood. Each returns a sentence, or null.</summary>
    private static readonly Hint[] Hints = [AnotherDisplayScale, PartlyCovered];

    private delegate string? Hint(PreparedScene scene, PreparedTemplate template, LocateOptions options, CancellationToken token);

    /// <summary>For each template, the first hint that applies, or null. Those that were found get none.</summary>
    public string?[] For(IReadOnlyList<LocateResult> results)
    {
        string?[] sentences = new string?[results.Count];
        var prepared = new PreparedScene(scene);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            foreach (int i in Enumerable.Range(0, results.Count).Where(i => results[i].Best is null))
            {
                var template = new PreparedTemplate(templates[i]);
                LocateOptions one = options with { All = false, Top = null };
                sentences[i] = Hints.Select(hint => hint(prepared, template, one, limit.Token)).FirstOrDefault(hint => hint is not null);
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
        }

        return sentences;
    }

    private static string? AnotherDisplayScale(
        PreparedScene scene, PreparedTemplate template, LocateOptions options, CancellationToken token)
    {
        // A scene larger than an 8K display is no screenshot, and its pyramid would take more memory than the search did.
        if (options.HasRange || (options.Region ?? scene.Picture.Bounds).Area > 7680 * 4320)
        {
            return null;
        }

        // Displays run at 100% to 200% in steps of 25%, so a capture from another one is scaled by a ratio of 4 to 8.
        Location? match = scene.Locate(template, options with { Scale = (0.5, 2) }, token).Best;
        bool IsNear(int from, int to) => from != to && Math.Abs((match.Scale * from / to) - 1) < 0.04;
        return match is not null && Enumerable.Range(4, 5).Any(from => Enumerable.Range(4, 5).Any(to => IsNear(from, to)))
            ? $"It matches at {100 * match.Scale:0}% of its size (centre {match.CenterX:0},{match.CenterY:0}, " +
                $"score {match.Score:0.000}), as if captured at another display scale. Add --scale 0.5:2."
            : null;
    }

    private static string? PartlyCovered(PreparedScene scene, PreparedTemplate template, LocateOptions options, CancellationToken token) =>
        options is { Cost.Kind: CostKind.Auto, MinScore: null, HasRange: false }
        && scene.Locate(template, options with { Cost = Cost.Tukey(), Search = SearchMethod.Auto }, token).Best is { } match
            ? $"About {100 * match.Score:0}% of it matches at {match.X:0},{match.Y:0} (centre {match.CenterX:0},{match.CenterY:0}), " +
                "as if the rest were covered or speckled. Add --cost tukey."
            : null;
}
