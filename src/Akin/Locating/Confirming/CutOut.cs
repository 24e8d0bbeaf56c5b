using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Confirming;

/// <summary>
/// A template whose pattern lies in its alpha, such as a white glyph on a clear ground. Its opaque pixels alone would match any white
/// area. What it looks like depends on the ground G that it is laid over: αF + (1 - α) G.
/// </summary>
internal sealed class CutOut : IDisposable
{
    /// <summary>Up to this alpha, a pixel shows only the ground.</summary>
    public const float Clear = 0.04f;

    /// <summary>How many pixels of ground around the ink take part. What lies further off may be anything.</summary>
    private const int Rim = 2;

    private readonly Memo<WindowGrid, Layer> layers = new();
    private readonly SamplePlanes ink, alpha, support;

    private CutOut(TemplateModel model, Plane<float> opacity, Plane<byte> counted)
    {
        (int width, int height, int channels) = (model.Width, model.Height, model.Channels);
        float gain = (float)(255 / model.White);
        float[] inks = new float[width * height * channels], covers = new float[width * height], near = new float[width * height];
        for (int i = 0; i < covers.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, width);
            covers[i] = opacity[x, y];
            for (int c = 0; c < channels; c++)
            {
                inks[(i * channels) + c] = covers[i] * gain * model.Samples[c, x, y];
            }

            Box around = new Box(x - Rim, y - Rim, (2 * Rim) + 1, (2 * Rim) + 1).Intersect(new Box(0, 0, width, height));
            for (int row = around.Y; covers[i] > Clear && counted[x, y] != 0 && row < around.Bottom; row++)
            {
                near.AsSpan((row * width) + around.X, around.Width).Fill(1);
            }
        }

        for (int i = 0; i < near.Length; i++)
        {
            near[i] = counted[i % width, i / width] == 0 ? 0 : near[i];
        }

        Picture Gray(float[] values) => Picture.FromMemory(values, width, height, PixelLayout.Gray);
        var format = new CommonFormat(SampleType.Float32, channels);
        ink = SamplePlanes.Load(Picture.FromMemory(inks, width, height, channels == 1 ? PixelLayout.Gray : PixelLayout.Rgb), format);
        (alpha, Support) = (SamplePlanes.Load(Gray(covers), format with { Channels = 1 }), Gray(near));
        support = SamplePlanes.Load(Support, format with { Channels = 1 });
        float shade = inks.Sum() / channels / covers.Sum();
        (ClearestGround, MayHideInLuma) = (shade > 128 ? byte.MinValue : byte.MaxValue, channels > 1 && shade is > 24 and < 231);
        Silhouettes = [.. new[] { LaidOver(0, inks, covers), LaidOver(255, inks, covers) }.OfType<Picture>()
            .Select(picture => new PreparedTemplate(picture))];
    }

    /// <summary>Black or white, whichever is further from the ink.</summary>
    public byte ClearestGround { get; }

    /// <summary>Whether a ground of another hue can have the ink's luma. None has that of black or white.</summary>
    public bool MayHideInLuma { get; }

    /// <summary>The ink and the ground around it, as a mask.</summary>
    public Picture Support { get; }

    /// <summary>
    /// The template in grey over black and over white, where it shows. Over any even ground, it correlates with one of them.
    /// </summary>
    public PreparedTemplate[] Silhouettes { get; }

    /// <summary>Null unless there is clear ground, and the opaque pixels have no pattern or are few beside the half-clear ones.</summary>
    public static CutOut? Of(Picture template, Picture? mask, TemplateModel model)
    {
        if (model.Mask.IsFull)
        {
            return null;
        }

        using Plane<float> opacity = Planes.From<float>(template, Channel.Alpha, Work.OneThread);
        using Plane<byte> counted = mask is null ? new Plane<byte>(model.Width, model.Height) : Masks.FromMask(mask, Work.OneThread);
        int clear = 0, solid = 0;
        for (int y = 0; y < model.Height; y++)
        {
            counted.RowSpan(y)[..(mask is null ? model.Width : 0)].Fill(byte.MaxValue);
            for (int x = 0; x < model.Width; x++)
            {
                clear += counted[x, y] != 0 && opacity[x, y] <= Clear ? 1 : 0;
                solid += counted[x, y] != 0 && opacity[x, y] >= TemplateLooks.SolidAlpha ? 1 : 0;
            }
        }

        bool hasInk = Extremes.Of([opacity], Work.OneThread).High > 3 * Clear;
        return hasInk && clear >= 4 && (model.Spread < model.NoiseFloor || solid < 0.75 * model.Mask.Count)
            ? new CutOut(model, opacity, counted)
            : null;
    }

    public Layer On(WindowGrid grid) => layers.Get(grid, () =>
        new Layer(grid.Read(ink, grid.Home, 1), grid.Read(alpha, grid.Home, 1)[0], grid.Read(support, grid.Home, 1)[0]));

    public void Dispose()
    {
        layers.Release();
        Array.ForEach(Silhouettes, silhouette => silhouette.Release());
        Array.ForEach([ink, alpha, support], planes => planes.Dispose());
    }

    private Picture? LaidOver(int ground, float[] inks, float[] covers)
    {
        byte[] grays = new byte[covers.Length];
        for (int i = 0, channels = inks.Length / covers.Length; i < grays.Length; i++)
        {
            float luma = channels == 1 ? inks[i] : (0.299f * inks[3 * i]) + (0.587f * inks[(3 * i) + 1]) + (0.114f * inks[(3 * i) + 2]);
            grays[i] = (byte)Math.Clamp(MathF.Round(luma + ((1 - covers[i]) * ground)), 0, 255);
        }

        return grays.Max() - grays.Min() < Layer.LeastContrast ? null : Picture.FromMemory(grays, ink.Width, ink.Height, PixelLayout.Gray);
    }
}
