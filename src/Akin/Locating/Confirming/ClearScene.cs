using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Confirming;

/// <summary>A scene that is itself partly clear, such as a sheet of icons. Its glyphs show only once it is laid over a ground.</summary>
internal static class ClearScene
{
    /// <summary>The scene over a grey, or null if its alpha has no pattern. Screen grabs leave alpha at 0 or 255 all over.</summary>
    public static Picture? LaidOver(Picture scene, byte ground, Work work)
    {
        if (!scene.HasAlpha || !AlphaVaries(scene))
        {
            return null;
        }

        Channel[] channels = scene.IsColor ? [Channel.Red, Channel.Green, Channel.Blue] : [Channel.Luma];
        var laid = Picture.Allocate(scene.Width, scene.Height, scene.IsColor ? PixelLayout.Rgb : PixelLayout.Gray, SampleType.UInt8);
        work.Bands(scene.Height, 64, (top, bottom) =>
        {
            byte[] alpha = new byte[scene.Width], ink = new byte[scene.Width];
            for (int y = top; y < bottom; y++)
            {
                Span<byte> row = laid.RowBytes(y);
                PixelRows.Read<byte>(scene, 0, y, Channel.Alpha, alpha);
                for (int c = 0; c < channels.Length; c++)
                {
                    PixelRows.Read<byte>(scene, 0, y, channels[c], ink);
                    for (int x = 0; x < ink.Length; x++)
                    {
                        row[(x * channels.Length) + c] = (byte)(((alpha[x] * ink[x]) + ((255 - alpha[x]) * ground) + 127) / 255);
                    }
                }
            }
        });
        return laid;
    }

    private static bool AlphaVaries(Picture scene)
    {
        byte[] alpha = new byte[scene.Width];
        for (int y = 0, first = 0; y < scene.Height; y++)
        {
            PixelRows.Read<byte>(scene, 0, y, Channel.Alpha, alpha);
            first = y == 0 ? alpha[0] : first;
            if (alpha.AsSpan().ContainsAnyExcept((byte)first))
            {
                return true;
            }
        }

        return false;
    }
}
