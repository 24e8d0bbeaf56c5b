using System.Numerics;
using System.Text;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>PBM, PGM, PPM (plain and raw) and PAM. Raw samples go from the file straight into the picture.</summary>
internal static class Netpbm
{
    public static Picture Read(Stream stream)
    {
        var text = new NetpbmText(stream);
        char kind = text.Word() is ['P', char digit] ? digit : throw NetpbmText.Damaged();
        bool bitmap = kind is '1' or '4', plain = kind <= '3';
        (long width, long height, long channels, long white) = kind == '7'
            ? ReadPamHeader(text)
            : (text.Integer(), text.Integer(), kind is '3' or '6' ? 3 : 1, bitmap ? 1 : text.Integer());
        StoredPicture.RequireSize(width, height);
        if (white is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"Its greatest value is given as {white}, and Netpbm allows 1 to 65535.");
        }

        PixelLayout layout = StoredPicture.LayoutOf(int.CreateSaturating(channels));
        SampleType type = white > byte.MaxValue ? SampleType.UInt16 : SampleType.UInt8;
        text.StartRaster(height * (kind == '4' ? (width + 7) / 8 : width * channels * (plain ? 1 : type.Bytes())));

        Picture picture = Picture.Allocate((int)width, (int)height, layout, type);
        if (bitmap)
        {
            ReadBits(stream, plain ? text : null, picture);
        }
        else if (type == SampleType.UInt8)
        {
            ReadSamples<byte>(stream, plain ? text : null, picture, (int)white);
        }
        else
        {
            ReadSamples<ushort>(stream, plain ? text : null, picture, (int)white);
        }

        return picture;
    }

    /// <summary>Writes a raw PGM or PPM, or a PAM where there is alpha. The picture has a stored layout and integer samples.</summary>
    public static void Write(Stream stream, Picture picture, bool pam)
    {
        int white = picture.SampleType.FullScale();
        string tuple = (picture.IsColor ? "RGB" : "GRAYSCALE") + (picture.HasAlpha ? "_ALPHA" : "");
        stream.Write(Encoding.ASCII.GetBytes(pam
            ? $"P7\nWIDTH {picture.Width}\nHEIGHT {picture.Height}\nDEPTH {picture.Channels}\nMAXVAL {white}\nTUPLTYPE {tuple}\nENDHDR\n"
            : $"P{(picture.IsColor ? 6 : 5)}\n{picture.Width} {picture.Height}\n{white}\n"));
        var row = new byte[picture.RowBytes(0).Length];
        for (int y = 0; y < picture.Height; y++)
        {
            picture.RowBytes(y).CopyTo(row);
            ByteOrder.Convert(row, picture.SampleType.Bytes(), bigEndian: true);
            stream.Write(row);
        }
    }

    private static (long Width, long Height, long Channels, long White) ReadPamHeader(NetpbmText text)
    {
        long width = 0, height = 0, channels = 0, white = 0;
        while (true)
        {
            switch (text.Word())
            {
                case "WIDTH": width = text.Integer(); break;
                case "HEIGHT": height = text.Integer(); break;
                case "DEPTH": channels = text.Integer(); break;
                case "MAXVAL": white = text.Integer(); break;
                case "ENDHDR": return (width, height, channels, white);
            }
        }
    }

    private static void ReadBits(Stream stream, NetpbmText? plain, Picture picture)
    {
        var packed = new byte[plain is null ? (picture.Width + 7) / 8 : 0];
        for (int y = 0; y < picture.Height; y++)
        {
            stream.ReadExactly(packed);
            Span<byte> row = picture.RowBytes(y);
            for (int x = 0; x < row.Length; x++)
            {
                bool black = plain?.Bit() ?? (packed[x / 8] & (0x80 >> (x % 8))) != 0;
                row[x] = black ? byte.MinValue : byte.MaxValue;
            }
        }
    }

    private static void ReadSamples<T>(Stream stream, NetpbmText? plain, Picture picture, int white)
        where T : unmanaged, IBinaryInteger<T>
    {
        long full = picture.SampleType.FullScale();
        var stretched = new T[white == full ? 0 : white + 1];
        for (int i = 0; i < stretched.Length; i++)
        {
            stretched[i] = T.CreateTruncating(((i * full) + (white / 2)) / white);
        }

        for (int y = 0; y < picture.Height; y++)
        {
            Span<T> row = picture.WritableRow<T>(y);
            if (plain is null)
            {
                stream.ReadExactly(picture.RowBytes(y));
                ByteOrder.Convert(picture.RowBytes(y), picture.SampleType.Bytes(), bigEndian: true);
            }
            else
            {
                foreach (ref T sample in row)
                {
                    sample = T.CreateSaturating(plain.Integer());
                }
            }

            for (int i = 0; white != full && i < row.Length; i++)
            {
                row[i] = stretched[Math.Min(white, int.CreateTruncating(row[i]))];
            }
        }
    }
}
