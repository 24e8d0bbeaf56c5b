using System.Diagnostics;
using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Benchmarks.Comparing;

/// <summary>
/// False alarms and misses on Chromium's screenshots of corpus.html. The first argument is a working folder, which keeps the
/// screenshots between runs, and serves <see cref="VerdictTable"/>. A second argument, second or held-out, picks another set of the
/// page's looks. The font settings need fontconfig.
/// </summary>
internal sealed class ScreenshotCorpus : IExperiment
{
    private const int CardWidth = 240, CardHeight = 100, Looks = 12, FirstEdit = 5;

    // The columns of corpus.html.
    private static readonly string[] Variants =
    [
        "", "a quarter pixel right", "a quarter pixel right and down", "own compositing layer", "icon without anti-aliasing",
        "one look-alike digit", "one letter", "point to comma", "full stop removed", "3 x 3 dot", "faint panel", "hue at equal luma",
        "opacity 0.85", "text colour", "bold", "underline", "button moved 2 pixels", "tick removed",
        "text faded", "text tinted", "border colour", "divider colour", "corner radius",
    ];

    public string Name => "compare-corpus";

    public void Run(string[] arguments)
    {
        string folder = Directory.CreateDirectory(arguments.FirstOrDefault() ?? "artifacts/corpus").FullName;
        string set = arguments.ElementAtOrDefault(1) ?? "first";
        Shot Gray(double scale, string hinting = "hintslight") => Take(folder, set, scale, "none", hinting);
        Shot gray = Gray(1), lcd = Take(folder, set, 1, "rgb", "hintslight"), unhinted = Gray(1, "hintnone");
        Shot[] shots = [gray, lcd, unhinted, Gray(1.5), Gray(2)];
        var cases = new List<LabelledPair>();
        for (int look = 0; look < Looks; look++)
        {
            cases.Add(new LabelledPair("grey to LCD smoothing", false, gray.Card(look, 0), lcd.Card(look, 0)));
            cases.Add(new LabelledPair("the same, and a quarter pixel", false, gray.Card(look, 1), lcd.Card(look, 0)));
            cases.Add(new LabelledPair("hinting turned off", false, gray.Card(look, 0), unhinted.Card(look, 0)));
            cases.AddRange(
                from variant in Enumerable.Range(1, Variants.Length - 1)
                from shot in shots
                select new LabelledPair(Variants[variant], variant >= FirstEdit, shot.Card(look, 0), shot.Card(look, variant)));
        }

        // A setting that changed no pixel would flatter every tool.
        cases.RemoveAll(pair => PictureComparer.Compare(pair.Expected, pair.Actual, new() { Tolerance = 0 }).Verdict == Verdict.Same);
        VerdictTable.Print(cases, folder);
    }

    private static Shot Take(string folder, string set, double scale, string subpixels, string hinting)
    {
        string path = Path.Join(folder, $"{set}-{scale}x-{subpixels}-{hinting}.png");
        if (!File.Exists(path))
        {
            string fonts = Path.Join(folder, "fonts.conf"), profile = Directory.CreateTempSubdirectory("akin-chromium-").FullName;
            File.WriteAllText(fonts, $"""
                <fontconfig><dir>/usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir><match>
                <edit name="antialias"><bool>true</bool></edit><edit name="lcdfilter"><const>lcddefault</const></edit>
                <edit name="rgba"><const>{subpixels}</const></edit><edit name="hintstyle"><const>{hinting}</const></edit>
                </match></fontconfig>
                """);
            string?[] flags =
            [
                "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync", $"--user-data-dir={profile}", "--hide-scrollbars",
                Environment.IsPrivilegedProcess ? "--no-sandbox" : null,
                subpixels == "rgb" ? "--enable-lcd-text" : null,
                hinting == "hintnone" ? "--font-render-hinting=none" : null,
                $"--window-size={CardWidth * Variants.Length},{CardHeight * (Looks + 2)}", $"--force-device-scale-factor={scale}",
                $"--screenshot={path}", new Uri(Path.GetFullPath($"{VerdictTable.Source}/corpus.html")).AbsoluteUri + "#" + set,
            ];
            VerdictTable.Output(
                new ProcessStartInfo("chromium", flags.OfType<string>()) { Environment = { ["FONTCONFIG_FILE"] = fonts } });
            Directory.Delete(profile, recursive: true);
        }

        return new Shot(PictureFile.Read(path), scale);
    }

    private sealed record Shot(Picture Page, double Scale)
    {
        public Picture Card(int look, int variant)
        {
            int width = (int)(CardWidth * Scale), height = (int)(CardHeight * Scale);
            return Page.Crop(new Box(variant * width, look * height, width, height));
        }
    }
}
