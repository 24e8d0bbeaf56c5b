namespace Akin.IO;

internal static class FolderWalk
{
    /// <summary>The files of a folder and its subfolders, in no particular order, each with its name from the folder on.</summary>
    /// <param name="folder">Where to start. Links are followed.</param>
    /// <param name="onClosed">Hears of each subfolder that may not be read. Without it, that is an error.</param>
    public static List<(string Name, FileInfo File)> Files(string folder, Action<string>? onClosed = null)
    {
        List<(string, FileInfo)> files = [];
        var ancestors = new HashSet<string>(FilePaths.Comparer);
        Visit(folder, "");
        return files;

        void Visit(string path, string prefix)
        {
            // A link back to an enclosing folder would never end.
            string real = FilePaths.Resolve(path);
            if (!ancestors.Add(real))
            {
                return;
            }

            try
            {
                foreach (FileSystemInfo entry in new DirectoryInfo(path).EnumerateFileSystemInfos())
                {
                    if (entry is not FileInfo file)
                    {
                        Visit(entry.FullName, $"{prefix}{entry.Name}/");
                    }
                    else if (entry.Name is not ['.', '_', ..])
                    {
                        // A name that starts with "._" holds the metadata that macOS leaves on other file systems.
                        files.Add((prefix + entry.Name, file));
                    }
                }
            }
            catch (UnauthorizedAccessException) when (onClosed is not null && prefix.Length > 0)
            {
                onClosed(prefix);
            }

            ancestors.Remove(real);
        }
    }
}
