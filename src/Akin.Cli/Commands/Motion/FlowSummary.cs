using System.Text.Json;
using Akin.Motion;

namespace Akin.Cli;

/// <summary>The report of <c>akin flow</c>, kept as running totals.</summary>
internal sealed class FlowSummary(Invocation run, bool isVideo, bool isSaved)
{
    private int width, height;
    private long firstFrame, pairs;
    private double sumDx, sumDy, sumLength, longest;

    public void Add(long frame, FlowResult result)
    {
        (width, height, firstFrame) = (result.Flow.Width, result.Flow.Height, pairs++ == 0 ? frame : firstFrame);
        (double dx, double dy, double length, double most) = result.Summarize();
        (sumDx, sumDy, sumLength, longest) = (sumDx + dx, sumDy + dy, sumLength + length, Math.Max(longest, most));
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("width", width);
        json.WriteNumber("height", height);
        json.WriteNumber("firstFrame", firstFrame);
        json.WriteNumber("pairs", pairs);
        json.Number("meanDx", sumDx / pairs, 4);
        json.Number("meanDy", sumDy / pairs, 4);
        json.Number("meanLength", sumLength / pairs, 4);
        json.Number("maxLength", longest, 4);
    }

    public void Write(TextWriter text)
    {
        string frames = isVideo ? $"Frames {firstFrame} to {firstFrame + pairs}: {pairs} fields of " : "", stem = isVideo ? "%03d" : "flow";
        text.WriteLine(
            $"{frames}{width} x {height} vectors in {run.Milliseconds:0.#} ms. Pixels moved {sumLength / pairs:0.00} px on average, "
            + $"and at most {longest:0.00}." + (isSaved ? "" : $" Add -o {stem}.flo to keep them, or --draw {stem}.png to see them."));
    }
}
