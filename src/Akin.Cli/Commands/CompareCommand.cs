using System.CommandLine;
using System.Text.Json;
using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Cli;

internal sealed class CompareCommand
{
    private readonly JobCommand command = new(
        "compare",
        "Says whether two pictures, or two folders of them, look the same, and shows what changed.",
        "akin compare expected.png actual.png --diff diff.png",
        "akin compare baselines screenshots --report report.html --junit results.xml",
        "akin compare tests --report report.html",
        "akin compare original.png coded.jpg --distance 60 --screen-width 53 --screen-pixels 2560 --json");

    private readonly Flag<string> expected;
    private readonly Flag<string?> actual, diff, diffs, report, junit, markdown;
    private readonly Flag<double?> ppd, distance, screenWidth;
    private readonly Flag<int?> screenPixels, rectangles;
    private readonly VerdictFlags verdict;

    private CompareCommand()
    {
        expected = command.Input("EXPECTED", "The baseline: a picture or a folder. A folder alone shows the *.actual.* files in it.");
        actual = command.OptionalInput("ACTUAL", "The picture or the folder to judge.");
        verdict = new VerdictFlags(command);
        diff = command.Output("--diff", "Draws the changes of two pictures.", PictureFile.Extensions);
        diffs = command.Value<string?>("--diffs", "FOLDER", "Draws the changes in folders, a picture for each failing pair.", word =>
            word.Length > 0 ? word : throw new FormatException("a folder's name"));
        report = command.Output("--report", "Writes one self-contained HTML page, worst first.", ".html", ".htm");
        junit = command.Output("--junit", "Writes JUnit XML, with a test case for each picture.");
        markdown = command.Output("--markdown", "Writes a summary for a pull request.");
        ppd = command.Number("--ppd", "N", "Pixels per degree of the viewer's field, for the difference. Default: 47.");
        distance = command.Number("--distance", "LENGTH", "Instead of --ppd: the distance from the eye to the screen, in any unit.");
        screenWidth = command.Number("--screen-width", "LENGTH", "The screen's width, in the unit of --distance.");
        screenPixels = command.Integer("--screen-pixels", "N", "The pixels across the screen's width.");
        rectangles = command.Integer("--rectangles", "N", "The number of rectangles behind the difference. Default: 10000.");
    }

    public static Command Create()
    {
        var compare = new CompareCommand();
        return compare.command.Runs(compare.Run);
    }

    private int Run(Invocation run)
    {
        var defaults = new CompareOptions();
        CompareOptions options = defaults with
        {
            PixelsPerDegree = PixelsPerDegree() ?? defaults.PixelsPerDegree,
            Rectangles = rectangles.Value ?? defaults.Rectangles,
        };
        options = verdict.Into(options, run);
        bool folders = AreFolders();
        ComparisonReport comparison = run.Track(() => Compare(run, options with { Progress = run.Progress }, folders));
        foreach (ComparedFile file in comparison.Files)
        {
            if (file.Error is { } error)
            {
                Terminal.Error(error);
            }

            foreach (string warning in file.Result?.Warnings ?? [])
            {
                Terminal.Warn(folders ? $"{file.Name}: {warning}" : warning);
            }
        }

        WriteFiles(comparison, run.Cancellation);
        bool broken = comparison.Files is [{ Outcome: FileOutcome.Error }, ..];
        if (folders)
        {
            ReportFolders(run, comparison, broken ? "error" : comparison.Passed ? "same" : "different");
        }
        else
        {
            ComparedFile file = comparison.Files[0];
            run.Report(json => WriteJson(json, file), text => text.WriteLine($"{file.Explanation}\n{file.Figures}"));
        }

        return broken ? ExitCode.Error : comparison.Passed ? ExitCode.Yes : ExitCode.No;
    }

    /// <summary>Whether the inputs are folders. It refuses a mixture, and flags for the other kind.</summary>
    private bool AreFolders()
    {
        bool folders = Directory.Exists(expected.Value);
        if (actual.Value is null && !folders)
        {
            throw new ArgumentException($"ACTUAL is missing, and '{expected.Value}' is no folder. Name two pictures or two folders.");
        }

        if (actual.Value is not null && folders != Directory.Exists(actual.Value))
        {
            (string folder, string other) = folders ? (expected.Value, actual.Value) : (actual.Value, expected.Value);
            string problem = File.Exists(other) ? "is a file" : "does not exist";
            throw new ArgumentException($"'{folder}' is a folder, but '{other}' {problem}. Name two pictures or two folders.");
        }

        if (diffs.IsGiven && !Path.Exists(expected.Value))
        {
            throw new ArgumentException($"The folder '{expected.Value}' does not exist. Check its name.");
        }

        if (folders ? diff.IsGiven : diffs.IsGiven)
        {
            throw new ArgumentException("--diff FILE is for two pictures, and --diffs FOLDER for folders.");
        }

        if (diffs.Value is { } own)
        {
            ComparisonReport.RequireApart(own, [expected.Value, actual.Value ?? expected.Value]);
        }

        return folders;
    }

    private double? PixelsPerDegree() => (ppd.Value, distance.Value, screenWidth.Value, screenPixels.Value) switch
    {
        (var given, null, null, null) => given,
        (null, { } away, { } width, { } pixels) => PictureComparer.PixelsPerDegree(away, width, pixels),
        _ => throw new ArgumentException("Give either --ppd, or all of --distance, --screen-width and --screen-pixels."),
    };

    private ComparisonReport Compare(Invocation run, CompareOptions options, bool folders)
    {
        options = options with
        {
            WithDiff = !folders && (diff.IsGiven || report.IsGiven),
            WithAdvice = !run.IsJson || report.IsGiven || junit.IsGiven || markdown.IsGiven,
        };
        var comparison = new FolderComparison(options, run.Cancellation)
        {
            Guard = run.Protect,
            Judge = (first, second, each, cancellation) => run.Time(() => PictureComparer.Compare(first, second, each, cancellation)),
        };
        return actual.Value is null ? comparison.OfFailures(expected.Value)
            : folders ? comparison.OfFolders(expected.Value, actual.Value)
            : comparison.OfFiles(expected.Value, actual.Value);
    }

    private void WriteFiles(ComparisonReport comparison, CancellationToken cancellation)
    {
        static void IfGiven(Flag<string?> flag, Action<string> write)
        {
            if (flag.Value is { } path)
            {
                write(path);
            }
        }

        IfGiven(junit, comparison.WriteJUnit);
        IfGiven(markdown, comparison.WriteMarkdown);
        IfGiven(diff, path => PictureFile.Write(path, comparison.Files[0].Result!.Diff!));
        IfGiven(diffs, folder => comparison.WriteDiffs(folder, cancellation));
        IfGiven(report, path => comparison.WriteHtml(path, cancellation));
    }

    private static void ReportFolders(Invocation run, ComparisonReport comparison, string verdict) => run.Report(
        json =>
        {
            json.WriteString("verdict", verdict);
            json.Objects("files", comparison.Files, file =>
            {
                // Programs read it under either key.
                json.WriteString("file", file.Name);
                json.WriteString("name", file.Name);
                WriteJson(json, file);
            });
        },
        text => text.WriteLine(comparison.ToString().ReplaceLineEndings("\n")));

    private static void WriteJson(Utf8JsonWriter json, ComparedFile file)
    {
        json.WriteString("verdict", file.OutcomeName);
        if (file.Error is not null)
        {
            json.WriteString("error", file.Error);
        }

        if (file.Result is not { } result)
        {
            return;
        }

        json.Number("difference", result.Difference, 6);
        json.Number("similarity", result.Similarity, 8);
        json.WriteNumber("changedPixels", result.ChangedPixels);
        if (result.FrameCounts != (1, 1))
        {
            json.Number("frame", result.Verdict == Verdict.Same ? null : result.Frame);
            json.WriteNumber("expectedFrames", result.FrameCounts.Expected);
            json.WriteNumber("actualFrames", result.FrameCounts.Actual);
        }

        json.Objects("regions", result.Regions, json.Box);
        json.Objects("moves", result.Moves, move =>
        {
            json.Box(move.Box);
            json.WriteNumber("dx", move.Dx);
            json.WriteNumber("dy", move.Dy);
            WriteBand(json, "added", move.Added);
            WriteBand(json, "removed", move.Removed);
        });
        WriteSize(json, "expected", result.ExpectedBounds);
        WriteSize(json, "actual", result.ActualBounds);
    }

    private static void WriteBand(Utf8JsonWriter json, string name, Box? band)
    {
        if (band is not { } box)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        json.Box(box);
        json.WriteEndObject();
    }

    private static void WriteSize(Utf8JsonWriter json, string name, Box bounds)
    {
        json.WriteStartObject(name);
        json.WriteNumber("width", bounds.Width);
        json.WriteNumber("height", bounds.Height);
        json.WriteEndObject();
    }
}
