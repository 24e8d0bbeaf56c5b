using Akin.Comparing;
using static Akin.Benchmarks.Comparing.Shot;

namespace Akin.Benchmarks.Comparing;

/// <summary>
/// False alarms and misses on Chromium's screenshots of corpus.html. The first argument is a working folder, which keeps the
/// screenshots between runs, and serves <see cref="VerdictTable"/>. A second argument, second or held-out, picks another set of the
/// page's looks.
/// </summary>
internal sealed class ScreenshotCorpus : IExperiment
{
    private const int FirstEdit = 5;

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
}
