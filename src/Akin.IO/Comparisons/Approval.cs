using Akin.Comparing;

namespace Akin.IO;

/// <summary>
/// Makes actual pictures the baselines, and says what it did. Each baseline is replaced whole or not at all, by the bytes of a picture
/// that could be read, and nothing is written outside the folder of baselines, not even through a link.
/// </summary>
public sealed class Approval
{
    private readonly List<string> approved = [], removed = [], errors = [];
    private readonly string expectedFolder;
    private readonly string? actualFolder;

    private Approval(string expectedFolder, string? actualFolder, bool prune)
    {
        FilePair.RequireFolder(expectedFolder);
        (this.expectedFolder, this.actualFolder) = (expectedFolder, actualFolder);
        if (actualFolder is null && prune)
        {
            throw new ArgumentException("Pruning needs two folders: one alone does not show which baselines are unused.");
        }

        FilePair.RequireFolder(actualFolder ?? expectedFolder);
        if (actualFolder is not null && FilePaths.Overlap(expectedFolder, actualFolder))
        {
            throw new ArgumentException($"The folders '{expectedFolder}' and '{actualFolder}' overlap. Name two that lie apart.");
        }
    }

    /// <summary>The names whose baselines were written.</summary>
    public IReadOnlyList<string> Approved => approved.AsReadOnly();

    /// <summary>The names whose baselines were pruned.</summary>
    public IReadOnlyList<string> Removed => removed.AsReadOnly();

    /// <summary>A sentence for each name that was left as it was, because a file could not be read or written.</summary>
    public IReadOnlyList<string> Errors => errors.AsReadOnly();

    /// <summary>Approves pictures by name. If a name is wrong or its picture cannot be read, it throws before anything changes.</summary>
    /// <param name="expectedFolder">The folder of baselines.</param>
    /// <param name="actualFolder">
    /// The folder of actual pictures, or null for the <c>NAME.actual.png</c> that <see cref="Baseline"/> left beside the baselines.
    /// Those are removed once they are approved, with their diffs.
    /// </param>
    /// <param name="names">Paths from the folders on, such as <see cref="ComparedFile.Name"/>.</param>
    /// <param name="prune">Whether to remove the baselines that have no actual picture, too.</param>
    /// <param name="cancellationToken">Stops between two files.</param>
    /// <exception cref="ArgumentException">A name leaves the folders, or the folders overlap.</exception>
    /// <exception cref="InvalidDataException">A named file is not a picture that can be read.</exception>
    /// <exception cref="IOException">A folder or a named picture is missing.</exception>
    public static Approval Approve(
        string expectedFolder,
        string? actualFolder,
        IEnumerable<string> names,
        bool prune = false,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(names);
        var approval = new Approval(expectedFolder, actualFolder, prune);
        string[] chosen = [.. names.Select(approval.Normalized).Distinct(FilePaths.Comparer)];
        foreach (string name in chosen)
        {
            cancellationToken.ThrowIfCancellationRequested();
            approval.Target(name);
            ReadWhole(approval.Source(name));
        }

        return approval.Run(chosen, prune, cancellationToken);
    }

    /// <summary>
    /// Approves every picture that fails under the options, is new, or has a broken baseline. Without an actual folder, that is every
    /// picture that a test left. One that cannot be read is among the <see cref="Errors"/>, and stops no other.
    /// </summary>
    /// <param name="expectedFolder">The folder of baselines.</param>
    /// <param name="actualFolder">The folder of actual pictures, or null, as in <see cref="Approve"/>.</param>
    /// <param name="options">What counts as failing.</param>
    /// <param name="prune">Whether to remove the baselines that have no actual picture, too.</param>
    /// <param name="cancellationToken">Stops between two files.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the folders overlap.</exception>
    /// <exception cref="IOException">A folder is missing.</exception>
    public static Approval ApproveAll(
        string expectedFolder,
        string? actualFolder,
        CompareOptions? options = null,
        bool prune = false,
        CancellationToken cancellationToken = default)
    {
        var approval = new Approval(expectedFolder, actualFolder, prune);
        if (actualFolder is null)
        {
            return approval.Run([.. FilePair.LeftIn(expectedFolder).Select(pair => pair.Name)], prune, cancellationToken);
        }

        var names = new List<string>();
        foreach (ComparedFile file in ComparisonReport.OfFolders(expectedFolder, actualFolder, options, cancellationToken).Files)
        {
            if (file.Outcome == FileOutcome.Same || file.Pair.Actual is null)
            {
                continue;
            }

            // An error with a sound baseline, such as a mask that does not fit, says nothing about which picture is right.
            bool unjudged = file.Error is not null && (file.Pair.Expected is not { } baseline || !IsBroken(baseline));
            (unjudged ? approval.errors : names).Add(unjudged ? file.Error! : file.Name);
        }

        return approval.Run([.. names.Order(StringComparer.Ordinal)], prune, cancellationToken);
    }

    /// <summary>Each name that changed, and then the counts.</summary>
    public override string ToString()
    {
        string counts = $"{approved.Count} approved" + (removed.Count > 0 ? $", {removed.Count} removed" : "")
            + (errors.Count > 0 ? $", {errors.Count} left for an error" : "");
        return string.Join(
            Environment.NewLine, [.. approved.Select(name => $"approved  {name}"), .. removed.Select(name => $"removed   {name}"), counts]);
    }

    private static bool IsFileError(Exception error) => error is InvalidDataException or IOException or UnauthorizedAccessException;

    private static bool IsBroken(string baseline)
    {
        try
        {
            ReadWhole(baseline);
            return false;
        }
        catch (Exception error) when (IsFileError(error))
        {
            return error is InvalidDataException;
        }
    }

    /// <summary>The bytes of a picture that can be read. These are written, whatever happens to the file meanwhile.</summary>
    private static byte[] ReadWhole(string path)
    {
        byte[] bytes = InputFile.Read(path, stream =>
        {
            var all = new byte[stream.Length <= Array.MaxLength ? stream.Length : throw new InvalidDataException("It is over 2 GB.")];
            stream.ReadExactly(all);
            return all;
        });
        using var source = PictureSource.Open(new MemoryStream(bytes), $"'{path}'");
        source.RequireAllFrames(source.Read(0).Picture);
        for (int frame = 1; frame < source.Count; frame++)
        {
            source.Read(frame);
        }

        return bytes;
    }

    private Approval Run(string[] names, bool prune, CancellationToken cancellation)
    {
        FilePair[] pairs = prune ? FilePair.InFolders(expectedFolder, actualFolder!) : [];
        if (prune && pairs.All(pair => pair.Actual is null))
        {
            throw new ArgumentException($"'{actualFolder}' has no pictures, so pruning would remove every baseline. Check its name.");
        }

        Each(names, Replace, approved);
        Each(pairs.Where(pair => pair.Actual is null).Select(pair => pair.Name), Remove, removed);
        return this;

        void Each(IEnumerable<string> chosen, Action<string> change, List<string> done)
        {
            foreach (string name in chosen)
            {
                cancellation.ThrowIfCancellationRequested();
                try
                {
                    change(name);
                    done.Add(name);
                }
                catch (Exception error) when (IsFileError(error) || error is ArgumentException)
                {
                    errors.Add(error.Message);
                }
            }
        }
    }

    private void Replace(string name)
    {
        string target = Target(name);
        byte[] bytes = ReadWhole(Source(name));
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        AtomicFile.Write(target, stream => stream.Write(bytes));
        if (actualFolder is null)
        {
            FailureFiles.RemoveBoth(target);
        }
    }

    /// <summary>A link is removed itself, so it may lead anywhere.</summary>
    private void Remove(string name)
    {
        string path = FilePair.PathOf(expectedFolder, name);
        RequireInside(Path.GetDirectoryName(path)!, name);
        File.Delete(path);
    }

    /// <summary>The name with forward slashes and without detours. A left file's own name stands for its baseline.</summary>
    private string Normalized(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        string folder = Path.GetFullPath(expectedFolder), way = Path.GetRelativePath(folder, Path.GetFullPath(name, folder));
        if (Path.IsPathRooted(name) || way.Split(Path.DirectorySeparatorChar)[0] is ".." or ".")
        {
            throw new ArgumentException($"The name '{name}' is not inside the folders. Give a picture's path from the folder on.");
        }

        way = way.Replace(Path.DirectorySeparatorChar, '/');
        return actualFolder is null && !File.Exists(Source(way)) ? FailureFiles.BaselineOf(way) ?? way : way;
    }

    private string Source(string name) =>
        actualFolder is null ? FailureFiles.ActualOf(FilePair.PathOf(expectedFolder, name)) : FilePair.PathOf(actualFolder, name);

    private string Target(string name)
    {
        string path = FilePair.PathOf(expectedFolder, name);
        RequireInside(Path.GetDirectoryName(path)!, name);
        RequireInside(path, name);
        return path;
    }

    private void RequireInside(string path, string name)
    {
        if (!FilePaths.Holds(expectedFolder, path))
        {
            throw new ArgumentException($"The baseline '{name}' lies outside '{expectedFolder}', behind a link. Name its own folder.");
        }
    }
}
