using Akin.Imaging;
using Akin.IO;
using Akin.Locating;

namespace Akin.Tests.Locating.Poses;

/// <summary>
/// A page is laid out afresh at each display scale, so its small text and thin lines are not a resampling of one another.
/// </summary>
public sealed class DisplayScaleTests : IDisposable
{
    private const int CellWidth = 120, CellHeight = 48, Columns = 4, PageWidth = Columns * CellWidth, PageHeight = 4 * CellHeight;
    private static readonly double[] Zooms = [1, 1.25, 1.5, 2];

    private static readonly (string Name, int Width, int Height, string Html)[] Controls =
    [
        ("Save", 72, 32, Button("Save", "#1a73e8", "#fff")),
        ("Cancel", 72, 32, Button("Cancel", "#f1f3f4", "#202124")),
        ("Delete", 72, 32, Button("Delete", "#d93025", "#fff")),
        ("text 12", 64, 20, Text("Downloads", 12)),
        ("other text 12", 64, 20, Text("Documents", 12)),
        ("text 11", 96, 20, Text("Forgot password?", 11)),
        ("text 14", 56, 24, Text("Settings", 14)),
        ("text 16", 56, 24, Text("Sign in", 16)),
        ("search", 24, 24, Icon("M10 4a6 6 0 1 0 .01 0M14.5 14.5L20 20", 1)),
        ("download", 24, 24, Icon("M12 4v11M7 11l5 5l5-5M5 20h14", 2)),
        ("mail", 24, 24, Icon("M3.5 6.5h17v12h-17zM3.5 6.5l8.5 7l8.5-7", 1)),
        ("home", 24, 24, Icon("M4 12l8-8l8 8M6 11v9h12v-9M12 20v-5", 1.5)),
        ("check box", 24, 24, Icon("M4.5 4.5h15v15h-15zM8 12l3 3l6-6", 1)),
        ("field", 104, 32, "<div style='margin:4px;border:1px solid #888;" +
            "width:90px;padding-left:4px;font-size:12px;line-height:22px'>Search files</div>"),
    ];

    // Near relatives of the controls, which the searched part of the page does not hold.
    private static readonly (string Name, int Width, int Height, string Html)[] Strangers =
    [
        ("Send", 72, 32, Button("Send", "#188038", "#fff")),
        ("upload", 24, 24, Icon("M12 16v-11M7 9l5-5l5 5M5 20h14", 2)),
        ("close", 24, 24, Icon("M6 6l12 12M18 6l-12 12", 2)),
        ("crossed box", 24, 24, Icon("M4.5 4.5h15v15h-15zM8 8l8 8M16 8l-8 8", 1)),
        ("Desktops", 64, 20, Text("Desktops", 12)),
        ("Sign up", 56, 24, Text("Sign up", 16)),
        ("menu", 24, 24, Icon("M4 7h16M4 12h16M4 17h16", 2)),
        ("Pictures", 56, 24, Text("Pictures", 14)),
    ];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Liberation Sans", "LiberationSans-Regular.ttf")]
    [InlineData("DejaVu Sans", "DejaVuSans.ttf")]
    public void Controls_are_found_between_display_scales_and_their_relatives_are_refused(string font, string file)
    {
        Chromium.RequireFont(file);
        Picture[] pages = Render(font);
        var options = new LocateOptions { Scale = (0.5, 2) };
        List<string> missed = [], misplaced = [], accepted = [];
        int pairs = 0;
        for (int to = 0; to < Zooms.Length; to++)
        {
            var scene = new PreparedScene(pages[to].Crop(Scaled(new Box(0, 0, PageWidth, PageHeight), to)));
            foreach (int from in Enumerable.Range(0, Zooms.Length).Where(from => from != to))
            {
                pairs++;
                foreach ((int i, (string name, int width, int height, _)) in Controls.Concat(Strangers).Index())
                {
                    Box place = PlaceOf(i) with { Width = width, Height = height }, there = Scaled(place, to);
                    LocateResult result = scene.Locate(new PreparedTemplate(pages[from].Crop(Scaled(place, from))), options);
                    Location seen = result.Best ?? result.Closest;
                    double error =
                        double.Hypot(seen.CenterX - there.X - (there.Width / 2.0), seen.CenterY - there.Y - (there.Height / 2.0));
                    List<string> faults = i >= Controls.Length ? (result.Best is null ? null : accepted)
                        : result.Best is null ? missed
                        : error > 2 * Zooms[to] ? misplaced : null;
                    faults?.Add($"{name} {Zooms[from]} to {Zooms[to]}: score {seen.Score:0.000}, scale {seen.Scale:0.00}, {error:0.0} px");
                }
            }
        }

        string report = $"Of {pairs * Controls.Length}: {missed.Count} missed, {misplaced.Count} misplaced. " +
            $"Of {pairs * Strangers.Length} strangers: {accepted.Count} accepted.\n"
                + string.Join('\n', [.. missed, .. misplaced, .. accepted]);
        TestContext.Current.TestOutputHelper.WriteLine(report);

        // Text is drawn a little differently from machine to machine, so a few misses are allowed. A false match is not.
        Assert.True(missed.Count <= 8 && misplaced.Count == 0 && accepted.Count == 0, report);
    }

    private static string Button(string text, string back, string ink) =>
        $"<div style='margin:4px;width:64px;border-radius:4px;text-align:center;" +
        $"line-height:24px;font-size:13px;background:{back};color:{ink}'>{text}</div>";

    private static string Text(string text, int size) =>
        $"<div style='padding-left:2px;font-size:{size}px;line-height:{size + 8}px'>{text}</div>";

    private static string Icon(string path, double stroke) =>
        FormattableString.Invariant($"<svg width=24 height=24><path d='{path}' fill=none stroke=#333 stroke-width={stroke} /></svg>");

    private static Box PlaceOf(int index)
    {
        int cell = index < Controls.Length ? index : index - Controls.Length + (4 * Columns);
        return new Box(8 + (cell % Columns * CellWidth), 8 + (cell / Columns * CellHeight), 0, 0);
    }

    private static Box Scaled(Box box, int zoom) =>
        new((int)(box.X * Zooms[zoom]), (int)(box.Y * Zooms[zoom]), (int)(box.Width * Zooms[zoom]), (int)(box.Height * Zooms[zoom]));

    /// <summary>Chromium lays a page out for a display scale by zooming it, so one screenshot can hold all four.</summary>
    private Picture[] Render(string font)
    {
        string page = string.Concat(Controls.Concat(Strangers).Select((control, i) =>
            $"<div style='position:absolute;white-space:nowrap;left:{PlaceOf(i).X}px;top:{PlaceOf(i).Y}px'>{control.Html}</div>"));
        File.WriteAllText(folder["page.html"],
            $"<!doctype html><body style='margin:0;font-family:{font};color:#202124'>" + string.Concat(
            Zooms.Select((zoom, i) => FormattableString.Invariant(
                $"<div style='position:absolute;left:{i % 2 * 1000}px;top:{i / 2 * 400}px'>") +
                FormattableString.Invariant($"<div style='position:relative;zoom:{zoom}'>{page}</div></div>"))));
        Chromium.Open(folder["page.html"], folder, "--hide-scrollbars", "--window-size=2000,1200", $"--screenshot={folder["page.png"]}");
        Picture shot = PictureFile.Read(folder["page.png"]);
        return [.. Zooms.Select((_, i) => shot.Crop(new Box(i % 2 * 1000, i / 2 * 400, 1000, 600)))];
    }
}
