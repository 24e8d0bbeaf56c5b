namespace Akin.IO;

/// <summary>The files that a failed check leaves beside the baseline NAME.png: NAME.actual.png and NAME.diff.png.</summary>
internal static class FailureFiles
{
    private const string Mark = ".actual";

    public static string ActualOf(string baseline) => Path.ChangeExtension(baseline, Mark + Path.GetExtension(baseline));

    public static string DiffOf(string baseline) => Path.ChangeExtension(baseline, ".diff.png");

    /// <summary>The baseline that a file was left for, or null if it is no such file.</summary>
    public static string? BaselineOf(string actual)
    {
        string extension = Path.GetExtension(actual), stem = actual[..^extension.Length];
        return stem.EndsWith(Mark, StringComparison.Ordinal) ? stem[..^Mark.Length] + extension : null;
    }

    /// <summary>Writes a file that explains a failure, and adds a line about it to the message. Returns its path, or null.</summary>
    public static string? Offer(string label, string path, List<string> lines, Action<string> write)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            write(path);
            lines.Add($"{label}: {path}");
            return path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // A read-only checkout must not hide why the test failed.
            lines.Add($"{label}: not written. {error.Message}");
            return null;
        }
    }

    public static void RemoveBoth(string baseline)
    {
        Remove(ActualOf(baseline));
        Remove(DiffOf(baseline));
    }

    public static void Remove(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A leftover that cannot be removed is no reason to fail a test.
        }
    }
}
