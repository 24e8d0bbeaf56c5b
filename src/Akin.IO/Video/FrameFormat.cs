using Akin.Imaging;

namespace Akin.IO;

/// <summary>How the samples of an uncompressed frame lie and what they mean: planes of luma and chroma, or packed RGB.</summary>
/// <param name="Width">The columns of the luma plane.</param>
/// <param name="Height">Its rows.</param>
/// <param name="Bits">Of each sample. Above 8, a sample takes two bytes, the low one first.</param>
internal sealed record FrameFormat(int Width, int Height, int Bits)
{
    public static readonly (double Red, double Blue) Bt601 = (0.299, 0.114);

    /// <summary>The pixels that share a chroma sample, or null if there is no chroma.</summary>
    public (int Across, int Down)? Chroma { get; init; }

    /// <summary>Whether a plane of alpha follows the chroma.</summary>
    public bool HasAlpha { get; init; }

    public bool IsRgb { get; init; }

    /// <summary>Whether black and white are the ends of the range, and not 16 and 235 of 256.</summary>
    public bool IsFullRange { get; init; }

    /// <summary>The shares of red and blue in the luma.</summary>
    public (double Red, double Blue) Weights { get; init; } = Bt601;

    public SampleType SampleType => Bits > 8 ? SampleType.UInt16 : SampleType.UInt8;

    public int ChromaWidth => Chroma is var (across, _) ? (Width + across - 1) / across : 0;

    public long ChromaSamples => Chroma is var (_, down) ? (long)ChromaWidth * ((Height + down - 1) / down) : 0;

    public long Bytes => (((long)Width * Height * (IsRgb ? 3 : HasAlpha ? 2 : 1)) + (2 * ChromaSamples)) * SampleType.Bytes();

    /// <summary>The subsampling that a name such as 420 stands for.</summary>
    public static (int Across, int Down)? ChromaOf(string name) => name switch
    {
        "410" => (4, 4),
        "411" => (4, 1),
        "420" => (2, 2),
        "422" => (2, 1),
        "440" => (1, 2),
        "444" => (1, 1),
        _ => null,
    };

    public FrameFormat RequireSize() => Math.Max(Width, Height) <= Picture.MaxSide && (long)Width * Height <= Picture.MaxPixels
        ? this
        : throw new InvalidDataException(
            $"Its frames are {Width} x {Height}, past the limit of {Picture.MaxPixels} pixels. Scale it down.");
}
