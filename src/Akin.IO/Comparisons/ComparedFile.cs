using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>What became of one name. Reports list names in this order: errors, real differences, and then the rest.</summary>
public enum FileOutcome
{
    /// <summary>A picture could not be read, or the options do not fit it.</summary>
    Error,

    /// <summary>The pictures have different sizes.</summary>
    Size,

    /// <summary>Something changed or moved.</summary>
    Different,

    /// <summary>There is only an expected picture.</summary>
    Missing,

    /// <summary>There is only an actual picture.</summary>
    New,

    /// <summary>The pictures look the same.</summary>
    Same,
}

/// <summary>The pictures of one name, as far as they exist.</summary>
internal sealed record FilePictures(Picture? Expected, Picture? Actual, Picture? Diff);

/// <summary>One name in a <see cref="ComparisonReport"/>.</summary>
public sealed class ComparedFile
{
    internal ComparedFile(FilePair pair, CompareResult? result = null, string? error = null) =>
        (Pair, Result, Error) = (pair, result, error);

    /// <summary>The path from the folder on, with forward slashes.</summary>
    public string Name => Pair.Name;

    /// <summary>The verdict, or why there is none.</summary>
    public FileOutcome Outcome => Result?.Verdict switch
    {
        Verdict.Same => FileOutcome.Same,
        Verdict.Size => FileOutcome.Size,
        Verdict.Different => FileOutcome.Different,
        _ => Error is not null ? FileOutcome.Error : Pair.Actual is null ? FileOutcome.Missing : FileOutcome.New,
    };

    /// <summary>The comparison, if there were two pictures to compare.</summary>
    public CompareResult? Result { get; }

    /// <summary>What went wrong, if the outcome is <see cref="FileOutcome.Error"/>.</summary>
    public string? Error { get; }

    internal FilePair Pair { get; }

    /// <summary>The options that gave the result.</summary>
    internal CompareOptions? Options { get; init; }

    /// <summary>The pictures of a lone pair. In a folder none are kept, so that one of any size fits in memory.</summary>
    internal FilePictures? Kept { get; init; }

    internal string OutcomeName => Outcome.ToString().ToLowerInvariant();

    internal string Figures =>
        FormattableString.Invariant($"Similarity {Result?.Similarity:0.0000}, difference {Result?.Difference:0.000}");

    internal string Explanation => Result?.ToString().ReplaceLineEndings("\n") ?? Error
        ?? (Outcome == FileOutcome.Missing ? "There is a baseline, but no actual picture." : "There is no baseline for this picture.");

    /// <summary>The name and what became of it, as a few lines for people.</summary>
    public override string ToString() => $"{Name}: {Explanation.ReplaceLineEndings()}";

    /// <summary>Reads the pictures again, and draws their diff.</summary>
    internal FilePictures Load(Work work)
    {
        if (Kept is not null || Error is not null)
        {
            return Kept ?? new FilePictures(null, null, null);
        }

        if (Pair is not { Expected: { } expected, Actual: { } actual })
        {
            static Picture? Read(string? path) => path is null ? null : PictureFile.Read(path);
            return new FilePictures(Read(Pair.Expected), Read(Pair.Actual), null);
        }

        CompareOptions drawing =
            Options! with { WithDiff = true, WithAdvice = false, Rectangles = 1, Threads = work.Threads, Progress = null };
        JudgedPair judged = FileComparison.Compare(expected, actual, drawing, null, work.Cancellation);
        return new FilePictures(judged.Expected, judged.Actual, judged.Result.Diff);
    }
}
