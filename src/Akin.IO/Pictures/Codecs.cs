using System.Buffers;
using System.Runtime.InteropServices;
using Akin.Imaging;
using Sdcb.SimdCodecs.Abstractions;
using Sdcb.SimdCodecs.Bmp;
using Sdcb.SimdCodecs.Gif;
using Sdcb.SimdCodecs.Jpeg;
using Sdcb.SimdCodecs.Png;
using Sdcb.SimdCodecs.Tiff;
using Sdcb.SimdCodecs.Webp;

namespace Akin.IO;

/// <summary>The formats that Sdcb.SimdCodecs reads and writes. No other class knows that library.</summary>
internal static class Codecs
{
    // Each codec is named only inside a function of its own, so a run loads just the assemblies that its files need.
    private static readonly Dictionary<PictureFormat, Func<ImageDecoderRegistration>> Decoders = new()
    {
        [PictureFormat.Png] = () => PngImageDecoder.Registration,
        [PictureFormat.Jpeg] = () => JpegImageDecoder.Registration,
        [PictureFormat.Bmp] = () => BmpImageDecoder.Registration,
        [PictureFormat.Tiff] = () => TiffImageDecoder.Registration,
        [PictureFormat.WebP] = () => WebpImageDecoder.Registration,
        [PictureFormat.Gif] = () => GifImageDecoder.Registration,
    };

    public static Picture Decode(ReadOnlySpan<byte> file, PictureFormat format)
    {
        ImageDecoderRegistration decoder = Decoders[format]();
        var upright = new DecodeOptions { ApplyOrientation = true };
        if (decoder.TryReadInfo(file, out ImageInfo info))
        {
            StoredPicture.RequireSize(info.Width, info.Height);
        }

        try
        {
            using IDecodedImage image = decoder.Decode!(file, upright, default);
            Picture picture = Picture.Allocate(image.Width, image.Height, StoredPicture.LayoutOf(image.Channels), (SampleType)image.SampleFormat);
            image.Pixels.CopyTo(Bytes(picture));
            return picture;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InvalidDataException($"It is damaged: {error.Message}", error);
        }
    }

    /// <summary>Encodes a picture that has a stored layout and a depth that the format holds.</summary>
    public static void Encode(Stream stream, Picture picture, PictureFormat format)
    {
        (ImageEncoderRegistration encoder, EncodeOptions? options) = format switch
        {
            PictureFormat.Png => Png(),
            PictureFormat.Jpeg => Jpeg(),
            PictureFormat.Bmp => Bmp(),
            PictureFormat.WebP => WebP(),
            _ => Tiff(),
        };
        var output = new ArrayBufferWriter<byte>();
        using IImageEncoderSession session = encoder.Create(output, options);
        PixelFormat pixels = PixelFormat.ForChannels(picture.Channels, (SampleFormat)picture.SampleType);
        IImageFrameEncoder frame = session.AddFrame(picture.Width, picture.Height, pixels);
        for (int y = 0; y < picture.Height; y++)
        {
            frame.WriteRows(picture.RowBytes(y), rowCount: 1, stride: picture.RowBytes(y).Length);
        }

        session.Commit();
        stream.Write(output.WrittenSpan);

        static (ImageEncoderRegistration, EncodeOptions?) Png() => (PngImageEncoder.Registration, null);
        static (ImageEncoderRegistration, EncodeOptions?) Bmp() => (BmpImageEncoder.Registration, null);
        static (ImageEncoderRegistration, EncodeOptions?) Tiff() => (TiffImageEncoder.Registration, null);
        static (ImageEncoderRegistration, EncodeOptions?) WebP() => (WebpImageEncoder.Registration, new WebpLosslessEncodeOptions { Exact = true });

        // Full chroma keeps the thin coloured lines of a drawing sharp.
        static (ImageEncoderRegistration, EncodeOptions?) Jpeg() =>
            (JpegImageEncoder.Registration, new JpegEncodeOptions { Quality = 92, Subsampling = JpegSubsampling.Chroma444 });
    }

    private static Span<byte> Bytes(Picture fresh) =>
        MemoryMarshal.CreateSpan(ref fresh.RowBytes(0)[0], checked(fresh.RowBytes(0).Length * fresh.Height));
}
