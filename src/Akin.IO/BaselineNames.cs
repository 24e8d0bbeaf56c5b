using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace Akin.IO;

/// <summary>Names a baseline after its test, and finds the test's source on this machine.</summary>
internal static class BaselineNames
{
    private const string Folder = "Baselines", RootVariable = "AKIN_SOURCE_ROOT";

    // File systems end at 255 bytes, and the failure files add to the name.
    private const int LongestBytes = 200;

    private static readonly ConcurrentDictionary<string, string?> Folders = new();
    private static readonly ConcurrentDictionary<string, int> UnnamedLines = new(StringComparer.OrdinalIgnoreCase);

    public static string PathFor(string? name, string source, string test, int line)
    {
        if (string.IsNullOrEmpty(source) || string.IsNullOrEmpty(test))
        {
            throw new ArgumentException("The calling test is unknown. Leave its source and name for the compiler to fill in.");
        }

        string folder = FolderOfSource(source) ?? throw new DirectoryNotFoundException(
            $"The test's source '{source}' is not on this machine, so its baselines cannot be found. Set {RootVariable} to the checkout.");
        string path = Path.Join(folder, Folder, StemOf(source), Portable(string.IsNullOrEmpty(name) ? test : $"{test}-{name}") + ".png");

        // Two checks that shared a baseline by accident would overwrite it in turn, and one would fail for ever.
        if (string.IsNullOrEmpty(name) && UnnamedLines.GetOrAdd(path, line) is var first && first != line)
        {
            throw new InvalidOperationException(
                $"Lines {first} and {line} of '{source}' would share the baseline '{path}'. Give each check a name.");
        }

        return path;
    }

    /// <summary>A file's name without its extension, whichever system its path is from.</summary>
    public static string StemOf(string path) => Path.GetFileNameWithoutExtension(path[(path.LastIndexOfAny(['/', '\\']) + 1)..]);

    public static string? FolderOfSource(string source) => string.IsNullOrEmpty(source) ? null : Folders.GetOrAdd(
        source,
        FolderOf,
        (string?[])[Environment.GetEnvironmentVariable(RootVariable), AppContext.BaseDirectory, Environment.CurrentDirectory]);

    /// <summary>
    /// The folder of a source file, or null. A build for CI maps the checkout to a path such as /_/, and a build from another machine
    /// has that machine's paths. Then the longest tail of the path is sought in the starting folders and those above them.
    /// </summary>
    public static string? FolderOf(string source, string?[] starts)
    {
        string[] parts = source.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        string own = Path.Join(Folder, StemOf(source));
        if (Path.IsPathFullyQualified(source) && File.Exists(source))
        {
            return Path.GetDirectoryName(source);
        }

        string[] roots =
            [.. starts.Where(start => !string.IsNullOrEmpty(start)).SelectMany(start => FilePaths.Ancestors(Path.GetFullPath(start!)))];
        string[] places = [..
            from skipped in Enumerable.Range(0, parts.Length)
            from root in roots
            select Path.GetFullPath(Path.Join([root, .. parts[skipped..^1]]))];

        // Tests that run without their sources may have had the baselines copied beside them.
        return Array.Find(places, folder => File.Exists(Path.Join(folder, parts[^1])))
            ?? Array.Find(places, folder => Directory.Exists(Path.Join(folder, own)));
    }

    /// <summary>A name that every system can hold. If it had to change, a hash keeps it apart from others.</summary>
    public static string Portable(string name)
    {
        int kept = Encoding.UTF8.GetByteCount(name) > LongestBytes ? LongestBytes / 3 : name.Length;
        string plain = string.Concat(name.Take(kept).Select(letter =>
            char.IsControl(letter) || char.IsSurrogate(letter) || "<>:\"/\\|?*".Contains(letter) ? '_' : letter));
        bool misleads = name.EndsWith(".actual", StringComparison.Ordinal) || name.EndsWith(".diff", StringComparison.Ordinal);
        return plain == name && !misleads
            ? name
            : $"{plain}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 4)}";
    }
}
