using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Cli;

/// <summary>The report on a pair, a share, or all the pairs of a video. It prints each warning as it first comes.</summary>
internal sealed class StereoSummary(string method, bool rangeIsGiven)
{
    /// <summary>Warnings name numbers, so a long video could bring ever new ones.</summary>
    private const int MaxWarnings = 5;

    private readonly List<string> warnings = [];
    private Box bounds;
    private DisparityRange range;
    private RowAlignment? alignment;
    private (float Least, float Greatest) span = (float.MaxValue, float.MinValue);
    private double? trusted = 0;

    public bool WasRectified { get; set; }

    public long Pairs { get; private set; }

    public void Add(Box size, DisparityRange searched, RowAlignment? rows, IEnumerable<string> doubts)
    {
        range = Pairs++ == 0 ? searched : new(Math.Min(range.Min, searched.Min), Math.Max(range.Max, searched.Max));
        (bounds, alignment) = (size, rows);
        foreach (string warning in doubts.Where(warning => warnings.Count < MaxWarnings && !warnings.Contains(warning)))
        {
            warnings.Add(warning);
            Terminal.Warn(warning);
        }
    }

    public void Add(StereoResult result)
    {
        Add(result.Disparity.Bounds, result.Range, result.Alignment, result.Warnings);
        (float least, float greatest) = ColorMap.Range(result.Disparity);
        (span, trusted) = ((Math.Min(span.Least, least), Math.Max(span.Greatest, greatest)), trusted + (100 * result.TrustedShare));
    }

    public void Report(Invocation run, bool isVideo) => run.Report(
        json =>
        {
            Describe(json);
            json.Number("least", span.Least, 3);
            json.Number("greatest", span.Greatest, 3);
            json.Number("trusted", trusted / Pairs, 2);
            if (isVideo)
            {
                json.WriteNumber("frames", Pairs);
            }
        },
        text =>
        {
            text.WriteLine($"{(isVideo ? $"{Pairs} {(Pairs == 1 ? "frame" : "frames")} of " : "")}{Describe()}");
            string share = trusted is null ? "" : $", {trusted / Pairs:0.#}% trusted";
            text.WriteLine($"Disparities from {span.Least:0.#} to {span.Greatest:0.#}{share}.");
        });

    public void Report(Invocation run, StereoShare share) => run.Report(
        json =>
        {
            (int top, int bottom) = share.Job.RowsOf(share.Number);
            Describe(json);
            json.WriteNumber("top", top);
            json.WriteNumber("rows", bottom - top);
        },
        text => text.WriteLine($"{Describe()} {share}"));

    private string Describe() => $"{bounds.Width} x {bounds.Height}{(WasRectified ? ", rectified," : "")} by {method}, "
        + $"over the {(rangeIsGiven ? "" : "estimated ")}range {range}."
        + (alignment is null ? "" : $"\nThe right view was off by {alignment}, and was corrected.");

    private void Describe(Utf8JsonWriter json)
    {
        json.WriteNumber("width", bounds.Width);
        json.WriteNumber("height", bounds.Height);
        json.WriteString("method", method);
        json.WriteStartObject("range");
        json.WriteNumber("min", range.Min);
        json.WriteNumber("max", range.Max);
        json.WriteBoolean("estimated", !rangeIsGiven);
        json.WriteEndObject();
        json.WriteBoolean("rectified", WasRectified);
        if (alignment is { } rows)
        {
            json.WriteStartObject("alignment");
            json.Number("offset", rows.Offset, 2);
            json.Number("roll", rows.Roll, 2);
            json.Number("zoom", rows.Zoom, 2);
            json.Number("keystone", rows.Keystone, 2);
            json.Number("greatest", rows.Greatest, 2);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("alignment");
        }

        json.WriteStartArray("warnings");
        warnings.ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }
}
