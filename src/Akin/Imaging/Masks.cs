using Akin.Compute;

namespace Akin.Imaging;

/// <summary>The one rule for masks: a pixel counts where its value is at least half of the greatest value.</summary>
internal static class Masks
{
    /// <summary>255 where a mask picture lets a pixel count and 0 elsewhere. Its transparent pixels count as black.</summary>
    public static Plane<byte> FromMask(Picture mask, Work work)
    {
        mask.RequireFinite("mask");
        return Threshold(mask, withLuma: true, work);
    }

    /// <summary>255 where a picture's own alpha lets a pixel count and 0 elsewhere.</summary>
    public static Plane<byte> FromAlpha(Picture picture, Work work) => Threshold(picture, withLuma: false, work);

    private static Plane<byte> Threshold(Picture picture, bool withLuma, Work work)
    {
        using Plane<float> values = Planes.From<float>(picture, Channel.Alpha, work);
        using var luma = new Scratch<float>(picture.Width);
        float greatest = 0;
        for (int y = 0; y < picture.Height; y++)
        {
            Span<float> row = values.RowSpan(y);
            if (withLuma)
            {
                PixelRows.Read(picture, 0, y, Channel.Luma, luma.Span);
            }

            for (int x = 0; x < row.Length; x++)
            {
                row[x] *= withLuma ? luma[x] : 1;
                greatest = row[x] > greatest ? row[x] : greatest;
            }
        }

        var result = new Plane<byte>(picture.Width, picture.Height);
        for (int y = 0; y < picture.Height; y++)
        {
            for (int x = 0; x < picture.Width; x++)
            {
                result[x, y] = greatest > 0 && 2 * values[x, y] >= greatest ? byte.MaxValue : (byte)0;
            }
        }

        return result;
    }
}
