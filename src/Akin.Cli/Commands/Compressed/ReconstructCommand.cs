using System.CommandLine;
using Akin.Imaging;
using Akin.IO;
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
            "Reconstructs one picture from its measurements, or a pair together, which is better than each alone.",
            "akin compressed reconstruct left.npz -o left-again.png",
            "akin compressed reconstruct left.npz right.npz --range 0:47 -o left-again.png --second right-again.png --prior tv");
        var firstPath = command.Input("FIRST", "The measurements of the picture, or of the left or first one of a pair.");
        var secondPath = command.OptionalInput("SECOND", "The measurements of the other picture of a pair.");
        var output = command.Output("-o", "Writes the first picture.", PictureFile.Extensions);
        var secondOutput = command.Output("--second", "For a pair: writes the second picture.", PictureFile.Extensions);
        var range = command.Range("--range", "For a stereo pair: the disparities to search, both included.");
        var radius = command.Integer("--radius", "R", "For two frames: the most pixels of motion along each axis, up to 64.");
        var field = command.Output(
            "--field", "For a pair: writes the last disparities or flow.", [.. FieldFile.DisparityExtensions, ".flo"]);
        var prior = command.Choice("--prior", "What is assumed of a picture. Default: dct, the best for photographs.", Priors);
        var iterations = command.Integer("--iterations", "N", "The solver's iterations. Default: the prior's own number.");
        var tolerance = command.Number("--tolerance", "T", "For a pair under tv or wavelet: by how much matching pixels differ (RMS).");
        command.Then(() =>
        {
            if (secondPath.IsGiven && range.IsGiven == radius.IsGiven)
            {
                throw new ArgumentException("A pair needs either --range MIN:MAX for stereo or --radius R for motion.");
            }

            if (!secondPath.IsGiven && (secondOutput.IsGiven || range.IsGiven || radius.IsGiven || field.IsGiven))
            {
                throw new ArgumentException(
                    "--second, --range, --radius and --field are for a pair. Name a second file, or leave them out.");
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
            if (secondPath.Value is null)
            {
                Measurements measurements = MeasurementFile.Read(firstPath.Value);
                Picture picture = run.Compute(options, (o, token) => CompressedSensing.Reconstruct(measurements, o, token));
                Save(output, picture, PictureFile.Write);
                return Report(run, picture, options, joint: false, output.IsGiven ? "" : " Add -o picture.png to keep it.");
            }

            (Measurements first, Measurements second) = CompressedCommand.ReadPair(firstPath.Value, secondPath.Value);
            ReconstructedPair pair = run.Compute(options, (o, token) => range.Value is var (min, max)
                ? CompressedSensing.ReconstructStereo(first, second, new DisparityRange(min, max), o, token)
                : CompressedSensing.ReconstructMotion(first, second, radius.Value!.Value, o, token));
            Save(output, pair.First, PictureFile.Write);
            Save(secondOutput, pair.Second, PictureFile.Write);
            Save(field, pair.Disparity, FieldFile.WriteDisparity);
            Save(field, pair.Flow, FieldFile.WriteFlow);
            return Report(
                run, pair.First, options, joint: true, output.IsGiven && secondOutput.IsGiven ? "" : " -o and --second keep them.");
        });
    }

    private static void Save<T>(Flag<string?> flag, T? result, Action<string, T> write)
    {
        if (flag.Value is { } path && result is not null)
        {
            write(path, result);
        }
    }

    private static int Report(Invocation run, Picture picture, ReconstructOptions options, bool joint, string hint)
    {
        string prior = Array.Find(Priors, each => each.Value == options.Prior).Name;
        run.Report(
            json =>
            {
                json.WriteNumber("width", picture.Width);
                json.WriteNumber("height", picture.Height);
                json.WriteString("prior", prior);
                json.WriteBoolean("joint", joint);
            },
            text => text.WriteLine(
                $"Reconstructed {(joint ? "a pair" : "a picture")} of {picture.SizeText} under the prior {prior} "
                + $"in {run.Milliseconds:0.#} ms.{hint}"));
        return ExitCode.Yes;
    }
}
