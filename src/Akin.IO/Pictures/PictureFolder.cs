using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>The pictures of a folder and its subfolders, told by their content, in the order of their names.</summary>
internal static class PictureFolder
{
    /// <summary>Other files are passed over. A picture that cannot be read or matched is left out with a warning.</summary>
    public static List<(string Path, Picture Picture)> Read(string folder, Action<string> warn, Work work)
    {
        (string Name, FileInfo File)[] files = [.. FolderWalk
            .Files(folder, closed => warn($"Cannot read '{Path.Join(folder, closed)}'. You have no permission, so it is left out."))
            .OrderBy(file => file.Name, StringComparer.Ordinal)];
        var outcomes = new (string Path, Picture? Picture, string? Fault)[files.Length];
        int done = 0;
        work.For(files.Length, i =>
        {
            string path = Path.Join(folder, files[i].Name.Replace('/', Path.DirectorySeparatorChar));
            outcomes[i] = TryRead(path, files[i].File);
            work.Report(Interlocked.Increment(ref done) / (double)files.Length);
        });

        foreach (string fault in outcomes.Select(outcome => outcome.Fault).OfType<string>())
        {
            warn($"{fault} It is left out.");
        }

        return [.. outcomes.Where(outcome => outcome.Picture is not null).Select(outcome => (outcome.Path, outcome.Picture!))];
    }

    private static (string Path, Picture? Picture, string? Fault) TryRead(string path, FileInfo file)
    {
        try
        {
            // Pipes and devices have no length either, and opening one could wait for ever.
            FileSystemInfo? target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true);
            bool isEmpty = target is FileInfo { Exists: true, Length: 0 };
            Picture picture = isEmpty ? throw new InvalidDataException($"Cannot read '{path}'. It is empty.") : PictureFile.Read(path);
            picture.RequireFinite($"picture '{path}'");
            return (path, picture, null);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            return (path, null, PictureFile.ReadableExtensions.Contains(FilePaths.Extension(path)) ? error.Message : null);
        }
    }
}
