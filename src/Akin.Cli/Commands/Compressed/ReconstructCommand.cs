using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Sensing;
using Akin.Stereo;

namespace Akin.Cli;

internal static class ReconstructCommand
{
    private static readonly (string Name, ReconstructionPrior Value)[] Priors =
        [("dct", ReconstructionPrior.Dct), ("tv", ReconstructionPrior.TotalVariation), ("wavelet", ReconstructionPrior.Wavelet)];

    public static Command Create()
    {
        var command = new JobCommand(
            "reconstruct",
            "Reconstructs one picture from its measurements, or several together, which is better than each alone.",
            "akin compressed reconstruct left.npz -o left-again.png",
            "akin compressed reconstruct left.npz right.npz --range 0:47 -o left-again.png --second right-again.png --prior tv",
            "akin compressed reconstruct left.npz right.npz --given-field disparity.pfm -o left-again.png --second right-again.png",
            "akin compressed reconstruct frame1.npz frame2.npz frame3.npz --radius 20 -o again%d.png");
        var firstPath = command.Input("FIRST", "The measurements of the picture, or of the leftmost or first one.");
        var others = command.OptionalInputs("OTHER", "The measurements of the other views, from left to right, or of the later frames.");
        var output = command.Output(
            "-o", "Writes the first picture, or all, if the name holds a number such as %d or %03d (from 0).", PictureFile.Extensions);
        var secondOutput = command.Output("--second", "For a pair: writes the second picture.", PictureFile.Extensions);
        var range = command.Range("--range", "For stereo: the disparities to search between neighbours, both included.");
        var radius = command.Integer("--radius", "R", "For frames: the most pixels of motion along each axis, up to 64.");
        var given = command.InputFlag("--given-field", "For a pair: the first picture's disparities or flow, instead of a search.");
        var field = command.Output(
            "--field", "For a pair: writes the last disparities or flow.", [.. FieldFile.DisparityExtensions, ".flo"]);
        var prior = command.Choice("--prior", "What is assumed of a picture. Default: dct, the best for photographs.", Priors);
        var iterations = command.Integer("--iterations", "N", "The solver's iterations. Default: the prior's own number.");
        var tolerance = command.Number("--tolerance", "T", "Under tv or wavelet: by how much matching pixels differ (RMS).");
        command.Then(() =>
        {
            int count = 1 + others.Value.Length;
            int sources = (range.IsGiven ? 1 : 0) + (radius.IsGiven ? 1 : 0) + (given.IsGiven ? 1 : 0);
            bool isNumbered = count > 1 && output.Value is { } name && FramePattern.IsIn(name);
            string? fault = count switch
            {
                1 when sources > 0 || secondOutput.IsGiven || field.IsGiven =>
                    "--second, --range, --radius, --given-field and --field are for a pair. Name a second file, or leave them out.",
                > 2 when given.IsGiven || secondOutput.IsGiven || field.IsGiven =>
                    $"--second, --given-field and --field are for a pair, not for {count} pictures. Leave them out.",
                > 1 when sources != 1 =>
                    "Joining needs either --range MIN:MAX for stereo, --radius R for motion, or for a pair --given-field FILE.",
                > 2 when output.IsGiven && !isNumbered =>
                    $"For {count} pictures, -o needs a name with a number in it, such as again%d.png.",
                _ when given.IsGiven && field.IsGiven => "--field would only repeat --given-field. Leave it out.",
                _ => null,
            };
            if (fault is not null)
            {
                throw new ArgumentException(fault);
            }

            for (int i = 0; isNumbered && i < count; i++)
            {
                command.AlsoWrites(output, FramePattern.Fill(output.Value!, i));
            }

            if (field.Value is { } path)
            {
                FilePaths.RequireExtension(path, range.IsGiven ? FieldFile.DisparityExtensions : FieldFile.FlowExtensions);
            }
        });
        return command.Runs(run =>
        {
            var options = new ReconstructOptions
            {
                Prior = prior.Value ?? default,
                Iterations = iterations.Value,
                Tolerance = tolerance.Value,
            };
            Measurements[] views = CompressedCommand.ReadViews([firstPath.Value, .. others.Value]);
            DisparityRange? searched = range.Value is var (min, max) ? new DisparityRange(min, max) : null;
            IReadOnlyList<Picture> pictures;
            if (views is [var first, var second])
            {
                object? known = given.Value is { } path ? FieldFile.Read(path, warn: Terminal.Warn) : null;
                ReconstructedPair pair = run.Compute(options, (o, token) => (known, searched) switch
                {
                    (Picture disparity, _) => CompressedSensing.ReconstructWithDisparity(first, second, disparity, o, token),
                    (FlowField flow, _) => CompressedSensing.ReconstructWithFlow(first, second, flow, o, token),
                    (_, { } disparities) => CompressedSensing.ReconstructStereo(first, second, disparities, o, token),
                    _ => CompressedSensing.ReconstructMotion(first, second, radius.Value!.Value, o, token),
                });
                pictures = [pair.First, pair.Second];
                Save(secondOutput, pair.Second, PictureFile.Write);
                Save(field, pair.Disparity, FieldFile.WriteDisparity);
                Save(field, pair.Flow, FieldFile.WriteFlow);
            }
            else
            {
                pictures = run.Compute(options, (o, token) =>
                    views is [var only] ? [CompressedSensing.Reconstruct(only, o, token)]
                    : searched is { } disparities ? CompressedSensing.ReconstructViews(views, disparities, o, token)
                    : CompressedSensing.ReconstructFrames(views, radius.Value!.Value, o, token));
            }

            bool isNumbered = views.Length > 1 && output.Value is { } name && FramePattern.IsIn(name);
            for (int i = 0; i < (isNumbered ? pictures.Count : 1); i++)
            {
                Save(output, pictures[i], (path, picture) => PictureFile.Write(isNumbered ? FramePattern.Fill(path, i) : path, picture));
            }

            return Report(run, pictures, options, areKept: isNumbered || (output.IsGiven && (views.Length == 1 || secondOutput.IsGiven)));
        });
    }

    private static void Save<T>(Flag<string?> flag, T? result, Action<string, T> write)
    {
        if (flag.Value is { } path && result is not null)
        {
            write(path, result);
        }
    }

    private static int Report(Invocation run, IReadOnlyList<Picture> pictures, ReconstructOptions options, bool areKept)
    {
        Picture picture = pictures[0];
        (string what, string hint) = pictures.Count switch
        {
            1 => ("a picture", " Add -o picture.png to keep it."),
            2 => ("a pair", " -o and --second keep them."),
            var count => ($"{count} pictures", " Add -o picture%d.png to keep them."),
        };
        string prior = Array.Find(Priors, each => each.Value == options.Prior).Name;
        run.Report(
            json =>
            {
                json.WriteNumber("width", picture.Width);
                json.WriteNumber("height", picture.Height);
                json.WriteString("prior", prior);
                json.WriteBoolean("joint", pictures.Count > 1);
                json.WriteNumber("pictures", pictures.Count);
            },
            text => text.WriteLine(
                $"Reconstructed {what} of {picture.SizeText} under the prior {prior} in {run.Milliseconds:0.#} ms."
                + (areKept ? "" : hint)));
        return ExitCode.Yes;
    }
}
