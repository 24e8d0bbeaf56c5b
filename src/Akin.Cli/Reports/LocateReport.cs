using System.Text.Json;
using Akin.Locating;

namespace Akin.Cli;

/// <summary>The results for all templates, as JSON and as text.</summary>
internal sealed class LocateReport(string[] templates, IReadOnlyList<LocateResult> results, MatchOrder order)
{
    private const int MostLines = 50;

    // Costs of different templates do not compare, but scores do. The sort is stable, so each template keeps its own order.
    private readonly (int Template, Location At)[] matches = order == MatchOrder.Position
        ? ReadingOrder.Of(MatchesOf(results), found => found.At)
        : [.. MatchesOf(results).OrderByDescending(found => found.At.Score)];

    public bool IsFound => matches.Length > 0;

    private (int Template, Location At)? Closest => IsFound ? null : results
        .Select((result, i) => result.Closest is { } closest ? (i, closest) : default((int Template, Location At)?))
        .MaxBy(miss => miss?.At.Score ?? -1);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Objects("matches", matches, match => WriteJson(json, match));
        if (Closest is not { } closest)
        {
            json.WriteNull("closest");
            return;
        }

        json.WriteStartObject("closest");
        WriteJson(json, closest);
        json.Objects("differences", results[closest.Template].Differences, box =>
        {
            json.Number("x", box.X);
            json.Number("y", box.Y);
            json.Number("width", box.Width);
            json.Number("height", box.Height);
        });
        json.WriteEndObject();
    }

    public void WriteText(TextWriter text, LocateDiagnosis?[] diagnoses, double milliseconds)
    {
        foreach ((int template, Location at) in matches.Take(MostLines))
        {
            text.WriteLine($"{templates[template]}: found at {at}");
        }

        if (matches.Length > MostLines)
        {
            text.WriteLine($"... and {matches.Length - MostLines} more, which --json lists.");
        }

        for (int i = 0; i < results.Count; i++)
        {
            if (results[i].Best is null)
            {
                text.WriteLine($"{templates[i]}: n{results[i].ToString()[1..]}");
            }

            if (diagnoses[i] is { Observation: { } observation } diagnosis)
            {
                text.WriteLine($"  {observation}{(diagnosis.Advice is null ? "" : $" Add {diagnosis.Change.Flags}.")}");
            }
        }

        text.WriteLine($"{matches.Length} {(matches.Length == 1 ? "match" : "matches")} in {milliseconds:0.#} ms.");
    }

    private static IEnumerable<(int Template, Location At)> MatchesOf(IReadOnlyList<LocateResult> results) =>
        results.SelectMany((result, i) => result.Matches.Select(match => (i, match)));

    private void WriteJson(Utf8JsonWriter json, (int Template, Location At) match)
    {
        json.WriteString("template", templates[match.Template]);
        json.Number("x", match.At.X);
        json.Number("y", match.At.Y);
        json.Number("width", match.At.Width);
        json.Number("height", match.At.Height);
        json.Number("centerX", match.At.CenterX);
        json.Number("centerY", match.At.CenterY);
        json.Number("scale", match.At.Scale);
        json.Number("aspect", match.At.Aspect);
        json.Number("angle", match.At.Angle);
        json.Objects("corners", match.At.Corners, corner =>
        {
            json.Number("x", corner.X);
            json.Number("y", corner.Y);
        });
        json.Number("score", match.At.Score);
        json.Number("cost", match.At.Cost);
    }
}
