using Akin.Imaging;

namespace Akin.IO;

/// <summary>The header of a PBM, PGM, PPM or PAM picture. The kind is the digit after the P.</summary>
internal sealed record NetpbmHeader(char Kind, int Width, int Height, PixelLayout Layout, int White, string? TupleType)
{
    public bool IsBitmap => Kind is '1' or '4';

    public bool IsPlain => Kind <= '3';

    public SampleType SampleType => White > byte.MaxValue ? SampleType.UInt16 : SampleType.UInt8;

    /// <summary>The length of raw samples, and the least that plain ones take.</summary>
    public long RasterBytes =>
        Height * (Kind == '4' ? (Width + 7L) / 8 : (long)Width * Layout.Channels() * (IsPlain ? 1 : SampleType.Bytes()));

    /// <summary>Whether a PAM names its channels, and the last is not alpha.</summary>
    public bool DeniesAlpha => TupleType?.EndsWith("ALPHA", StringComparison.OrdinalIgnoreCase) == false && TupleType != "RGBA";

    /// <summary>Reads up to the samples, and checks that they are there.</summary>
    public static NetpbmHeader Read(Stream stream)
    {
        var text = new NetpbmText(stream);
        char kind = text.Word() is ['P', char digit] ? digit : throw NetpbmText.Damaged();
        (long width, long height, long channels, long white, string? tuple) = kind == '7'
            ? ReadPam(text)
            : (text.Integer(), text.Integer(), kind is '3' or '6' ? 3 : 1, kind is '1' or '4' ? 1 : text.Integer(), null);
        StoredPicture.RequireSize(width, height);
        if (white is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"Its greatest value is given as {white}, and Netpbm allows 1 to 65535.");
        }

        PixelLayout layout = StoredPicture.LayoutOf(int.CreateSaturating(channels));
        var header = new NetpbmHeader(kind, (int)width, (int)height, layout, (int)white, tuple);
        if (channels == 4 && header.DeniesAlpha)
        {
            throw new InvalidDataException($"It is a PAM of {tuple}, whose fourth channel is not alpha. Convert it to RGB.");
        }

        text.StartRaster(header.RasterBytes);
        return header;
    }

    private static (long Width, long Height, long Channels, long White, string? TupleType) ReadPam(NetpbmText text)
    {
        (long width, long height, long channels, long white, string? tuple) = (0, 0, 0, 0, null);
        while (true)
        {
            switch (text.Word())
            {
                case "WIDTH": width = text.Integer(); break;
                case "HEIGHT": height = text.Integer(); break;
                case "DEPTH": channels = text.Integer(); break;
                case "MAXVAL": white = text.Integer(); break;
                case "TUPLTYPE" when !text.EndedLine: tuple = text.Word().ToString(); break;
                case "ENDHDR": return (width, height, channels, white, tuple);
            }
        }
    }
}

/// <summary>The pictures of a Netpbm file. Raw ones may follow each other without a gap, as video tools write them.</summary>
internal sealed class NetpbmDecoder : FrameDecoder
{
    private readonly Stream stream;
    private readonly List<long> starts = [];

    public NetpbmDecoder(Stream stream)
    {
        this.stream = stream;
        try
        {
            while (starts.Count <= MaxFrames && Signatures.Detect(stream.Peek(3)) == PictureFormat.Netpbm)
            {
                starts.Add(stream.Position);
                NetpbmHeader header = NetpbmHeader.Read(stream);
                stream.Position = header.IsPlain ? stream.Length : stream.Position + header.RasterBytes;
            }
        }
        catch (InvalidDataException)
        {
            // The last one fails again when it is decoded.
        }
    }

    public override int Count => starts.Count;

    public override StoredFrame Decode(int index)
    {
        stream.Position = starts[index];
        NetpbmHeader header = NetpbmHeader.Read(stream);
        return new StoredFrame(Netpbm.Read(stream, header))
        {
            StoredWhite = header.White,
            HasTwoDataChannels = header is { Layout: PixelLayout.GrayAlpha, DeniesAlpha: true },
        };
    }
}
