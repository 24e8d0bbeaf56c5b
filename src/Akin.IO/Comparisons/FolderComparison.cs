using Akin.Comparing;
using Akin.Compute;

namespace Akin.IO;

/// <summary>Compares the pictures of two folders and their subfolders, matched by relative path.</summary>
internal sealed class FolderComparison(string expectedFolder, string actualFolder, CompareOptions options)
{
    /// <summary>Sees the path of every picture before any is read, and may refuse the whole run.</summary>
    public Action<string>? Guard { get; init; }

    /// <summary>Judges one pair. Several threads may call it at once.</summary>
    public PictureJudge? Judge { get; init; }

    /// <summary>Every name in either folder, worst first. A file that cannot be read or compared is an outcome, not an exception.</summary>
    public ComparedFile[] Run(Work work)
    {
        options.Validate();
        HashSet<string> expected = Names(expectedFolder), actual = Names(actualFolder);
        string[] names = [.. expected.Union(actual, FilePaths.Comparer).Order(StringComparer.Ordinal)];
        if (names.Length == 0)
        {
            throw new ArgumentException($"There are no pictures in '{expectedFolder}' or in '{actualFolder}'. Check the folders' names.");
        }

        CompareOptions each = options with { Threads = Math.Max(1, work.Threads / names.Length), Progress = null, WithDiff = false };
        var files = new ComparedFile[names.Length];
        int done = 0;
        work.For(names.Length, i =>
        {
            string name = names[i];
            files[i] = Compare(name, expected.Contains(name), actual.Contains(name), each, work.Cancellation);
            work.Report((double)Interlocked.Increment(ref done) / names.Length);
        });
        return ComparedFile.WorstFirst(files);
    }

    private HashSet<string> Names(string folder)
    {
        var names = new HashSet<string>(FilePaths.Comparer);
        foreach ((string name, FileInfo file) in FolderWalk.Files(folder))
        {
            if (PictureFile.ReadableExtensions.Contains(FilePaths.Extension(name)))
            {
                names.Add(name);
                Guard?.Invoke(file.FullName);
            }
        }

        return names;
    }

    private ComparedFile Compare(string name, bool isExpected, bool isActual, CompareOptions each, CancellationToken cancellation)
    {
        string expected = Path.Join(expectedFolder, name), actual = Path.Join(actualFolder, name);
        FilePictures Load()
        {
            if (!isExpected || !isActual)
            {
                return new FilePictures(isExpected ? PictureFile.Read(expected) : null, isActual ? PictureFile.Read(actual) : null, null);
            }

            JudgedPair pair = FileComparison.Compare(expected, actual, each with { WithDiff = true, Rectangles = 1 }, null, cancellation);
            return new FilePictures(pair.Expected, pair.Actual, pair.Result.Diff);
        }

        try
        {
            if (!isExpected || !isActual)
            {
                Load();
                return new ComparedFile(name, isExpected ? FileOutcome.Missing : FileOutcome.New) { Load = Load };
            }

            return ComparedFile.Of(name, FileComparison.Compare(expected, actual, each, Judge, cancellation).Result) with { Load = Load };
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or FileTooLargeException)
        {
            return new ComparedFile(name, FileOutcome.Error) { Error = error.Message };
        }
        catch (OutOfMemoryException)
        {
            return new ComparedFile(name, FileOutcome.Error) { Error = $"Cannot compare '{name}'. There is not enough memory for it." };
        }
        catch (ArgumentException error)
        {
            return new ComparedFile(name, FileOutcome.Error) { Error = $"Cannot compare '{name}'. {error.Message}" };
        }
    }
}
