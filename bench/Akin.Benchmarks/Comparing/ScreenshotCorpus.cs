using System.Diagnostics;
using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Benchmarks.Comparing;

/// <summary>
/// False alarms and misses on Chromium's screenshots of corpus.html. The first argument is a working folder, which keeps the
/// screenshots between runs. If `npm install pixelmatch pngjs` has run in it, pixelmatch is judged too. A second argument, held-out,
/// picks the page's second set of looks. The font settings need fontconfig.
/// </summary>
internal sealed class ScreenshotCorpus : IExperiment
{
    private const string Source = "bench/Akin.Benchmarks/Comparing";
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
        var cases = new List<Case>();
        for (int look = 0; look < Looks; look++)
        {
            cases.Add(new Case("grey to LCD smoothing", false, gray.Card(look, 0), lcd.Card(look, 0)));
            cases.Add(new Case("the same, and a quarter pixel", false, gray.Card(look, 1), lcd.Card(look, 0)));
            cases.Add(new Case("hinting turned off", false, gray.Card(look, 0), unhinted.Card(look, 0)));
            cases.AddRange(
                from variant in Enumerable.Range(1, Variants.Length - 1)
                from shot in shots
                select new Case(Variants[variant], variant >= FirstEdit, shot.Card(look, 0), shot.Card(look, variant)));
        }

        // A setting that changed no pixel would flatter every tool.
        cases.RemoveAll(pair => PictureComparer.Compare(pair.Expected, pair.Actual, new() { Tolerance = 0 }).Verdict == Verdict.Same);
        bool[] ours = [.. cases.Select(pair => PictureComparer.Compare(pair.Expected, pair.Actual).Verdict != Verdict.Same)];
        bool[]? theirs = Pixelmatch(folder, cases);
        foreach (bool edits in new[] { false, true })
        {
            Console.WriteLine($"\n| {(edits ? "misses" : "false alarms")} | pairs | Akin | pixelmatch |");
            Console.WriteLine("|---|---|---|---|");
            int[] all = [.. Enumerable.Range(0, cases.Count).Where(i => cases[i].IsEdit == edits)];
            foreach (IGrouping<string, int> kind in all.GroupBy(i => cases[i].Kind).Concat(all.GroupBy(_ => "all")))
            {
                string peer = theirs is null ? "not installed" : $"{kind.Count(i => theirs[i] != edits)}";
                Console.WriteLine($"| {kind.Key} | {kind.Count()} | {kind.Count(i => ours[i] != edits)} | {peer} |");
            }
        }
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
                $"--screenshot={path}", new Uri(Path.GetFullPath($"{Source}/corpus.html")).AbsoluteUri + "#" + set,
            ];
            Output(new ProcessStartInfo("chromium", flags.OfType<string>()) { Environment = { ["FONTCONFIG_FILE"] = fonts } });
            Directory.Delete(profile, recursive: true);
        }

        return new Shot(PictureFile.Read(path), scale);
    }

    private static bool[]? Pixelmatch(string folder, List<Case> cases)
    {
        if (!Directory.Exists(Path.Join(folder, "node_modules", "pixelmatch")))
        {
            return null;
        }

        string pairs = Directory.CreateDirectory(Path.Join(folder, "pairs")).FullName;
        foreach ((int i, Case pair) in cases.Index())
        {
            using FileStream first = File.Create(Path.Join(pairs, $"{i}-a.png")), second = File.Create(Path.Join(pairs, $"{i}-b.png"));
            PictureFile.Write(first, pair.Expected, ".png");
            PictureFile.Write(second, pair.Actual, ".png");
        }

        string counts = Output(new ProcessStartInfo("node", [$"{Source}/pixelmatch.mjs", folder, pairs, $"{cases.Count}"]));
        return [.. counts.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(count => int.Parse(count, null) > 0)];
    }

    private static string Output(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{start.FileName} failed: {errors.Result}");
    }

    private sealed record Case(string Kind, bool IsEdit, Picture Expected, Picture Actual);

    private sealed record Shot(Picture Page, double Scale)
    {
        public Picture Card(int look, int variant)
        {
            int width = (int)(CardWidth * Scale), height = (int)(CardHeight * Scale);
            return Page.Crop(new Box(variant * width, look * height, width, height));
        }
    }
}
