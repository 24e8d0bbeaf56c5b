using System.Text.Json;
using Akin.Motion;

namespace Akin.Cli;

/// <summary>The report of <c>akin motion</c>, kept as running totals.</summary>
internal sealed class MotionSummary(MotionOptions options, bool isVideo)
{
    private const int CutsShown = 12;

    // Only these grow with a video: by 16 bytes for each pair, which are NaN where there is no camera, and by its cuts.
    private readonly List<(float Dx, float Dy, float Angle, float Scale)> cameras = [];
    private readonly List<long> cuts = [];
    private BlockGrid grid = null!;
    private long firstFrame, pairs, moved, worstFrame;
    private double squaredError, worstError = -1;
    private MotionField? onlyField;

    private double Psnr => MotionField.PsnrOf(squaredError / pairs);

    private double WorstPsnr => MotionField.PsnrOf(worstError);

    private double MovedShare => (double)moved / (pairs * grid.Count);

    public void Add(long frame, MotionField field)
    {
        (firstFrame, onlyField, grid) = pairs++ == 0 ? (frame, field, field.Grid) : (firstFrame, null, grid);
        moved += field.Vectors.Count(vector => vector.Dx != 0 || vector.Dy != 0);
        cameras.Add(field.Camera is { } camera
            ? ((float)camera.Dx, (float)camera.Dy, (float)camera.Angle, (float)camera.Scale)
            : (float.NaN, 0, 0, 0));
        cuts.AddRange(field.IsCut ? [frame + 1] : []);
        squaredError += field.MeanSquaredError;
        if (field.MeanSquaredError > worstError)
        {
            (worstFrame, worstError) = (frame, field.MeanSquaredError);
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("method", MotionCommand.NameOf(options.Method));
        json.WriteNumber("width", grid.Width);
        json.WriteNumber("height", grid.Height);
        json.WriteNumber("block", grid.Side);
        json.WriteNumber("columns", grid.Columns);
        json.WriteNumber("rows", grid.Rows);
        json.WriteNumber("firstFrame", firstFrame);
        json.WriteNumber("pairs", pairs);
        json.Number("moved", MovedShare, 4);
        json.Number("medianDx", Median(vector => vector.Dx));
        json.Number("medianDy", Median(vector => vector.Dy));
        json.Number("psnr", Psnr, 4);
        json.WriteNumber("worstFrame", worstFrame);
        json.Number("worstPsnr", WorstPsnr, 4);
        json.WriteStartArray("cuts");
        cuts.ForEach(json.WriteNumberValue);
        json.WriteEndArray();
        json.WritePropertyName("camera");
        WriteCamera(json, pairs == 1 ? cameras[0] : (float.NaN, 0, 0, 0));
        if (isVideo)
        {
            json.WriteStartArray("cameras");
            cameras.ForEach(camera => WriteCamera(json, camera));
            json.WriteEndArray();
        }
    }

    public void Write(TextWriter text)
    {
        string blocks = $"{grid.Columns} x {grid.Rows} blocks of {grid.Side} pixels, of which {100 * MovedShare:0.#}% moved";
        text.WriteLine(onlyField is null
            ? $"Frames {firstFrame} to {firstFrame + pairs}: {pairs} pairs, each with {blocks}."
            : $"{blocks}. The median vector is {Median(vector => vector.Dx):0.###}, {Median(vector => vector.Dy):0.###}.");
        text.WriteLine(squaredError == 0 ? "The prediction is perfect."
            : onlyField is null ? $"Prediction PSNR: {Psnr:0.00} dB, and {WorstPsnr:0.00} dB at the worst, frame {worstFrame}."
            : $"Prediction PSNR: {Psnr:0.00} dB.");
        if (onlyField is not null)
        {
            text.WriteLine(onlyField.IsCut ? "The frames seem to be from different shots."
                : onlyField.Camera is { } camera ? $"The whole picture {camera}."
                : "No motion of the whole picture was found.");
        }
        else if (cuts.Count > 0)
        {
            string more = cuts.Count > CutsShown ? $" and {cuts.Count - CutsShown} more, which --json lists" : "";
            text.WriteLine($"A new shot starts at frame {string.Join(", ", cuts.Take(CutsShown))}{more}.");
        }
    }

    private static void WriteCamera(Utf8JsonWriter json, (float Dx, float Dy, float Angle, float Scale) camera)
    {
        if (float.IsNaN(camera.Dx))
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        json.Number("dx", camera.Dx, 3);
        json.Number("dy", camera.Dy, 3);
        json.Number("angle", camera.Angle, 4);
        json.Number("scale", camera.Scale, 6);
        json.WriteEndObject();
    }

    private double? Median(Func<MotionVector, double> component) => onlyField?.Vectors.Select(component).Order().ElementAt(grid.Count / 2);
}
