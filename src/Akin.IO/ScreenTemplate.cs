using Akin.Imaging;

namespace Akin.IO;

/// <summary>A picture to wait for. Pass a <see cref="Picture"/> or a path wherever one is asked for.</summary>
public sealed class ScreenTemplate
{
    private readonly Picture? picture;
    private readonly string? path;

    private ScreenTemplate(Picture? picture, string? path) => (this.picture, this.path) = (picture, path);

    /// <summary>A word for the names of files.</summary>
    internal string Stem => path is null ? "picture" : BaselineNames.StemOf(path);

    /// <summary>A picture in memory.</summary>
    public static implicit operator ScreenTemplate(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        return new(picture, null);
    }

    /// <summary>A picture file. A relative path is sought beside the calling source file, and then in the current folder.</summary>
    public static implicit operator ScreenTemplate(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new(null, path);
    }

    /// <summary>The path in quotes, or the picture's size.</summary>
    public override string ToString() => path is null ? $"the {picture!.SizeText} picture" : $"'{path}'";

    internal Shot Read(string source, Action<string> warn)
    {
        if (path is null)
        {
            return new Shot(picture!);
        }

        string[] places = Path.IsPathRooted(path) || BaselineNames.FolderOfSource(source) is not { } folder
            ? [Path.GetFullPath(path)]
            : [Path.GetFullPath(path, folder), Path.GetFullPath(path)];
        return new Shot(PictureSource.ReadFirst(Array.Find(places, Path.Exists) ?? throw new FileNotFoundException(
            $"There is no picture '{string.Join("' or '", places.Distinct())}'. Crop it from a screenshot.", places[0]), warn));
    }
}
