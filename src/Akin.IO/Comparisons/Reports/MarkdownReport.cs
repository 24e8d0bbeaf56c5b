using System.Text;

namespace Akin.IO;

/// <summary>Writes the counts, and a line for each name that fails.</summary>
internal static class MarkdownReport
{
    // GitHub takes comments of up to 65,536 characters. The rest is left for the text around ours.
    private const int MostCharacters = 60_000;

    public static void Write(Stream stream, ComparisonReport report)
    {
        var text = new StringBuilder($"### Akin: {report.Tally}\n");
        ComparedFile[] failed = [.. report.Files.Where(file => file.Outcome != FileOutcome.Same)];
        text.Append(failed.Length > 0 ? "\n" : "");
        for (int i = 0; i < failed.Length; i++)
        {
            ComparedFile file = failed[i];
            string explanation = file.Error is { } error ? Code(error) : file.Explanation.Replace('\n', ' ');
            string line = $"- **{file.OutcomeName}** {Code(file.Name)}: {explanation}\n";
            if (text.Length + line.Length > MostCharacters)
            {
                text.Append(null, $"- and {failed.Length - i} more\n");
                break;
            }

            text.Append(line);
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    /// <summary>Only in a code span is nothing markup, a link, a mention or an emoji. Its fence is longer than any run inside.</summary>
    private static string Code(string text)
    {
        text = string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));
        string fence = "`";
        while (text.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        // A reader takes one space off each end.
        string pad = text is ['`' or ' ', ..] or [.., '`' or ' '] ? " " : "";
        return fence + pad + text + pad + fence;
    }
}
