using System.Runtime.InteropServices;
using System.Text;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Portable float maps. Rows run from the bottom up.</summary>
internal static class Pfm
{
    public static Picture Read(Stream stream)
    {
        var text = new NetpbmText(stream);
        int channels = text.Word() switch { "Pf" => 1, "PF" => 3, _ => throw NetpbmText.Damaged() };
        long width = text.Integer(), height = text.Integer();

        // Only the scale's sign counts: Middlebury's files use its size for display.
        bool bigEndian = text.Real() switch { > 0 => true, < 0 => false, _ => throw NetpbmText.Damaged() };
        StoredPicture.RequireSize(width, height);
        text.StartRaster(width * height * channels * sizeof(float));

        Picture picture = Picture.Allocate((int)width, (int)height, StoredPicture.LayoutOf(channels), SampleType.Float32);
        for (int y = picture.Height - 1; y >= 0; y--)
        {
            stream.ReadExactly(picture.RowBytes(y));
            ByteOrder.Convert(picture.RowBytes(y), sizeof(float), bigEndian);
        }

        return picture;
    }

    /// <summary>Writes a picture. Middlebury marks an unknown disparity as infinity.</summary>
    public static void Write(Stream stream, Picture picture, bool nanAsInfinity = false)
    {
        picture = StoredPicture.Convert(picture, StoredPicture.LayoutOf(picture, alpha: false), SampleType.Float32);
        string scale = BitConverter.IsLittleEndian ? "-1.0" : "1.0";
        stream.Write(Encoding.ASCII.GetBytes($"{(picture.IsColor ? "PF" : "Pf")}\n{picture.Width} {picture.Height}\n{scale}\n"));
        var row = new float[picture.Width * picture.Channels];
        for (int y = picture.Height - 1; y >= 0; y--)
        {
            picture.Row<float>(y).CopyTo(row);
            for (int i = 0; nanAsInfinity && i < row.Length; i++)
            {
                row[i] = float.IsNaN(row[i]) ? float.PositiveInfinity : row[i];
            }

            stream.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }
    }
}
