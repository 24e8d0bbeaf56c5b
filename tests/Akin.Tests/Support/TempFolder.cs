using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Support;

/// <summary>A folder of a test's own, removed with all that is in it.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("akin-test-").FullName;

    /// <summary>The names of everything in the folder, hidden files too, in order.</summary>
    public string[] Names => [.. Directory.GetFileSystemEntries(Root).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    /// <summary>The full path of a name in the folder.</summary>
    public string this[string name] => Path.Combine(Root, name);

    public string Save(string name, Picture picture)
    {
        PictureFile.Write(Prepare(name), picture);
        return this[name];
    }

    public string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(Prepare(name), bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private string Prepare(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        return this[name];
    }
}
