using System.Buffers;
using System.Runtime.InteropServices;
using Akin.Imaging;
using Sdcb.SimdCodecs.Abstractions;
using Sdcb.SimdCodecs.Bmp;
using Sdcb.SimdCodecs.Gif;
using Sdcb.SimdCodecs.Jpeg;
using Sdcb.SimdCodecs.Tiff;
using Sdcb.SimdCodecs.Webp;

namespace Akin.IO;

/// <summary>The formats that Sdcb.SimdCodecs reads and writes. No other class knows that library.</summary>
internal static class Codecs
{
    private static readonly DecodeOptions Upright = new() { ApplyOrientation = true };

    /// <summary>Decodes the first picture of a file that has passed its checks, and turns it upright.</summary>
    public static Picture Decode(ReadOnlySpan<byte> file, PictureFormat format, bool gray = false)
    {
        ImageDecoderRegistration decoder = DecoderOf(format)();
        Picture? picture = InfoOf(file, format) is { } info ? Allocate(info, gray) : null;
        return Guard(format, file, file =>
        {
            if (picture is { SampleType: not SampleType.Float32 }
                && decoder.TryDecodeInto!(file, Bytes(picture), picture.RowBytes(0).Length, FormatOf(picture), Upright, default))
            {
                return picture;
            }

            // Floats cannot be decoded in place, and only this entry point tells why a file fails.
            using IDecodedImage image = decoder.Decode!(file, Upright, default);
            return Copy(image, picture);
        });
    }

    /// <summary>The upright size, the channels and the number of frames, or null if the header is damaged.</summary>
    public static (Box Bounds, int Channels, int Frames)? HeaderOf(ReadOnlySpan<byte> file, PictureFormat format) =>
        InfoOf(file, format) is { } info && Upright.GetOutputSize(info) is var (width, height)
            ? (new Box(0, 0, width, height), info.Channels, info.FrameCount)
            : null;

    public static ColorProfile? ProfileOf(ReadOnlySpan<byte> file, PictureFormat format) => Guard(format, file, file =>
        DecoderOf(format)().TryReadMetadata!(file, out ImageMetadata? metadata) ? ColorProfile.OfIcc(metadata.Icc) : null);

    /// <summary>The samples of a TIFF page, unpacked and interleaved, in the machine's byte order.</summary>
    public static byte[] TiffSamples(byte[] file, int page) =>
        Guard(PictureFormat.Tiff, file, file => TiffReader.ReadPage(file, page).Pixels);

    /// <summary>Encodes a picture that has a stored layout and a depth that the format holds.</summary>
    public static void Encode(Stream stream, Picture picture, PictureFormat format)
    {
        (ImageEncoderRegistration encoder, EncodeOptions? options) = format switch
        {
            PictureFormat.Jpeg => Jpeg(),
            PictureFormat.Bmp => Bmp(),
            PictureFormat.WebP => WebP(),
            _ => Tiff(),
        };
        var output = new ArrayBufferWriter<byte>();
        using IImageEncoderSession session = encoder.Create(output, options);
        IImageFrameEncoder frame = session.AddFrame(picture.Width, picture.Height, FormatOf(picture));
        for (int y = 0; y < picture.Height; y++)
        {
            frame.WriteRows(picture.RowBytes(y), rowCount: 1, stride: picture.RowBytes(y).Length);
        }

        session.Commit();
        stream.Write(output.WrittenSpan);

        static (ImageEncoderRegistration, EncodeOptions?) Bmp() => (BmpImageEncoder.Registration, null);
        static (ImageEncoderRegistration, EncodeOptions?) Tiff() => (TiffImageEncoder.Registration, null);
        static (ImageEncoderRegistration, EncodeOptions?) WebP() =>
            (WebpImageEncoder.Registration, new WebpLosslessEncodeOptions { Exact = true });

        // Full chroma keeps the thin coloured lines of a drawing sharp.
        static (ImageEncoderRegistration, EncodeOptions?) Jpeg() =>
            (JpegImageEncoder.Registration, new JpegEncodeOptions { Quality = 92, Subsampling = JpegSubsampling.Chroma444 });
    }

    // Each codec is named only inside a function of its own, so a run loads just the assemblies that its files need.
    private static Func<ImageDecoderRegistration> DecoderOf(PictureFormat format) => format switch
    {
        PictureFormat.Jpeg => () => JpegImageDecoder.Registration,
        PictureFormat.Bmp => () => BmpImageDecoder.Registration,
        PictureFormat.Tiff => () => TiffImageDecoder.Registration,
        PictureFormat.WebP => () => WebpImageDecoder.Registration,
        _ => () => GifImageDecoder.Registration,
    };

    private static ImageInfo? InfoOf(ReadOnlySpan<byte> file, PictureFormat format) =>
        Guard(format, file, file => DecoderOf(format)().TryReadInfo(file, out ImageInfo header) ? header : (ImageInfo?)null);

    private static Picture Copy(IDecodedImage image, Picture? prepared)
    {
        Picture picture = prepared?.SampleType == SampleType.Float32
            ? prepared
            : Allocate(image.Width, image.Height, image.Channels, image.SampleFormat);
        image.Pixels.CopyTo(Bytes(picture));
        return picture;
    }

    private static Picture Allocate(ImageInfo info, bool gray)
    {
        (int width, int height) = Upright.GetOutputSize(info);
        return Allocate(width, height, gray && info.Channels == 3 ? 1 : info.Channels, info.SampleFormat);
    }

    private static Picture Allocate(int width, int height, int channels, SampleFormat format)
    {
        StoredPicture.RequireSize(width, height);
        SampleType type =
            format switch { SampleFormat.UInt8 => SampleType.UInt8, SampleFormat.UInt16 => SampleType.UInt16, _ => SampleType.Float32 };
        return (long)width * height * channels * type.Bytes() <= Array.MaxLength
            ? Picture.Allocate(width, height, StoredPicture.LayoutOf(channels), type)
            : throw new InvalidDataException("Its pixels take over 2 GB, which only PNG, Netpbm, PFM and .npy may. Convert it to one.");
    }

    private static Span<byte> Bytes(Picture fresh) =>
        MemoryMarshal.CreateSpan(ref fresh.RowBytes(0)[0], fresh.RowBytes(0).Length * fresh.Height);

    private static PixelFormat FormatOf(Picture picture) =>
        PixelFormat.ForChannels(picture.Channels, picture.SampleType == SampleType.UInt8 ? SampleFormat.UInt8 : SampleFormat.UInt16);

    /// <summary>Whatever a decoder throws on a strange file becomes our own error.</summary>
    private static T Guard<T>(PictureFormat format, ReadOnlySpan<byte> file, Func<ReadOnlySpan<byte>, T> decode)
    {
        try
        {
            return decode(file);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            string name = format.ToString().ToUpperInvariant();
            string reason = error is InvalidDataException or NotSupportedException ? $": {error.Message.TrimEnd('.')}" : "";
            throw new InvalidDataException($"It is a damaged or unusual {name}{reason}. Copy it again, or save it as PNG or .npy.", error);
        }
    }

    /// <summary>The later frames of an animation, or pages of a TIFF.</summary>
    public sealed class Frames(ReadOnlyMemory<byte> file, PictureFormat format) : IDisposable
    {
        private readonly IImageFrameReader? reader =
            Guard(format, default, _ => DecoderOf(format)().TryOpenFrames!(file, out IImageFrameReader? opened) ? opened : null);

        public double? Seconds(int index) => InfoOf(index)?.Duration?.TotalSeconds;

        public Picture Decode(int index)
        {
            Picture? picture = InfoOf(index) is { } frame ? Allocate(frame.Info, gray: false) : null;
            return Guard(format, default, _ =>
            {
                if (picture is { SampleType: not SampleType.Float32 }
                    && reader!.TryDecodeFrameInto(index, Bytes(picture), picture.RowBytes(0).Length, FormatOf(picture), Upright, default))
                {
                    return picture;
                }

                using IDecodedImage image =
                    picture is not null && reader!.TryDecodeFrame(index, out IDecodedImage? decoded, Upright, default)
                        ? decoded
                        : throw new InvalidDataException("it cannot be decoded");
                return Copy(image, picture);
            });
        }

        public void Dispose() => reader?.Dispose();

        private ImageFrameInfo? InfoOf(int index) => Guard(format, default, _ =>
            index < reader?.FrameCount && reader.TryGetFrameInfo(index, out ImageFrameInfo frame) ? frame : (ImageFrameInfo?)null);
    }
}
