using Akin.Compute;

namespace Akin.IO;

/// <summary>The pictures of a folder and its subfolders, told by their content, in the order of their names.</summary>
internal static class PictureFolder
{
    /// <summary>Other files are passed over. A picture that cannot be read or matched is left out with a warning.</summary>
    public static List<(string Path, StoredFrame Frame)> Read(string folder, Action<string> warn, Work work)
    {
        (string Name, FileInfo File)[] files = [.. FolderWalk
            .Files(folder, closed => warn($"Cannot read '{Path.Join(folder, closed)}'. You have no permission, so it is left out."))
            .OrderBy(file => file.Name, StringComparer.Ordinal)];
        var outcomes = new (string Path, StoredFrame? Frame, string? Warning)[files.Length];
        int done = 0;
        work.For(files.Length, i =>
        {
            string path = Path.Join(folder, files[i].Name.Replace('/', Path.DirectorySeparatorChar));
            outcomes[i] = TryRead(path, files[i].File);
            work.Report(Interlocked.Increment(ref done) / (double)files.Length);
        });

        foreach (string warning in outcomes.Select(outcome => outcome.Warning).OfType<string>())
        {
            warn(warning);
        }

        return [.. outcomes.Where(outcome => outcome.Frame is not null).Select(outcome => (outcome.Path, outcome.Frame!))];
    }

    private static (string Path, StoredFrame? Frame, string? Warning) TryRead(string path, FileInfo file)
    {
        try
        {
            // Pipes and devices have no length either, and opening one could wait for ever.
            FileSystemInfo? target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true);
            bool isEmpty = target is FileInfo { Exists: true, Length: 0 };
            string? warning = null;
            StoredFrame frame = isEmpty
                ? throw new InvalidDataException($"Cannot read '{path}'. It is empty.")
                : PictureSource.ReadFirst(path, said => warning = said);
            frame.Picture.RequireFinite($"picture '{path}'");
            return (path, frame, warning);
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException or FileTooLargeException)
        {
            bool isPicture = PictureFile.ReadableExtensions.Contains(FilePaths.Extension(path));
            return (path, null, isPicture ? $"{error.Message} It is left out." : null);
        }
    }
}
