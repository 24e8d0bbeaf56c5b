namespace Akin.IO;

internal enum PictureFormat
{
    Png,
    Jpeg,
    Bmp,
    Tiff,
    WebP,
    Gif,
    Netpbm,
    Pfm,
    Npy,
}

/// <summary>Tells formats apart by their first bytes.</summary>
internal static class Signatures
{
    public const int Length = 16;

    public static PictureFormat? Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => PictureFormat.Png,
        [0xFF, 0xD8, 0xFF, ..] => PictureFormat.Jpeg,
        [(byte)'B', (byte)'M' or (byte)'A', ..] => PictureFormat.Bmp,
        [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => PictureFormat.Tiff,
        [(byte)'P', >= (byte)'1' and <= (byte)'7', <= (byte)' ' or (byte)'#', ..] => PictureFormat.Netpbm,
        [(byte)'P', (byte)'f' or (byte)'F', <= (byte)' ', ..] => PictureFormat.Pfm,
        _ when start.StartsWith("RIFF"u8) && Has(start, 8, "WEBP"u8) => PictureFormat.WebP,
        _ when start.StartsWith("GIF8"u8) => PictureFormat.Gif,
        _ when start.StartsWith(NpyHeader.Magic) => PictureFormat.Npy,
        _ => null,
    };

    /// <summary>Says what a file is instead of a picture, where people often mistake it for one.</summary>
    public static InvalidDataException NotAPicture(ReadOnlySpan<byte> start) => new(
        Has(start, 4, "ftyp"u8) ? "It is a HEIC or AVIF picture, or a video. Convert it to PNG or JPEG."
        : start is [0xFF, 0x0A, ..] || Has(start, 4, "JXL "u8) ? "It is a JPEG XL picture. Convert it to PNG."
        : start.StartsWith("version https://"u8) ? "It is a Git LFS pointer. Fetch the picture with 'git lfs pull'."
        : start.StartsWith("<"u8) ? "It is SVG, HTML or XML text, not pixels. Render it to PNG."
        : start.StartsWith("PK"u8) ? "It is a zip or .npz archive. Take the picture out of it."
        : "It is not a picture in a known format: PNG, JPEG, BMP, TIFF, WebP, GIF, Netpbm, PFM or NumPy .npy.");

    private static bool Has(ReadOnlySpan<byte> start, int at, ReadOnlySpan<byte> text) => start.Length > at && start[at..].StartsWith(text);
}
