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

    /// <summary>The extensions by which pictures are picked out of a folder.</summary>
    internal static readonly string[] ReadableExtensions = [.. Extensions, ".jfif", ".gif", ".pbm"];

    /// <summary>
    /// Reads a PNG, JPEG, BMP, TIFF, WebP, GIF, Netpbm, PFM or NumPy picture, whatever its extension, and turns it upright by its EXIF
    /// orientation. It keeps its depth, and is grey or in RGB order, with alpha if the file has it. Of several frames, the first is read.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The content is not a picture, is damaged or cut off, or is past the limit on size.
    /// </exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static Picture Read(string path) => InputFile.Read(path, Parse);

    /// <summary>Reads a picture from the current position of a stream, which stays open.</summary>
    /// <inheritdoc cref="Read(string)"/>
    public static Picture Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return InputFile.Read(stream, "the picture", Parse);
    }

    /// <summary>Reads a picture from the bytes of a file, such as a screenshot from a browser driver.</summary>
    /// <inheritdoc cref="Read(string)"/>
    public static unsafe Picture Read(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            using Stream stream = bytes.IsEmpty ? Stream.Null : new UnmanagedMemoryStream(start, bytes.Length);
            return Read(stream);
        }
    }

    /// <summary>
    /// Writes a picture in the format of the path's extension: .png, .jpg, .bmp, .webp (lossless), .tif, .pgm, .ppm, .pnm, .pam, .pfm
    /// or .npy. Depth and alpha are kept as far as the format allows. The file appears whole or not at all.
    /// </summary>
    /// <exception cref="ArgumentException">The extension is unknown, or the picture is too large for the format.</exception>
    /// <exception cref="IOException">The file cannot be written. An older file of that name is unharmed.</exception>
    public static void Write(string path, Picture picture)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(picture);
        string extension = FilePaths.RequireExtension(path, Extensions);
        int longestSide = extension switch { ".jpg" or ".jpeg" => 65500, ".webp" => 16383, _ => Picture.MaxSide };
        if (Math.Max(picture.Width, picture.Height) > longestSide)
        {
            throw new ArgumentException(
                $"Cannot write '{path}'. The format ends at {longestSide} pixels a side: use .png for {picture.SizeText}.");
        }

        AtomicFile.Write(path, stream => Write(stream, picture, extension));
    }

    /// <summary>Writes the format of an extension, such as ".png", to a stream.</summary>
    internal static void Write(Stream stream, Picture picture, string extension)
    {
        PixelLayout layout = StoredPicture.LayoutOf(picture), opaque = StoredPicture.LayoutOf(picture, alpha: false);
        SampleType integer = picture.SampleType == SampleType.UInt8 ? SampleType.UInt8 : SampleType.UInt16;
        switch (extension)
        {
            case ".png": Codecs.Encode(stream, As(layout, integer), PictureFormat.Png); break;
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

    internal static Picture Parse(Stream stream)
    {
        ReadOnlySpan<byte> start = stream.Peek(Signatures.Length);
        return Signatures.Detect(start) switch
        {
            null => throw Signatures.NotAPicture(start),
            PictureFormat.Netpbm => Netpbm.Read(stream),
            PictureFormat.Pfm => Pfm.Read(stream),
            PictureFormat.Npy => NpyPicture.Read(stream),
            PictureFormat format => Codecs.Decode(ReadToEnd(stream), format),
        };
    }

    private static byte[] ReadToEnd(Stream stream)
    {
        byte[] bytes = stream.Remaining() <= Array.MaxLength
            ? GC.AllocateUninitializedArray<byte>((int)stream.Remaining())
            : throw new InvalidDataException("It is larger than 2 GB, which only Netpbm, PFM and .npy may be. Convert it to one of them.");
        stream.ReadExactly(bytes);
        return bytes;
    }
}
