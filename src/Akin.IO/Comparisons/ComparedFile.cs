using Akin.Comparing;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>What became of one name, from the worst to the best.</summary>
internal enum FileOutcome
{
    Error,
    Missing,
    Size,
    Different,
    New,
    Same,
}

/// <summary>The pictures of one name, as far as they exist.</summary>
internal sealed record FilePictures(Picture? Expected, Picture? Actual, Picture? Diff);

/// <summary>One name in a comparison. It holds no pixels, so that a folder of any size fits in memory.</summary>
internal sealed record ComparedFile(string Name, FileOutcome Outcome)
{
    public CompareResult? Result { get; init; }

    public string? Error { get; init; }

    /// <summary>Reads the pictures again, and draws their diff.</summary>
    public Func<FilePictures> Load { get; init; } = () => new FilePictures(null, null, null);

    public string OutcomeName => Outcome.ToString().ToLowerInvariant();

    public string Figures => FormattableString.Invariant($"Similarity {Result?.Similarity:0.0000}, difference {Result?.Difference:0.000}");

    public string Explanation => Result?.ToString() ?? Error
        ?? (Outcome == FileOutcome.Missing ? "Only the expected folder has this picture." : "Only the actual folder has this picture.");

    public static ComparedFile Of(string name, CompareResult result) =>
        new(name, result.Verdict switch { Verdict.Same => FileOutcome.Same, Verdict.Size => FileOutcome.Size, _ => FileOutcome.Different })
        {
            Result = result,
        };

    public static ComparedFile[] WorstFirst(IEnumerable<ComparedFile> files) =>
        [.. files.OrderBy(file => file.Outcome).ThenBy(file => file.Result?.Similarity).ThenBy(file => file.Name, StringComparer.Ordinal)];

    /// <summary>Such as "2 different, 1 new, 40 same".</summary>
    public static string Tally(IEnumerable<ComparedFile> files) => string.Join(
        ", ", files.OrderBy(file => file.Outcome).CountBy(file => file.OutcomeName).Select(count => $"{count.Value} {count.Key}"));
}
