using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;

namespace Akin.Cli;

/// <summary>The results for all templates, as JSON, as text and as a picture.</summary>
internal sealed class LocateReport(string[] templates, IReadOnlyList<LocateResult> results)
{
    private const int MostLines = 50;

    // Costs of different templates do not compare, but scores do. The sort is stable, so each template keeps its own order.
    private readonly (int Template, Location At)[] matches =
        [.. results.SelectMany((result, i) => result.Matches.Select(match => (i, match))).OrderByDescending(found => found.match.Score)];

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
        json.WriteEndObject();
    }

    public void WriteText(TextWriter text, string?[] hints, double milliseconds)
    {
        foreach ((int template, Location at) in matches.Take(MostLines))
        {
            text.WriteLine($"{templates[template]}: found at {Describe(at)}");
        }

        if (matches.Length > MostLines)
        {
            text.WriteLine($"... and {matches.Length - MostLines} more, which --json lists.");
        }

        for (int i = 0; i < results.Count; i++)
        {
            if (results[i].Best is null)
            {
                text.WriteLine(
                    $"{templates[i]}: not found." + (results[i].Closest is { } miss ? $" The closest is at {Describe(miss)}" : ""));
            }

            if (hints[i] is { } hint)
            {
                text.WriteLine($"  {hint}");
            }
        }

        text.WriteLine($"{matches.Length} {(matches.Length == 1 ? "match" : "matches")} in {milliseconds:0.#} ms.");
    }

    public Picture Draw(Picture scene)
    {
        var canvas = new Canvas(scene);
        foreach ((int template, Location at) in matches.Reverse())
        {
            string name = templates.Length > 1 ? Path.GetFileNameWithoutExtension(templates[template]) + " " : "";
            Mark(canvas, at, $"{name}{at.Score:0.00}", templates.Length > 1 ? Rgb.OfSeries(template) : Rgb.Green);
        }

        if (Closest is { } closest)
        {
            Mark(canvas, closest.At, $"closest {closest.At.Score:0.00}", Rgb.Red);
        }

        return canvas.Picture;
    }

    private static void Mark(Canvas canvas, Location at, string label, Rgb color)
    {
        (double X, double Y)[] corners = [.. at.Corners];
        int left = (int)Math.Round(corners.Min(corner => corner.X)), top = (int)Math.Round(corners.Min(corner => corner.Y));
        var box = new Box(left, top, (int)Math.Round(2 * (at.CenterX - left)), (int)Math.Round(2 * (at.CenterY - top)));
        if (Math.Abs(at.Angle) < 0.05)
        {
            canvas.Outline(box, color);
        }
        else
        {
            // The arrow is the template's own x axis, without which a box and its half turn look alike.
            canvas.Polygon(corners, color);
            canvas.Arrow((at.CenterX, at.CenterY), ((corners[1].X + corners[2].X) / 2, (corners[1].Y + corners[2].Y) / 2), color,
                canvas.LineWidth);
            (double X, double Y) highest = corners.MinBy(corner => corner.Y);
            box = new Box((int)highest.X, top, 1, 1);
        }

        canvas.Label(label, box, color);
    }

    private static string Describe(Location at) =>
        $"{at.X:0.##},{at.Y:0.##},{at.Width:0.##},{at.Height:0.##} (centre {at.CenterX:0.##},{at.CenterY:0.##}), " +
        (at.Scale == 1 ? "" : $"scale {at.Scale:0.###}, ") + (at.Angle == 0 ? "" : $"angle {Math.Round(at.Angle, 2) + 0.0:0.##}, ") +
        $"score {at.Score:0.000}";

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
