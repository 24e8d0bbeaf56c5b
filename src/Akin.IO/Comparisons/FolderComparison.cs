using Akin.Comparing;
using Akin.Compute;

namespace Akin.IO;

/// <summary>Gathers the outcomes of a <see cref="ComparisonReport"/>.</summary>
internal sealed class FolderComparison(CompareOptions options, CancellationToken cancellation)
{
    /// <summary>Sees the path of every picture before any is read, and may refuse the whole run.</summary>
    public Action<string>? Guard { get; init; }

    /// <summary>Judges one pair. Several threads may call it at once.</summary>
    public PictureJudge? Judge { get; init; }

    /// <summary>Here a bad file is an exception. With a diff the pictures are kept, because a pipe can be read only once.</summary>
    public ComparisonReport OfFiles(string expected, string actual)
    {
        JudgedPair judged = FileComparison.Compare(expected, actual, options, Judge, cancellation);
        var file = new ComparedFile(new FilePair(Path.GetFileName(actual), expected, actual), judged.Result)
        {
            Options = options,
            Kept = options.WithDiff ? new FilePictures(judged.Expected, judged.Actual, judged.Result.Diff) : null,
        };
        return new ComparisonReport([file], [expected, actual], areFolders: false, options.Threads);
    }

    public ComparisonReport OfFolders(string expected, string actual) =>
        new(CompareAll(FilePair.InFolders(expected, actual), Compare), [expected, actual], areFolders: true, options.Threads);

    public ComparisonReport OfFailures(string folder) =>
        new(CompareAll(FilePair.LeftIn(folder), CompareFailed), [folder], areFolders: true, options.Threads);

    private ComparedFile[] CompareAll(FilePair[] pairs, Func<FilePair, CompareOptions, ComparedFile> compare)
    {
        options.Validate();
        foreach (string path in pairs.SelectMany(pair => pair.Paths))
        {
            Guard?.Invoke(path);
        }

        var files = new ComparedFile[pairs.Length];
        PairLoop.For(pairs, Work.Of(options, cancellation), (i, work) =>
            files[i] = compare(pairs[i], options with { Threads = work.Threads, Progress = null, WithDiff = false }));
        return files;
    }

    /// <summary>A picture that the defaults pass was failed by a stricter test, whose options are not known here.</summary>
    private ComparedFile CompareFailed(FilePair pair, CompareOptions each)
    {
        ComparedFile file = Compare(pair, each);
        var usual = new CompareOptions { Ignore = each.Ignore, Threads = each.Threads };
        return file.Outcome == FileOutcome.Same && each.Ignore.Count == 0 && each == usual
            ? Compare(pair, each with { Tolerance = 0 })
            : file;
    }

    /// <summary>A file that cannot be read or compared is an outcome, not an exception.</summary>
    private ComparedFile Compare(FilePair pair, CompareOptions each)
    {
        try
        {
            if (pair is { Expected: { } expected, Actual: { } actual })
            {
                JudgedPair judged = FileComparison.Compare(expected, actual, each, Judge, cancellation);
                return new ComparedFile(pair, judged.Result) { Options = each };
            }

            PictureFile.Read(pair.Expected ?? pair.Actual!);
            return new ComparedFile(pair);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or FileTooLargeException)
        {
            return new ComparedFile(pair, error: error.Message);
        }
        catch (OutOfMemoryException)
        {
            return new ComparedFile(pair, error: $"Cannot compare '{pair.Name}'. There is not enough memory for it.");
        }
        catch (ArgumentException error)
        {
            return new ComparedFile(pair, error: $"Cannot compare '{pair.Name}'. {error.Message}");
        }
    }
}
