using System.Text.Json;
using Akin.Motion;

namespace Akin.Cli;

/// <summary>The report of <c>akin motion</c>, kept as running totals.</summary>
internal sealed class MotionSummary(MotionOptions options)
{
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
    }

    private double? Median(Func<MotionVector, double> component) => onlyField?.Vectors.Select(component).Order().ElementAt(grid.Count / 2);
}
