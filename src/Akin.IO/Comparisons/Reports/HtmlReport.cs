using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Akin.Compute;
using Akin.Imaging;
using static System.FormattableString;

namespace Akin.IO;

/// <summary>
/// Writes one HTML file that holds its own pictures, style and script. The index is markup. Each entry's pictures are JSON, which the
/// script turns into the one open section, so that a browser decodes only what is on show.
/// </summary>
internal static class HtmlReport
{
    // The entries whose encoded pictures wait in memory, for each thread.
    private const int Batch = 4;

    public static void Write(Stream stream, ComparisonReport report, Work work)
    {
        string script = Resource("report.js");
        string[] page = Resource("report.html")
            .Replace("{hash}", Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))), StringComparison.Ordinal)
            .Replace("{tally}", Text(report.Tally), StringComparison.Ordinal)
            .Replace("{kind}", report.AreFolders ? "folders" : "files", StringComparison.Ordinal)
            .Replace("{style}", Resource("report.css"), StringComparison.Ordinal)
            .Replace("{script}", script, StringComparison.Ordinal)
            .Split(["{sources}", "{entries}"], StringSplitOptions.None);
        Write(stream, page[0]);
        Write(stream, report.Sources is [var expected, var actual]
            ? $"Expected {Name(expected)}, actual {Name(actual)}"
            : $"Failed tests in {Name(report.Sources[0])}");
        Write(stream, page[1]);
        foreach (ComparedFile[] batch in report.Files.Chunk(Batch * work.Threads))
        {
            // In a folder, pictures that look the same are only named.
            var pictures = new ReportPictures?[batch.Length];
            int[] shown = [.. Enumerable.Range(0, batch.Length).Where(i => batch[i].Outcome != FileOutcome.Same || !report.AreFolders)];
            FilePair[] pairs = [.. shown.Select(i => batch[i].Pair)];
            PairLoop.For(pairs, work, (i, own) => pictures[shown[i]] = ReportPictures.Of(batch[shown[i]], own));
            for (int i = 0; i < batch.Length; i++)
            {
                WriteEntry(stream, batch[i], pictures[i]);
            }
        }

        Write(stream, page[2]);
    }

    private static void WriteEntry(Stream stream, ComparedFile file, ReportPictures? pictures)
    {
        Write(stream, $"<li data-outcome=\"{file.OutcomeName}\"><button>");
        if (pictures?.Thumbnail is { Box: var view } thumbnail)
        {
            Write(stream, Invariant($"<span class=\"thumbnail\"><span style=\"--w:{view.Width};--h:{view.Height}\">"));
            Write(stream, $"<img alt=\"\" loading=\"lazy\" src=\"data:image/png;base64,{Convert.ToBase64String(thumbnail.Png)}\">");
            foreach (Box box in (file.Result?.Regions ?? []).Select(view.Intersect).Where(box => !box.IsEmpty))
            {
                Write(stream, Invariant($"<i style=\"--left:{box.X - view.X};--top:{box.Y - view.Y};"));
                Write(stream, Invariant($"--width:{box.Width};--height:{box.Height}\"></i>"));
            }

            Write(stream, "</span></span>");
        }

        Write(stream, $"<span><span class=\"outcome\">{file.OutcomeName}</span> {Name(file.Name)}</span></button>\n");
        Write(stream, "<script type=\"application/json\">");
        WriteDetails(stream, file, pictures);
        Write(stream, "</script></li>\n");
    }

    /// <summary>The default encoder escapes the angle brackets that could end the element.</summary>
    private static void WriteDetails(Stream stream, ComparedFile file, ReportPictures? pictures)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("explanation", string.Join('\n', [file.Explanation, .. file.Result?.Warnings ?? []]));
        json.WriteString("figures", file.Result is null ? "" : file.Figures);
        json.WriteString("bounds", (pictures?.Bounds ?? default).ToString());
        json.WriteString("regions", string.Join(' ', file.Result?.Regions ?? []));
        json.WriteBoolean("patched", pictures?.IsPatched ?? false);
        (string, Layer?)[] layers = [("expected", pictures?.Expected), ("actual", pictures?.Actual), ("marks", pictures?.Marks)];
        foreach ((string role, Layer? layer) in layers)
        {
            if (layer is not null)
            {
                json.WriteStartObject(role);
                json.WriteString("box", layer.Box.ToString());
                json.WriteBase64String("png", layer.Png);
                json.WriteEndObject();
            }
        }

        json.WriteEndObject();
    }

    private static void Write(Stream stream, string text) => stream.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>The script reads a name back from the attribute, in which no parser changes line ends or control characters.</summary>
    private static string Name(string name) => $"<bdi data-name=\"{Uri.EscapeDataString(name)}\">{Text(name)}</bdi>";

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Resource(string name)
    {
        // A browser normalises line ends before it hashes a script.
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
