using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using Akin.Locating.Diagnosing;

namespace Akin.Cli;

internal static class LocateCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "locate",
            "Finds where each TEMPLATE lies in SCENE. Exit code 0 means that at least one was found.",
            "akin locate screen.png icon.png --all --draw found.png",
            "akin locate photo.jpg part.png --cost ncc --min-score 0.8 --json",
            "akin locate screen.png icon.png --scale 0.5:2",
            "akin locate tray.png part.png --cost shape --angle -180:180 --all --draw found.png");
        var scene = command.Input("SCENE", "The picture to search.");
        var templates = command.Inputs("TEMPLATE", "The pictures to find. Their transparent pixels do not count.");
        var cost = command.CostFlags(dense: false, shape: true);
        var minScore = command.Number(
            "--min-score", "S", "The least score that counts as found, from 0 to 1. Default: 0.9, less for shape or a robust loss.");
        var confirm = command.Choice<ConfirmMode>(
            "--confirm", "Refuses look-alikes by judging each part. Default: auto, which is on unless --cost or --min-score is given.");
        var all = command.Switch("--all", "Finds every match, not only the best.");
        var top = command.Integer("--top", "K", "Finds the K best matches of each template.", min: 1);
        var overlap = command.Number("--overlap", "SHARE", "How much of the smaller box two matches may have in common. Default: 0.3.");
        var region = command.Box("--region", "Searches only this part of the scene.");
        var mask = command.InputFlag("--mask", "A picture of the template's size that is white where its pixels count.");
        var ignore = command.Boxes("--ignore", "A box of the template, in its own coordinates, that does not count. May be repeated.");
        var maskColor = command.Value("--mask-color", "RRGGBB", "The template's pixels of this colour do not count.", ParseColor);
        var exclusive = command.Switch("--exclusive", "Templates compete: of matches that overlap, only the best is kept.");
        var sort = command.Choice<MatchOrder>("--sort", "Lists matches best first, or in reading order. Default: score.");
        var gray = command.Switch("--gray", "Matches luma, and ignores colour.");
        var search = command.Choice<SearchMethod>("--search", "How positions are ruled out. All give the same answer. Default: auto.");
        var pyramid = command.PyramidFlags();
        var scale = command.NumberRange("--scale", "0.5:2", "Tries these sizes of the template: 1.5, or 0.5:2 for any display scale.");
        var angle = command.NumberRange("--angle", "-30:30", "Tries these angles, in degrees counter-clockwise: 90, -180:180 or 170:190.");
        var aspect = command.NumberRange("--aspect", "0.8:1.25", "Tries these stretches: the scale of the width over that of the height.");
        var outside = command.Number("--outside", "SHARE", "How much of a match may lie beyond the scene's edge. Default: 0.");
        var subpixel = command.Switch("--subpixel", "Places matches to a fraction of a pixel. --scale, --angle and --aspect imply it.");
        var draw = command.Draw("Draws the matches on the scene.");
        var map = command.Output("--map", "Writes the cost at every position, as .pfm, .npy or .tif.", PictureFile.FloatExtensions);
        return command.Runs(run =>
        {
            if (map.Value is not null && templates.Value.Length > 1)
            {
                throw new ArgumentException("--map holds the costs of one template. Give a single template.");
            }

            if (map.Value is not null && (scale.Value ?? angle.Value) is not null)
            {
                throw new ArgumentException("--map holds the costs at one scale and angle. Leave out --scale and --angle, or --map.");
            }

            Picture[] pictures = run.ReadPictures([scene.Value, .. templates.Value]);
            var options = new LocateOptions
            {
                Cost = cost.Value,
                MinScore = minScore.Value,
                All = all.Value,
                Top = top.Value,
                Region = region.Value,
                Mask = mask.Value is { } maskFile ? run.ReadPicture(maskFile) : null,
                Ignore = ignore.Value,
                MaskColor = maskColor.Value,
                Confirm = confirm.Value ?? ConfirmMode.Auto,
                Exclusive = exclusive.Value,
                Sort = sort.Value ?? MatchOrder.Score,
                Gray = gray.Value,
                Scale = scale.Value,
                Angle = angle.Value,
                Aspect = aspect.Value,
                Outside = outside.Value ?? 0,
                Subpixel = subpixel.Value,
                Search = search.Value ?? SearchMethod.Auto,
                Pyramid = pyramid.Value,
            };
            options = options with { Overlap = overlap.Value ?? options.Overlap };
            (IReadOnlyList<LocateResult> results, Picture? costs) = run.Compute(options, (o, token) => (
                Locate(pictures, [scene.Value, .. templates.Value], o, token),
                map.Value is null ? null : Locator.CostMap(pictures[0], pictures[1], o, token)));

            foreach ((string file, LocateResult result) in templates.Value.Zip(results))
            {
                result.Warnings.ToList().ForEach(warning => Terminal.Warn($"{file}: {warning}"));
            }

            var report = new LocateReport(templates.Value, results, options.Sort);
            if (map.Value is { } mapFile)
            {
                PictureFile.Write(mapFile, costs!);
            }

            if (draw.Value is { } drawing)
            {
                string[] names = Array.ConvertAll(templates.Value, file => Path.GetFileNameWithoutExtension(file));
                PictureFile.Write(drawing, LocateDrawing.Draw(pictures[0], results, names));
            }

            run.Report(report.WriteJson, text => report.WriteText(
                text, Diagnose(pictures, results, options with { Threads = run.Threads }, run.Cancellation), run.Milliseconds));
            return report.IsFound ? ExitCode.Yes : ExitCode.No;
        });
    }

    private static (byte, byte, byte)? ParseColor(string word) =>
        word.TrimStart('#') is { Length: 6 } digits && digits.All(char.IsAsciiHexDigit) && Convert.FromHexString(digits) is var color
            ? (color[0], color[1], color[2])
            : throw new FormatException("a colour as six hexadecimal digits, such as 00ff00");

    /// <summary>Advice is a courtesy: what is not ready within ten seconds, for all templates together, is left out.</summary>
    private static LocateDiagnosis?[] Diagnose(
        Picture[] pictures, IReadOnlyList<LocateResult> results, LocateOptions options, CancellationToken cancellation)
    {
        var diagnoses = new LocateDiagnosis?[results.Count];
        if (results.All(result => result.Best is not null))
        {
            return diagnoses;
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(10));
        try
        {
            using var inquiry = new Inquiry(pictures[0], options, limit.Token);
            for (int i = 0; i < results.Count; i++)
            {
                diagnoses[i] = inquiry.Into(pictures[i + 1], results[i]);
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
        }

        return diagnoses;
    }

    /// <summary>The library speaks of "the scene" and "the template". This names the file.</summary>
    private static IReadOnlyList<LocateResult> Locate(Picture[] pictures, string[] files, LocateOptions options, CancellationToken token)
    {
        try
        {
            return Locator.LocateEach(pictures[0], pictures[1..], options, token);
        }
        catch (ArgumentException fault) when (fault.Data[Locator.TemplateIndexKey] is int index)
        {
            string? file = fault.Message.StartsWith("The scene", StringComparison.Ordinal) ? files[0]
                : fault.Message.StartsWith("The template", StringComparison.Ordinal) ? files[index + 1]
                : null;
            throw file is null ? fault : new ArgumentException($"{file}: {fault.Message}", fault);
        }
    }
}
