using System.Numerics;
using System.Text;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>PBM, PGM, PPM (plain and raw) and PAM. Raw samples go from the file straight into the picture.</summary>
internal static class Netpbm
{
    /// <summary>Reads the samples that follow a header.</summary>
    public static Picture Read(Stream stream, NetpbmHeader header)
    {
        NetpbmText? plain = header.IsPlain ? new NetpbmText(stream) : null;
        Picture picture = Picture.Allocate(header.Width, header.Height, header.Layout, header.SampleType);
        if (header.IsBitmap)
        {
            ReadBits(stream, plain, picture);
        }
        else if (header.SampleType == SampleType.UInt8)
        {
            ReadSamples<byte>(stream, plain, picture, header.White);
        }
        else
        {
            ReadSamples<ushort>(stream, plain, picture, header.White);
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
