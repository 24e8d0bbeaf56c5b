using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Reads and writes picture files.</summary>
public static class PictureFile
{
    /// <summary>The extensions that <see cref="Write(string, Picture)"/> knows.</summary>
    internal static readonly string[] Extensions =
        [".png", ".jpg", ".jpeg", ".bmp", ".webp", ".tif", ".tiff", ".pgm", ".ppm", ".pnm", ".pam", ".pfm", ".npy"];

    /// <summary>The extensions whose formats keep floats as they are.</summary>
    internal static readonly string[] FloatExtensions = [".pfm", ".npy", ".tif", ".tiff"];

    /// <summary>
    /// The extensions by which pictures are picked out of a folder. Those of the last line cannot be read, but must not pass unseen.
    /// </summary>
    internal static readonly string[] ReadableExtensions =
    [
        .. Extensions, ".apng", ".jpe", ".jfif", ".jfi", ".jif", ".pjpeg", ".pjp", ".mpo", ".dib", ".gif", ".pbm", ".btf", ".tf8",
        ".avif", ".heic", ".heif", ".hif", ".jxl", ".jp2", ".j2k", ".jxr", ".qoi", ".tga", ".exr", ".dds", ".ico", ".pcx", ".psd",
    ];

    /// <summary>
    /// Reads a PNG, JPEG, BMP, TIFF, WebP, GIF, Netpbm, PFM or NumPy picture, whatever its extension, and turns it upright by its EXIF
    /// orientation. It keeps its depth, and is grey or in RGB order, with alpha if the file has it. Of several frames, the first is read.
    /// The samples are those of the file: <see cref="ReadTogether"/> applies colour profiles.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The content is not a picture, is damaged or cut off, or is past the limit on size.
    /// </exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static Picture Read(string path) => PictureSource.ReadFirst(path, null).Picture;

    /// <summary>Reads a picture, and warns if the file has more frames, or if the picture is wholly transparent.</summary>
    /// <inheritdoc cref="Read(string)"/>
    public static Picture Read(string path, Action<string>? warn) => PictureSource.ReadFirst(path, warn).Picture;

    /// <summary>Reads a picture from the current position of a stream, which stays open.</summary>
    /// <inheritdoc cref="Read(string)"/>
    public static Picture Read(Stream stream) => Read(stream, null);

    /// <inheritdoc cref="Read(string, Action{string})"/>
    public static Picture Read(Stream stream, Action<string>? warn)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var source = PictureSource.Open(stream);
        return source.ReadFirst(warn).Picture;
    }

    /// <summary>Reads a picture from the bytes of a file, such as a screenshot from a browser driver.</summary>
    /// <inheritdoc cref="Read(string)"/>
    public static Picture Read(ReadOnlySpan<byte> bytes) => InputFile.Over(bytes, Read);

    /// <summary>Reads every frame of an animation as a viewer shows it, every page of a TIFF, or every view of an MPO file.</summary>
    /// <remarks>The file is opened when the first is asked for, and each is decoded in its turn.</remarks>
    /// <inheritdoc cref="Read(string)"/>
    public static IEnumerable<Picture> ReadFrames(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Frames();

        IEnumerable<Picture> Frames()
        {
            using var source = PictureSource.Open(path);
            Picture first = source.Read(0).Picture;
            source.RequireAllFrames(first);
            yield return first;
            for (int index = 1; index < source.Count; index++)
            {
                yield return source.Read(index).Picture;
            }
        }
    }

    /// <summary>
    /// Reads pictures that will be matched, such as a scene and its templates, side by side. If their colour profiles differ, they
    /// come in one colour space.
    /// </summary>
    /// <param name="paths">The files.</param>
    /// <param name="warn">Hears of frames left out, wholly clear pictures, floats far above white, and profiles not applied.</param>
    /// <param name="cancellationToken">Stops between files.</param>
    /// <inheritdoc cref="Read(string)" path="/exception"/>
    public static IReadOnlyList<Picture> ReadTogether(
        IEnumerable<string> paths, Action<string>? warn = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return PictureSet.Read([.. paths], warn ?? (_ => { }), new Work(Environment.ProcessorCount, cancellationToken));
    }

    /// <summary>
    /// Compares two files as the command does: in one colour space, and frame by frame up to the first that differs.
    /// Files with the same bytes are checked, but not decoded.
    /// </summary>
    /// <inheritdoc cref="Read(string)" path="/exception"/>
    /// <inheritdoc cref="PictureComparer.Compare" path="/exception"/>
    public static CompareResult Compare(
        string expectedPath, string actualPath, CompareOptions? options = null, CancellationToken cancellationToken = default) =>
        FileComparison.Compare(expectedPath, actualPath, options ?? new CompareOptions(), null, cancellationToken).Result;

    /// <summary>
    /// Writes a picture in the format of the path's extension: .png, .jpg, .bmp, .webp (lossless), .tif, .pgm, .ppm, .pnm, .pam, .pfm
    /// or .npy. Depth and alpha are kept as far as the format allows. The file appears whole or not at all.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The extension is unknown, the picture is too large for the format, or a format of integers is given floats far outside 0 to 1.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written. An older file of that name is unharmed.</exception>
    public static void Write(string path, Picture picture)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(picture);
        string extension = FilePaths.RequireExtension(path, Extensions);
        RequireFit(picture, extension, $"'{path}'");
        AtomicFile.Write(path, stream => Encode(stream, picture, extension));
    }

    /// <summary>
    /// Writes a picture at the current position of a stream, which stays open and need not seek. The format is named by one of the
    /// extensions of <see cref="Write(string, Picture)"/>, with or without its point: ".png" or "png".
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The format is unknown, the picture does not fit it, or the stream cannot be written.
    /// </exception>
    public static void Write(Stream stream, Picture picture, string format)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(picture);
        ArgumentNullException.ThrowIfNull(format);
        string extension = (format.StartsWith('.') ? format : "." + format).ToLowerInvariant();
        if (!Extensions.Contains(extension))
        {
            throw new ArgumentException($"There is no picture format '{format}'. Use one of {string.Join(", ", Extensions)}.");
        }

        RequireFit(picture, extension, extension);
        Encode(stream.CanWrite ? stream : throw new ArgumentException("The stream is closed, or only for reading."), picture, extension);
    }

    private static void RequireFit(Picture picture, string extension, string what)
    {
        int longestSide = extension switch { ".jpg" or ".jpeg" => 65500, ".webp" => 16383, _ => Picture.MaxSide };
        if (Math.Max(picture.Width, picture.Height) > longestSide)
        {
            throw new ArgumentException(
                $"Cannot write {what}. The format ends at {longestSide} pixels a side: use .png for {picture.SizeText}.");
        }

        if (picture.SampleType == SampleType.Float32 && !FloatExtensions.Contains(extension))
        {
            RequireLight(what, picture);
        }
    }

    /// <summary>Writes without the checks, so floats are clipped to what the format holds.</summary>
    internal static void Encode(Stream stream, Picture picture, string extension)
    {
        PixelLayout layout = StoredPicture.LayoutOf(picture), opaque = StoredPicture.LayoutOf(picture, alpha: false);
        SampleType integer = picture.SampleType == SampleType.UInt8 ? SampleType.UInt8 : SampleType.UInt16;
        switch (extension)
        {
            case ".png": PngEncoder.Write(stream, picture, layout, integer, Work.AllCores); break;
            case ".jpg" or ".jpeg": Codecs.Encode(stream, As(opaque, SampleType.UInt8), PictureFormat.Jpeg); break;
            case ".bmp": Codecs.Encode(stream, As(layout, SampleType.UInt8), PictureFormat.Bmp); break;
            case ".webp": Codecs.Encode(stream, As(layout, SampleType.UInt8), PictureFormat.WebP); break;
            case ".tif" or ".tiff" when picture.SampleType == SampleType.Float32:
                NumericTiff.Write(stream, As(layout, SampleType.Float32));
                break;
            case ".tif" or ".tiff": Codecs.Encode(stream, As(layout, integer), PictureFormat.Tiff); break;
            case ".pgm": Netpbm.Write(stream, As(PixelLayout.Gray, integer), pam: false); break;
            case ".ppm": Netpbm.Write(stream, As(PixelLayout.Rgb, integer), pam: false); break;
            case ".pnm": Netpbm.Write(stream, As(opaque, integer), pam: false); break;
            case ".pam": Netpbm.Write(stream, As(layout, integer), pam: true); break;
            case ".pfm": Pfm.Write(stream, picture); break;
            case ".npy": NpyPicture.Write(stream, picture); break;
            default: throw new ArgumentException($"No picture format has the extension '{extension}'.");
        }

        Picture As(PixelLayout stored, SampleType type) => StoredPicture.Convert(picture, stored, type);
    }

    /// <summary>Floats are light from 0 to 1, which ringing may overshoot. Anything further out is a map of values.</summary>
    private static void RequireLight(string what, Picture picture)
    {
        for (int y = 0; y < picture.Height; y++)
        {
            ReadOnlySpan<float> row = picture.Row<float>(y);
            for (int i = 0; i < row.Length; i++)
            {
                if (row[i] is not (>= -1 and <= 2) && (i % 4 < 3 || picture.HasAlpha || picture.Channels < 4))
                {
                    throw new ArgumentException(FormattableString.Invariant(
                        $"Cannot write {what}. Its format holds floats from 0 to 1, and the picture has {row[i]:G5}. ")
                        + "Use FieldFile.WriteDisparity for a disparity map, or keep the values in .pfm, .npy or .tif.");
                }
            }
        }
    }
}
