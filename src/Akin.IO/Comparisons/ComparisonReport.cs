using Akin.Comparing;
using Akin.Compute;

namespace Akin.IO;

/// <summary>
/// The comparison of two picture files, two folders, or what failed tests left. It is written as a page for people, and as JUnit or
/// Markdown for CI. The page and the diffs read the pictures again, so write them before approving.
/// </summary>
public sealed class ComparisonReport
{
    private readonly int threads;

    internal ComparisonReport(IEnumerable<ComparedFile> files, string[] sources, bool areFolders, int? threads)
    {
        Files = [.. files.OrderBy(file => file.Outcome).ThenBy(file => file.Result?.Similarity)
            .ThenBy(file => file.Name, StringComparer.Ordinal)];
        (Sources, AreFolders, this.threads) = (sources, areFolders, threads ?? Environment.ProcessorCount);
    }

    /// <summary>Every name, worst first.</summary>
    public IReadOnlyList<ComparedFile> Files { get; }

    /// <summary>Whether every name has two pictures that look the same.</summary>
    public bool Passed => Files.All(file => file.Outcome == FileOutcome.Same);

    /// <summary>The expected and the actual path as they were given, or the one folder of failed tests.</summary>
    internal string[] Sources { get; }

    internal bool AreFolders { get; }

    /// <summary>Such as "2 different, 1 new, 40 same".</summary>
    internal string Tally => Files.Count == 0
        ? "No failed test has left a picture."
        : string.Join(", ", Files.CountBy(file => file.OutcomeName).Select(count => $"{count.Value} {count.Key}"));

    /// <summary>Compares two picture files.</summary>
    /// <exception cref="InvalidDataException">A file is not a picture that can be read.</exception>
    /// <exception cref="IOException">A file is missing or cannot be read.</exception>
    public static ComparisonReport OfFiles(
        string expected, string actual, CompareOptions? options = null, CancellationToken cancellationToken = default) =>
        new FolderComparison(options ?? new(), cancellationToken).OfFiles(expected, actual);

    /// <summary>
    /// Compares the pictures of two folders and their subfolders, matched by relative path. A picture that cannot be read is an
    /// outcome, and stops no other. No diff is kept in memory: <see cref="WriteDiffs"/> draws them.
    /// </summary>
    /// <exception cref="ArgumentException">An option is out of range, or neither folder has a picture.</exception>
    /// <exception cref="IOException">A folder is missing.</exception>
    public static ComparisonReport OfFolders(
        string expected, string actual, CompareOptions? options = null, CancellationToken cancellationToken = default) =>
        new FolderComparison(options ?? new(), cancellationToken).OfFolders(expected, actual);

    /// <summary>
    /// Compares each <c>NAME.actual.png</c> that <see cref="Baseline"/> left in a folder or its subfolders with its baseline.
    /// Under the default options, a picture that would pass is judged at tolerance 0, because its test was stricter.
    /// </summary>
    /// <exception cref="IOException">The folder is missing.</exception>
    public static ComparisonReport OfFailures(
        string folder, CompareOptions? options = null, CancellationToken cancellationToken = default) =>
        new FolderComparison(options ?? new(), cancellationToken).OfFailures(folder);

    /// <summary>Writes one HTML page that holds its own pictures, style and script.</summary>
    /// <exception cref="ArgumentException">The path is that of a compared picture.</exception>
    /// <exception cref="IOException">The file cannot be written. An older file of that name is unharmed.</exception>
    public void WriteHtml(string path, CancellationToken cancellationToken = default) =>
        Write(path, stream => HtmlReport.Write(stream, this, new Work(threads, cancellationToken)));

    /// <summary>Writes JUnit XML, with one test case for each name.</summary>
    /// <inheritdoc cref="WriteHtml" path="/exception"/>
    public void WriteJUnit(string path) => Write(path, stream => JUnitReport.Write(stream, this));

    /// <summary>Writes a summary in Markdown, short enough for a comment on a pull request.</summary>
    /// <inheritdoc cref="WriteHtml" path="/exception"/>
    public void WriteMarkdown(string path) => Write(path, stream => MarkdownReport.Write(stream, this));

    /// <summary>Writes <c>NAME.diff.png</c> into a folder, for each pair that differs.</summary>
    /// <exception cref="ArgumentException">The folder holds a compared folder, or lies in one.</exception>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void WriteDiffs(string folder, CancellationToken cancellationToken = default)
    {
        RequireApart(folder, Sources);
        ComparedFile[] files = [.. Files.Where(file => file.Outcome is FileOutcome.Different or FileOutcome.Size)];
        PairLoop.For([.. files.Select(file => file.Pair)], new Work(threads, cancellationToken), (i, work) =>
        {
            string path = FilePair.PathOf(folder, files[i].Name + ".diff.png");
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            PictureFile.Write(path, files[i].Load(work).Diff!);
        });
    }

    /// <summary>Each name that fails, with what changed, and then the counts.</summary>
    public override string ToString()
    {
        var lines = new List<string>();
        foreach (ComparedFile file in Files.Where(file => file.Outcome != FileOutcome.Same))
        {
            lines.Add($"{file.OutcomeName,-10}{file.Name}");
            if (file.Outcome is not (FileOutcome.Missing or FileOutcome.New))
            {
                lines.AddRange(file.Explanation.Split('\n').Select(line => $"{"",-12}{line}"));
            }
        }

        return string.Join(Environment.NewLine, [.. lines, Tally]);
    }

    /// <summary>Diffs among the inputs would be compared in the next run.</summary>
    internal static void RequireApart(string diffs, string[] inputs)
    {
        ArgumentException.ThrowIfNullOrEmpty(diffs);
        if (Array.Find(inputs, input => Directory.Exists(input) && FilePaths.Overlap(input, diffs)) is { } overlapping)
        {
            throw new ArgumentException($"The folder for diffs '{diffs}' overlaps the input '{overlapping}'. Choose a folder of its own.");
        }
    }

    private void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        IEnumerable<string> inputs = Files.SelectMany(file => file.Pair.Paths).Select(FilePaths.Resolve);
        if (File.Exists(path) && inputs.Contains(FilePaths.Resolve(path), FilePaths.SameFile))
        {
            throw new ArgumentException($"The report '{path}' would replace a compared picture. Choose another name.");
        }

        AtomicFile.Write(path, write);
    }
}
