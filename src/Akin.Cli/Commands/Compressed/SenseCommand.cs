using System.CommandLine;
using System.Globalization;
using Akin.Imaging;
using Akin.IO;
using Akin.Sensing;

namespace Akin.Cli;

internal static class SenseCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "sense",
            "Measures each row of a picture with a scrambled Fourier operator. Colour is sensed as luma.",
            "akin compressed sense left.png -o left.npz --rate 0.2 --seed 1",
            "akin compressed sense right.png -o right.npz --rate 0.2 --seed 2 --bits 4");
        var input = command.Input("PICTURE", "The picture to measure.");
        var output = command.Output("-o", "Writes the measurements as a NumPy archive, .npz.", MeasurementFile.Extensions);
        var rate = command.Require(command.Number("--rate", "R", "Measurements for each pixel: above 0, and at most 1."));
        var seed = command.Require(
            command.Value("--seed", "S", "What the operator is made from. Give each picture of a pair its own.", ParseSeed));
        var bits = command.Integer("--bits", "B", "Quantises each measurement to B bits. Default: floats.", min: 1, max: Quantizer.MaxBits);
        var kind = command.Choice(
            "--operator",
            "hartley (default) gives real measurements; fourier, as in the paper, complex ones, which the rate then counts.",
            ("hartley", SensingOperator.Hartley),
            ("fourier", SensingOperator.Fourier));
        return command.Runs(run =>
        {
            Picture picture = run.ReadPictures(input.Value)[0];
            var options = new SenseOptions { Bits = bits.Value, Operator = kind.Value ?? default };
            Measurements measurements = run.Compute(options, (o, token) =>
                CompressedSensing.Sense(picture, rate.Value!.Value, seed.Value, o, token));
            if (output.Value is { } path)
            {
                MeasurementFile.Write(path, measurements);
            }

            run.Report(
                json =>
                {
                    json.WriteNumber("width", measurements.Width);
                    json.WriteNumber("height", measurements.Height);
                    json.WriteNumber("count", measurements.Count);
                    json.Number("rate", measurements.Rate, 6);
                    json.WriteNumber("seed", measurements.Seed);
                    json.Number("bits", measurements.Bits);
                    json.WriteBoolean("luma", picture.IsColor);
                    json.WriteString("operator", Flags.NameOf(measurements.Operator));
                },
                text => text.WriteLine(
                    $"{measurements.Count} {(measurements.Parts > 1 ? "complex " : "")}measurements of each row of {measurements.SizeText} "
                    + $"(rate {measurements.Rate:0.####}), "
                    + (measurements.Bits is { } depth ? $"as {depth}-bit codes." : "as floats.")
                    + (picture.IsColor ? " The colour picture was sensed as luma." : "")
                    + (output.IsGiven ? "" : " Add -o measurements.npz to keep them.")));
            return ExitCode.Yes;
        });
    }

    private static ulong ParseSeed(string word) => ulong.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed)
        ? seed
        : throw new FormatException($"a whole number from 0 up to {ulong.MaxValue}");
}
