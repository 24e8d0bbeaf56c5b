using System.CommandLine;
using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;

namespace Akin.Cli;

internal static class ScoreCommand
{
    private static readonly float[] Thresholds = [0.5f, 1, 2, 4];
    private static readonly int[] Percentiles = [50, 90, 95, 99];

    public static Command Create()
    {
        var command = new JobCommand(
            "score",
            "Scores a disparity map or a flow against the truth, with the measures of Middlebury and KITTI.",
            "akin score disparity.pfm disp0GT.pfm --mask mask0nocc.png",
            "akin score disparity.pfm groundtruth.png --truth-scale 4",
            "akin score flow.flo truth.flo");
        Flag<string> resultPath = command.Input("RESULT", "A disparity map or a flow: .pfm, .flo, .npy, .tif or KITTI .png.");
        Flag<string> truthPath = command.Input("TRUTH", "The truth of the same kind. Its unknown pixels are not scored.");
        Flag<string?> maskPath = command.InputFlag("--mask", "Scores only where this picture is white.");
        Flag<double?> scale =
            command.Number("--truth-scale", "N", "What the true disparities are divided by. Default: 1, or 256 for KITTI.");
        return command.Runs(run =>
        {
            object[] fields = PictureSet.SideBySide(
                2,
                (i, warn) => i == 0 ? FieldFile.Read(resultPath.Value, null, warn) : FieldFile.Read(truthPath.Value, scale.Value, warn),
                Terminal.Warn,
                run.Work);
            (object result, object truth) = (fields[0], fields[1]);
            Picture? mask = maskPath.Value is { } path ? run.ReadPicture(path) : null;
            (FieldScore score, double[] quantiles) = run.Compute(() => WithQuantiles((result, truth) switch
            {
                (Picture a, Picture b) => FieldScore.Of(a, b, mask),
                (FlowField, FlowField) when scale.IsGiven =>
                    throw new ArgumentException("--truth-scale is for disparities, not for a flow."),
                (FlowField a, FlowField b) => FieldScore.Of(a, b, mask),
                _ => throw new ArgumentException(
                    $"'{resultPath.Value}' is a {KindOf(result)} and '{truthPath.Value}' is a {KindOf(truth)}. Give two of one kind."),
            }));
            if (truth is Picture && !scale.IsGiven && score.Bad(4) - score.Missing > 80)
            {
                Terminal.Warn("Nearly every pixel is far off. If the truth is stored as a multiple of the disparity, give --truth-scale.");
            }

            run.Report(json => Describe(json, score, quantiles, truth), text => Describe(text, score, quantiles, truth is FlowField));
            return ExitCode.Yes;
        });
    }

    private static (FieldScore, double[]) WithQuantiles(FieldScore score) => (score, Array.ConvertAll(Percentiles, score.Quantile));

    private static string KindOf(object field) => field is FlowField ? "flow" : "disparity";

    private static void Describe(Utf8JsonWriter json, FieldScore score, double[] quantiles, object truth)
    {
        json.WriteString("kind", KindOf(truth));
        json.WriteNumber("pixels", score.Pixels);
        json.Number("missing", score.Missing, 4);
        json.Number("meanError", score.MeanError, 5);
        json.Number("rmsError", score.RmsError, 5);
        if (truth is FlowField)
        {
            json.Number("angularError", score.MeanAngle, 5);
        }

        json.Number("outliers", score.Outliers, 4);
        json.WriteStartObject("bad");
        Array.ForEach(Thresholds, pixels => json.Number($"{pixels}", score.Bad(pixels), 4));
        json.WriteEndObject();
        json.WriteStartObject("percentiles");
        foreach ((int percent, double error) in Percentiles.Zip(quantiles))
        {
            json.Number($"{percent}", error, 5);
        }

        json.WriteEndObject();
    }

    private static void Describe(TextWriter text, FieldScore score, double[] quantiles, bool isFlow)
    {
        Line("Pixels scored", $"{score.Pixels}, of which {score.Missing:0.##}% have no result");
        Line("Bad pixels", string.Join(", ", Thresholds.Select(pixels => $"{score.Bad(pixels):0.00}% over {pixels} px")));
        Line(isFlow ? "KITTI Fl" : "KITTI D1", $"{score.Outliers:0.00}%");
        if (score.Missing < 100)
        {
            Line(isFlow ? "End-point error" : "Error", $"{score.MeanError:0.000} px mean, {score.RmsError:0.000} px RMS");
            Line("Percentiles", string.Join(", ", Percentiles.Zip(quantiles, (percent, error) => $"{percent}% within {error:0.00} px")));
        }

        if (score.Missing < 100 && isFlow)
        {
            Line("Angular error", $"{score.MeanAngle:0.00} degrees mean");
        }

        void Line(string name, string value) => text.WriteLine($"{name,-16} {value}");
    }
}
