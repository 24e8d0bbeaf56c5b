namespace Akin.IO;

/// <summary>What a path really names.</summary>
internal static class FilePaths
{
    // The limit of Linux, past which a chain of links counts as a loop.
    private const int MaxLinks = 40;

    /// <summary>Compares resolved paths as the platform's usual file system does.</summary>
    public static StringComparer Comparer { get; } =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    /// <summary>
    /// Whether resolved paths name one file. Linux too has volumes that ignore case, such as a memory card or a folder of a container's
    /// host, so paths that differ only in case are looked up.
    /// </summary>
    public static IEqualityComparer<string> SameFile { get; } = EqualityComparer<string>.Create(
        (first, second) => Comparer.Equals(first, second)
            || (StringComparer.OrdinalIgnoreCase.Equals(first, second) && AsListed(first!) == AsListed(second!)),
        StringComparer.OrdinalIgnoreCase.GetHashCode);

    /// <summary>The extension in lower case, with its dot.</summary>
    public static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    /// <summary>The extension, which must be one of those given.</summary>
    public static string RequireExtension(string path, IReadOnlyList<string> extensions) => extensions.Contains(Extension(path))
        ? Extension(path)
        : throw new ArgumentException($"Cannot write '{path}'. The extension chooses the format: use {string.Join(", ", extensions)}.");

    /// <summary>Whether a path is a folder itself or lies in it, with links followed.</summary>
    public static bool Holds(string folder, string path) => Ancestors(Resolve(path)).Contains(Resolve(folder), SameFile);

    /// <summary>A full path, and then each folder above it.</summary>
    public static IEnumerable<string> Ancestors(string? path)
    {
        for (; path is not null; path = Path.GetDirectoryName(path))
        {
            yield return path;
        }
    }

    public static bool Overlap(string first, string second) => Holds(first, second) || Holds(second, first);

    /// <summary>The full path with every symbolic link on the way followed. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path));

        string Follow(string full)
        {
            full = Path.TrimEndingDirectorySeparator(full);
            if (Path.GetDirectoryName(full) is not { } parent)
            {
                return full;
            }

            string folder = Follow(parent), joined = Path.GetFullPath(Path.Join(folder, Path.GetFileName(full)));
            return new FileInfo(joined).LinkTarget is not { } target ? joined
                : ++links <= MaxLinks ? Follow(Path.Combine(folder, target))
                : throw new IOException($"Cannot follow '{path}'. Its links form a loop.");
        }
    }

    /// <summary>The path with each name that exists spelled as its folder lists it.</summary>
    private static string AsListed(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        string name = Path.GetFileName(path);
        string[] listed = !Path.Exists(path) ? [] : [..
            from entry in new DirectoryInfo(folder).EnumerateFileSystemInfos("*", new EnumerationOptions { AttributesToSkip = 0 })
            where entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            select entry.Name];
        return Path.Join(AsListed(folder), listed is [var only] ? only : name);
    }
}
