using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Results;
using static System.FormattableString;

namespace Akin.IO;

/// <summary>Draws what a search found, for people.</summary>
public static class LocateDrawing
{
    private static readonly Rgb Orange = new(255, 140, 0), Seen = new(0, 229, 255), Unseen = new(255, 0, 200);

    /// <summary>A copy of the scene with each match framed, or else the closest miss and the places where it differs.</summary>
    /// <remarks>A match by shape also shows its outline: cyan where the scene has it, and magenta where it does not.</remarks>
    public static Picture Draw(Picture scene, LocateResult result) => Draw(scene, [result], [""]);

    /// <summary>The same for several templates, each in a colour of its own and under its name.</summary>
    /// <exception cref="ArgumentException">There is not one name for each result.</exception>
    public static Picture Draw(Picture scene, IReadOnlyList<LocateResult> results, IReadOnlyList<string> names)
    {
        ArgumentNullException.ThrowIfNull(scene);
        ArgumentNullException.ThrowIfNull(results);
        ArgumentNullException.ThrowIfNull(names);
        if (names.Count != results.Count || results.Contains(null!))
        {
            throw new ArgumentException($"Give one result and one name for each template, not {results.Count} and {names.Count}.");
        }

        var canvas = new Canvas(scene);
        var matches = results.SelectMany((result, i) => result.Matches.Select(match => (Template: i, At: match))).ToList();
        foreach ((int template, Location at) in matches.OrderByDescending(match => match.At.Score).Reverse())
        {
            (string name, Rgb color) = results.Count == 1 ? ("", Rgb.Green) : ($"{names[template]} ", Rgb.OfSeries(template));
            Mark(canvas, at, Invariant($"{name}{at.Score:0.00}"), color);
        }

        if (matches.Count == 0 && results.MaxBy(result => result.Closest?.Score ?? -1) is { Closest: { } closest } miss)
        {
            Mark(canvas, closest, miss.Differences.Count > 0 ? "look-alike" : Invariant($"closest {closest.Score:0.00}"), Rgb.Red);
            foreach (Box box in miss.Differences)
            {
                canvas.Outline(box, Orange, Math.Max(1, canvas.LineWidth - 1));
            }
        }

        return canvas.Picture;
    }

    private static void Mark(Canvas canvas, Location at, string label, Rgb color)
    {
        foreach (OutlinePiece piece in at.Traced.Pieces ?? [])
        {
            canvas.Line(
                (piece.X - piece.AlongX, piece.Y - piece.AlongY), (piece.X + piece.AlongX, piece.Y + piece.AlongY),
                piece.IsSeen ? Seen : Unseen, canvas.LineWidth * (Math.Min(at.Width, at.Height) < 64 ? 0.5 : 1));
        }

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
}
