using Akin.Imaging;

namespace Akin.IO;

/// <summary>Numbered pictures as a video, named by a pattern such as frame%03d.png. It starts at the lowest number there is.</summary>
internal sealed class PictureSequence(List<(long Number, string Path)> files) : FrameSource
{
    private readonly Picture first = ReadOne(files[0].Path);
    private int next;

    public override int Width => first.Width;

    public override int Height => first.Height;

    public override (int Frames, int Seconds) Rate => UsualRate;

    public override double? Length => files.Count;

    /// <summary>The files that a pattern names, in order. There are none if the path is no pattern, or is itself a file.</summary>
    public static List<(long Number, string Path)> Find(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "", searched = folder.Length > 0 ? folder : ".";
        if (!path.Contains('%') || Path.Exists(path) || !FramePattern.IsIn(path) || !Directory.Exists(searched))
        {
            return [];
        }

        List<(long Number, string Path)> files = [];
        foreach (string file in Directory.EnumerateFiles(searched))
        {
            if (FramePattern.FrameOf(path, file) is { } number)
            {
                files.Add((number, Path.Join(folder, Path.GetFileName(file))));
            }
        }

        files.Sort((one, other) => one.Number.CompareTo(other.Number));
        return files;
    }

    public override double? Start(long position)
    {
        if (position >= files.Count)
        {
            return null;
        }

        next = (int)position;
        return files[next].Number == files[0].Number + position
            ? SecondsOf(position)
            : throw new BrokenVideoException($"lacks the picture numbered {files[0].Number + position}");
    }

    public override Picture Read(Picture? spent, bool color)
    {
        Picture picture = next == 0 ? first : ReadOne(files[next].Path);
        return picture.Bounds == first.Bounds
            ? StoredPicture.Convert(picture, color ? PixelLayout.Rgb : PixelLayout.Gray, first.SampleType)
            : throw new BrokenVideoException($"changes its size from {first.SizeText} to {picture.SizeText}");
    }

    public override void Skip()
    {
    }

    public override void Dispose()
    {
    }

    private static Picture ReadOne(string path)
    {
        using var source = PictureSource.Open(path);
        return source.Count == 1
            ? source.Read(0).Picture
            : throw new InvalidDataException($"Cannot read '{path}' as one frame of a sequence, since it has {source.Count}.");
    }
}
