using System.Net;
using System.Security.Cryptography;
using System.Text;
using Akin.Compute;
using Akin.Imaging;
using static System.FormattableString;

namespace Akin.IO;

/// <summary>Writes comparisons as one HTML file that holds its own pictures, style and script.</summary>
internal static class HtmlReport
{
    /// <summary>Writes the files in the order given. Of several, those that look the same are only named.</summary>
    public static void Write(string path, string expected, string actual, IReadOnlyList<ComparedFile> files, Work work)
    {
        ComparedFile[] shown = [.. files.Where(file => file.Outcome != FileOutcome.Same || files.Count == 1)];
        using var output = new AtomicFile(path);
        using var html = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true);
        string script = Resource("report.js");
        WriteHead(html, Text(ComparedFile.Tally(files)), script);
        html.Write($"<p class=\"sources\">Expected <bdi>{Text(expected)}</bdi>, actual <bdi>{Text(actual)}</bdi></p>\n");
        html.Write("<p class=\"keys\">Keys: <kbd>j</kbd> <kbd>k</kbd> next and previous picture, <kbd>1</kbd> to <kbd>4</kbd> view, "
            + "<kbd>n</kbd> <kbd>p</kbd> region, <kbd>0</kbd> whole picture, <kbd>b</kbd> blink by hand. "
            + "In a diff, <span class=\"changed\">changed</span> <span class=\"moved\">moved</span> "
            + "<span class=\"tolerated\">tolerated</span></p></header>\n<main>\n");

        // One batch for the threads at a time bounds the memory.
        int index = 0;
        foreach (ComparedFile[] batch in shown.Chunk(work.Threads))
        {
            var panes = new Pane[batch.Length][];
            work.For(batch.Length, i => panes[i] = Panes(batch[i].Load(), work.Serial));
            for (int i = 0; i < batch.Length; i++)
            {
                WriteSection(html, index++, batch[i], panes[i]);
            }
        }

        if (shown.Length < files.Count)
        {
            html.Write(Invariant($"<details><summary>{files.Count - shown.Length} same</summary><ul>\n"));
            foreach (ComparedFile file in files.Where(file => file.Outcome == FileOutcome.Same))
            {
                html.Write($"<li><bdi>{Text(file.Name)}</bdi></li>\n");
            }

            html.Write("</ul></details>\n");
        }

        html.Write($"</main>\n<script>{script}</script>\n</body>\n</html>\n");
        html.Flush();
        output.Commit();
    }

    // The policy lets the page load nothing from elsewhere, and run no script but its own.
    private static void WriteHead(StreamWriter html, string title, string script) => html.Write($"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline';
          script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'">
        <title>Akin: {title}</title>
        <style>{Resource("report.css")}</style>
        </head>
        <body>
        <header><h1>{title}</h1>

        """);

    private static void WriteSection(StreamWriter html, int index, ComparedFile file, Pane[] panes)
    {
        html.Write($"<section tabindex=\"-1\" data-view=\"side\" data-outcome=\"{file.OutcomeName}\">\n");
        html.Write($"<h2><span class=\"outcome\">{file.OutcomeName}</span> <bdi>{Text(file.Name)}</bdi></h2>\n");
        html.Write($"<p class=\"explanation\">{Text(file.Explanation)}</p>\n");
        if (file.Result is { } result)
        {
            html.Write($"<p class=\"figures\">{file.Figures}</p>\n");
            WriteControls(html, index, result.Regions);
        }

        if (panes.Length > 0)
        {
            int width = panes.Max(pane => pane.Width), height = panes.Max(pane => pane.Height);
            html.Write(Invariant($"<div class=\"stage\" data-size=\"{width},{height}\" style=\"--w:{width};--h:{height}\">\n"));
            foreach (Pane pane in panes)
            {
                html.Write(Invariant($"<figure class=\"{pane.Role}\"><figcaption>{pane.Role}</figcaption><div class=\"window\">"));
                html.Write(Invariant($"<img alt=\"{pane.Role} picture\" style=\"--width:{pane.Width}\" src=\"data:image/png;base64,"));
                html.Write(Convert.ToBase64String(pane.Png));
                html.Write("\"></div></figure>\n");
            }

            html.Write("</div>\n");
        }

        html.Write("</section>\n");
    }

    private static void WriteControls(StreamWriter html, int index, IReadOnlyList<Box> regions)
    {
        html.Write("<div class=\"controls\"><div role=\"radiogroup\" aria-label=\"View\">\n");
        (string, string)[] views = [("side", "Side by side"), ("slider", "Slider"), ("blink", "Blink"), ("diff", "Diff")];
        foreach ((string view, string label) in views)
        {
            string state = view == "side" ? " checked" : "";
            html.Write(Invariant($"<label><input type=\"radio\" name=\"view{index}\" value=\"{view}\" autocomplete=\"off\"{state}>"));
            html.Write($"{label}</label>\n");
        }

        html.Write("</div><div role=\"group\" aria-label=\"Zoom\"><button aria-pressed=\"true\">Whole</button>\n");
        for (int i = 0; i < regions.Count; i++)
        {
            html.Write(Invariant($"<button aria-pressed=\"false\" data-box=\"{regions[i]}\" title=\"{regions[i]}\">"));
            html.Write(Invariant($"Region {i + 1}</button>\n"));
        }

        html.Write("</div><input type=\"range\" autocomplete=\"off\" aria-label=\"Slider position\"></div>\n");
    }

    /// <summary>Pictures are encoded afresh, so that a browser shows the pixels that were compared, whatever the files' format.</summary>
    private static Pane[] Panes(FilePictures pictures, Work work)
    {
        var panes = new List<Pane>();
        (string, Picture?)[] roles = [("expected", pictures.Expected), ("actual", pictures.Actual), ("diff", pictures.Diff)];
        foreach ((string role, Picture? picture) in roles)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (picture is not null)
            {
                using var png = new MemoryStream();
                PictureFile.Encode(png, picture, ".png");
                panes.Add(new Pane(role, picture.Width, picture.Height, png.ToArray()));
            }
        }

        return [.. panes];
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Resource(string name)
    {
        // A browser normalises line ends before it hashes a script.
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private sealed record Pane(string Role, int Width, int Height, byte[] Png);
}
