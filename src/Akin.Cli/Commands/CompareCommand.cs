using System.CommandLine;
using System.Text.Json;
using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Cli;

internal sealed class CompareCommand
{
    private readonly JobCommand command = new(
        "compare",
        "Says whether two pictures, or two folders of them, look the same, and shows what changed.",
        "akin compare expected.png actual.png --diff diff.png",
        "akin compare baselines screenshots --report report.html",
        "akin compare original.png coded.jpg --distance 60 --screen-width 53 --screen-pixels 2560 --json");

    private readonly Flag<string> expected, actual;
    private readonly Flag<string?> mask, diff, diffs, report;
    private readonly Flag<double?> tolerance, ppd, distance, screenWidth, maxShare;
    private readonly Flag<int?> screenPixels, rectangles, maxPixels, sizeSlack;
    private readonly Flag<bool> ignoreCaret;
    private readonly Flag<Box[]> ignore;

    private CompareCommand()
    {
        expected = command.Input("EXPECTED", "The baseline: a picture or a folder.");
        actual = command.Input("ACTUAL", "The picture or the folder to judge.");
        tolerance = command.Number(
            "--tolerance", "LEVELS", "The change in levels of 255 that passes, beyond anti-aliasing. 0 demands equal pixels. Default: 3.");
        ignore = command.Boxes("--ignore", "A box to leave out. May be repeated.");
        mask = command.InputFlag("--mask", "A picture that is white where pixels count.");
        maxPixels = command.Integer("--max-pixels", "N", "The changed pixels that pass. Default: 0.", min: 0);
        maxShare = command.Number("--max-share", "SHARE", "The same as a share of the picture, from 0 to 1.");
        ignoreCaret = command.Switch("--ignore-caret", "Passes a text cursor.");
        sizeSlack = command.Integer("--size-slack", "N", "The rows or columns that one picture may have more. Default: 0.", min: 0);
        diff = command.Output("--diff", "Draws the changes of two pictures.", PictureFile.Extensions);
        diffs = command.Value<string?>("--diffs", "FOLDER", "Draws the changes of two folders, a picture for each failing pair.", word =>
            word.Length > 0 ? word : throw new FormatException("a folder's name"));
        report = command.Output("--report", "Writes one self-contained HTML page, worst first.", ".html", ".htm");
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
            Tolerance = tolerance.Value ?? defaults.Tolerance,
            Ignore = ignore.Value,
            MaxPixels = maxPixels.Value,
            MaxShare = maxShare.Value,
            IgnoreCaret = ignoreCaret.Value,
            SizeSlack = sizeSlack.Value ?? defaults.SizeSlack,
            PixelsPerDegree = PixelsPerDegree() ?? defaults.PixelsPerDegree,
            Rectangles = rectangles.Value ?? defaults.Rectangles,
        };
        options.Validate();
        options = options with { Mask = mask.Value is { } path ? run.ReadPicture(path) : null };

        bool folders = Directory.Exists(expected.Value);
        if (folders != Directory.Exists(actual.Value))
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
            throw new ArgumentException("--diff FILE is for two pictures, and --diffs FOLDER for two folders.");
        }

        return folders ? CompareFolders(run, options) : ComparePictures(run, options);
    }

    private double? PixelsPerDegree() => (ppd.Value, distance.Value, screenWidth.Value, screenPixels.Value) switch
    {
        (var given, null, null, null) => given,
        (null, { } away, { } width, { } pixels) => PictureComparer.PixelsPerDegree(away, width, pixels),
        _ => throw new ArgumentException("Give either --ppd, or all of --distance, --screen-width and --screen-pixels."),
    };

    private int ComparePictures(Invocation run, CompareOptions options)
    {
        options = options with { WithDiff = diff.IsGiven || report.IsGiven, Threads = run.Threads };
        JudgedPair pair = run.Track(() =>
            FileComparison.Compare(expected.Value, actual.Value, options with { Progress = run.Progress }, Timed(run), run.Cancellation));
        CompareResult result = pair.Result;
        if (pair is { Expected: { } first, Actual: { } second }
            && FloatScale.Doubt([expected.Value, actual.Value], [first, second]) is { } doubt)
        {
            Terminal.Warn(doubt);
        }

        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        ComparedFile file = ComparedFile.Of(Path.GetFileName(actual.Value), result) with
        {
            Load = () => new FilePictures(pair.Expected, pair.Actual, result.Diff),
        };
        if (diff.Value is { } path)
        {
            PictureFile.Write(path, result.Diff!);
        }

        WriteReport(run, [file]);
        run.Report(json => WriteJson(json, file), text =>
        {
            text.WriteLine(result.ToString().ReplaceLineEndings("\n"));
            text.WriteLine(file.Figures);
        });
        return result.Verdict == Verdict.Same ? ExitCode.Yes : ExitCode.No;
    }

    private static PictureJudge Timed(Invocation run) =>
        (first, second, options, cancellation) => run.Time(() => PictureComparer.Compare(first, second, options, cancellation));

    private int CompareFolders(Invocation run, CompareOptions options)
    {
        RequireDiffsOutsideInputs();
        var comparison = new FolderComparison(expected.Value, actual.Value, options)
        {
            Guard = run.Protect,
            Judge = Timed(run),
        };
        ComparedFile[] files = run.Track(() =>
            comparison.Run(Work.Of(options with { Threads = run.Threads, Progress = run.Progress }, run.Cancellation)));
        foreach (ComparedFile file in files.Where(file => file.Outcome == FileOutcome.Error))
        {
            Terminal.Error(file.Error!);
        }

        foreach (ComparedFile file in files)
        {
            foreach (string warning in file.Result?.Warnings ?? [])
            {
                Terminal.Warn($"{file.Name}: {warning}");
            }
        }

        WriteDiffs(run, [.. files.Where(file => file.Outcome is FileOutcome.Different or FileOutcome.Size)]);
        WriteReport(run, files);
        FileOutcome worst = files[0].Outcome;
        run.Report(
            json =>
            {
                json.WriteString("verdict", worst is FileOutcome.Error or FileOutcome.Same ? files[0].OutcomeName : "different");
                json.Objects("files", files, file =>
                {
                    json.WriteString("file", file.Name);
                    WriteJson(json, file);
                });
            },
            text => WriteSummary(text, files));
        return worst switch { FileOutcome.Error => ExitCode.Error, FileOutcome.Same => ExitCode.Yes, _ => ExitCode.No };
    }

    private void RequireDiffsOutsideInputs()
    {
        if (diffs.Value is not { } folder)
        {
            return;
        }

        static bool Holds(string outer, string inner) =>
            Path.GetRelativePath(FilePaths.Resolve(outer), FilePaths.Resolve(inner)) is var way
            && !Path.IsPathRooted(way) && way.Split(Path.DirectorySeparatorChar)[0] != "..";

        if (Array.Find([expected.Value, actual.Value], input => Holds(input, folder) || Holds(folder, input)) is { } overlapping)
        {
            throw new ArgumentException($"--diffs '{folder}' overlaps the input '{overlapping}'. Choose a folder of its own.");
        }
    }

    private void WriteDiffs(Invocation run, ComparedFile[] files) => run.Work.For(diffs.IsGiven ? files.Length : 0, i =>
    {
        string path = Path.Join(diffs.Value, files[i].Name + ".diff.png");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        PictureFile.Write(path, files[i].Load().Diff!);
    });

    private void WriteReport(Invocation run, ComparedFile[] files)
    {
        if (report.Value is { } path)
        {
            HtmlReport.Write(path, expected.Value, actual.Value, files, run.Work);
        }
    }

    private static void WriteSummary(TextWriter text, ComparedFile[] files)
    {
        foreach (ComparedFile file in files.Where(file => file.Outcome != FileOutcome.Same))
        {
            text.WriteLine($"{file.OutcomeName,-10}{file.Name}");
            foreach (string line in file.Result?.ToString().Split(Environment.NewLine) ?? [])
            {
                text.WriteLine($"{"",-10}  {line}");
            }
        }

        text.WriteLine(ComparedFile.Tally(files));
    }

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
