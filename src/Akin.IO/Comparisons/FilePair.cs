namespace Akin.IO;

/// <summary>A name, and the paths of its expected and its actual picture as far as they exist.</summary>
internal sealed record FilePair(string Name, string? Expected, string? Actual)
{
    public IEnumerable<string> Paths => new[] { Expected, Actual }.OfType<string>();

    /// <summary>The pictures of two folders and their subfolders, matched by relative path.</summary>
    public static FilePair[] InFolders(string expectedFolder, string actualFolder)
    {
        HashSet<string> expected = Pictures(expectedFolder), actual = Pictures(actualFolder);
        static string? PathIn(string folder, HashSet<string> names, string name) => names.Contains(name) ? PathOf(folder, name) : null;
        FilePair[] pairs = [..
            from name in expected.Union(actual, FilePaths.Comparer).Order(StringComparer.Ordinal)
            select new FilePair(name, PathIn(expectedFolder, expected, name), PathIn(actualFolder, actual, name))];
        return pairs.Length > 0
            ? pairs
            : throw new ArgumentException($"There are no pictures in '{expectedFolder}' or in '{actualFolder}'. Check the folders' names.");
    }

    /// <summary>The pictures that failed tests left beside their baselines, each under its baseline's name.</summary>
    public static FilePair[] LeftIn(string folder)
    {
        HashSet<string> names = Pictures(folder);
        return [..
            from name in names.Order(StringComparer.Ordinal)
            let baseline = FailureFiles.BaselineOf(name)
            where baseline is not null
            select new FilePair(baseline, names.Contains(baseline) ? PathOf(folder, baseline) : null, PathOf(folder, name))];
    }

    public static string PathOf(string folder, string name) => Path.Join(folder, name.Replace('/', Path.DirectorySeparatorChar));

    public static void RequireFolder(string folder)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        if (!Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException(
                File.Exists(folder) ? $"'{folder}' is a file. Name a folder." : $"The folder '{folder}' does not exist. Check its name.");
        }
    }

    private static HashSet<string> Pictures(string folder)
    {
        RequireFolder(folder);
        IEnumerable<string> names = FolderWalk.Files(folder).Select(file => file.Name);
        return new(names.Where(name => PictureFile.ReadableExtensions.Contains(FilePaths.Extension(name))), FilePaths.Comparer);
    }
}
