using Akin.Imaging;

namespace Akin.IO;

/// <summary>The pages of a TIFF. Later ones that are marked as smaller copies or masks of another are not counted.</summary>
internal sealed class TiffDecoder : FrameDecoder
{
    private const int SmallerCopyOrMask = 1 | 4, Palette = 3, Inks = 5, Floats = 3;

    private readonly byte[] file;
    private readonly List<(int Number, long At)> pages = [];
    private Codecs.Frames? frames;

    public TiffDecoder(byte[] file)
    {
        this.file = file;
        var seen = new HashSet<long>();
        long at = TiffDirectory.FirstOf(file), entries = 0;
        try
        {
            // Directories do not overlap, so their entries fit in the file. A loop ends where it closes.
            while (seen.Add(at) && seen.Count <= MaxFrames + 1 && entries * 12 <= file.Length)
            {
                var page = new TiffDirectory(file, at);
                if (pages.Count == 0 || (page.Get(TiffTag.SubfileType) & SmallerCopyOrMask) == 0)
                {
                    pages.Add((seen.Count - 1, at));
                }

                if ((at = page.Next) == 0)
                {
                    break;
                }

                entries += page.Entries;
            }
        }
        catch (InvalidDataException)
        {
            pages.Add((seen.Count - 1, at));
        }
    }

    public override int Count => pages.Count;

    public override StoredFrame Decode(int index)
    {
        (int number, long at) = pages[index];
        var tiff = new TiffDirectory(file, at);
        TiffIntegrity.Check(tiff);
        long photometric = tiff.Get(TiffTag.Photometric, 1), bits = tiff.Get(TiffTag.BitsPerSample, 1);
        long channels = tiff.Get(TiffTag.SamplesPerPixel, 1);
        long extras = channels - photometric switch { 0 or 1 or Palette or 4 => 1, Inks => 4, _ => 3 };

        // OpenCV does not declare its alpha. Two channels of floats are rather a flow.
        bool isUndeclaredAlpha = tiff.Count(TiffTag.ExtraSamples) == 0 && (channels > 2 || tiff.Get(TiffTag.SampleFormat) != Floats);
        bool hasData = extras > 1 || (extras == 1 && !isUndeclaredAlpha && tiff.Get(TiffTag.ExtraSamples) is not (1 or 2));
        Picture picture;
        if (hasData || NumericTiff.HoldsNumbers(tiff))
        {
            picture = channels <= (hasData && photometric < 2 ? 3 : 4) && photometric <= 2
                ? Orientation.Upright(NumericTiff.Read(tiff, number), (int)tiff.Get(TiffTag.Orientation, 1))
                : throw TooManyChannels(channels);

            // A fourth channel that is white everywhere is padding.
            picture = hasData && channels == 4 && !StoredPicture.IsOpaque(picture) ? throw TooManyChannels(channels) : picture;
        }
        else
        {
            WidenPalette(tiff);
            picture = number == 0
                ? Codecs.Decode(file, PictureFormat.Tiff)
                : (frames ??= new Codecs.Frames(file, PictureFormat.Tiff)).Decode(number);
        }

        return new StoredFrame(picture)
        {
            Profile = ColorProfile.OfIcc(tiff.Bytes(TiffTag.IccProfile)),
            StoredWhite = photometric == 1 && bits < 8 ? (1 << (int)bits) - 1 : null,
            HasTwoDataChannels = hasData && channels == 2,
        };
    }

    public override void Dispose()
    {
        frames?.Dispose();
        base.Dispose();
    }

    private static InvalidDataException TooManyChannels(long channels) => new(
        $"It is a TIFF of {channels} channels with extra samples that are neither colour nor alpha, and they would be lost. "
        + "Save it without them, or each channel as a picture of its own.");

    /// <summary>A palette runs to 65535, but some writers stop at 255, which would be black. This mends our copy of the file.</summary>
    private static void WidenPalette(TiffDirectory tiff)
    {
        Span<byte> palette = tiff.Bytes(TiffTag.ColorMap).Span;
        int high = tiff.BigEndian ? 0 : 1;
        for (int i = high; i < palette.Length; i += 2)
        {
            if (palette[i] != 0)
            {
                return;
            }
        }

        for (int i = 0; i + 1 < palette.Length; i += 2)
        {
            palette[i + high] = palette[i + 1 - high];
        }
    }
}
