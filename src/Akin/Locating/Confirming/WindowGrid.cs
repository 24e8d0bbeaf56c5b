using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Matching;

namespace Akin.Locating.Confirming;

/// <summary>
/// The points at which a template and a window of the scene are compared: the template's own pixels, or fewer where the scene shows it
/// smaller. Detail that only one of the two pictures can hold is no difference.
/// </summary>
internal sealed unsafe class WindowGrid : IDisposable
{
    /// <summary>The step of a window that lies on whole pixels, and is copied as it is.</summary>
    public const int Plain = -1;

    // Larger templates are compared on a coarser grid, which bounds the memory.
    private const double MostPoints = 1 << 21;
    private const double StepsPerOctave = 3;

    private readonly Scratch<float>? coordinates;
    private readonly PointList points;
    private readonly Box template;

    public WindowGrid(Box template, int step)
    {
        (this.template, Pitch) = (template, Math.Pow(2, Math.Max(0, step) / StepsPerOctave));
        (Width, Height) = (Math.Max(1, (int)(template.Width / Pitch)), Math.Max(1, (int)(template.Height / Pitch)));
        if (step == Plain)
        {
            return;
        }

        int padded = Lanes.RoundUp(Width * Height, Floats.Group);
        coordinates = new Scratch<float>(2L * padded).Clear();
        points = new PointList(coordinates.Pointer, coordinates.Pointer + padded, Width * Height);
        for (int i = 0; i < points.Count; i++)
        {
            (double x, double y) = FromCenter((i % Width) + 0.5, (i / Width) + 0.5);
            (points.X[i], points.Y[i]) = ((float)x, (float)y);
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The template's pixels from one point to the next.</summary>
    public double Pitch { get; }

    public bool IsPlain => coordinates is null;

    /// <summary>Where the template lies in itself.</summary>
    public Placement Home => new(template.Width / 2.0, template.Height / 2.0, 1, 0);

    public static int StepFor(Box template, Placement at, bool isPlain)
    {
        int forSize = (int)Math.Ceiling(StepsPerOctave * Math.Log2(template.Area / MostPoints) / 2);
        int forScale = (int)Math.Round(-StepsPerOctave * Math.Log2(at.Scale * Math.Min(1, at.Aspect)));
        bool isOnPixels = isPlain && at is { Scale: 1, Angle: 0, Aspect: 1 }
            && double.IsInteger(at.X - (template.Width / 2.0)) && double.IsInteger(at.Y - (template.Height / 2.0));
        return isOnPixels && forSize <= 0 ? Plain : Math.Max(Math.Max(0, forSize), forScale);
    }

    public Plane<float> NewPlane() => new(Width, Height, SoftFocus.Border);

    /// <summary>A place on the grid, in the template's pixels from its centre.</summary>
    public (double X, double Y) FromCenter(double x, double y) => ((x - (Width / 2.0)) * Pitch, (y - (Height / 2.0)) * Pitch);

    /// <summary>The upright box of the scene around a box of the grid.</summary>
    public Box ToScene(Box box, Placement at)
    {
        (double x, double y) = FromCenter(box.X + (box.Width / 2.0), box.Y + (box.Height / 2.0));
        ((x, y), (double across, double down)) = (at.Map(x, y), at.Reach(box.Width * Pitch, box.Height * Pitch));
        (int left, int top) = ((int)Math.Floor(x - across + 1e-6), (int)Math.Floor(y - down + 1e-6));
        return new Box(left, top, (int)Math.Ceiling(x + across - 1e-6) - left, (int)Math.Ceiling(y + down - 1e-6) - top);
    }

    /// <summary>A window of a scene, times a gain. Its time follows the window's size, not the scene's.</summary>
    public Plane<float>[] Read(SearchScene scene, CommonFormat format, Placement at, float gain, Work work)
    {
        if (IsPlain && scene.Whole is { } whole)
        {
            return Read(whole.Samples(work), at, gain);
        }

        int margin = IsPlain ? 0 : 4;
        Box around = ToScene(new Box(-margin, -margin, Width + (2 * margin), Height + (2 * margin)), at).Intersect(scene.Picture.Bounds);
        using var samples = SamplePlanes.Load(scene.Picture.Crop(around), format);
        return Read(samples, at with { X = at.X - around.X, Y = at.Y - around.Y }, gain);
    }

    public Plane<float>[] Read(SamplePlanes samples, Placement at, float gain)
    {
        using Scratch<float>? sampled = IsPlain ? null : new Scratch<float>((long)samples.Channels * points.Padded);
        if (sampled is not null)
        {
            using ScaleSpace levels = samples.ToScaleSpace();
            levels.Sample(points, at, ScaleSpace.PixelBlur * Math.Pow(Pitch * at.MeanScale, 2), sampled.Pointer);
        }

        (int left, int top) = ((int)(at.X - (Width / 2.0)), (int)(at.Y - (Height / 2.0)));
        var planes = new Plane<float>[samples.Channels];
        for (int c = 0; c < planes.Length; c++)
        {
            planes[c] = NewPlane();
            for (int y = 0; y < Height; y++)
            {
                if (sampled is null && samples.Bytes is not null)
                {
                    Floats.Store(new Floats.Affine<byte>(samples.ByteRow(c, top + y) + left, gain, 0), planes[c].Row(y), Width);
                    continue;
                }

                float* row = sampled is null ? samples.FloatRow(c, top + y) + left : sampled.Pointer + (c * points.Padded) + (y * Width);
                Floats.Store(new Floats.Affine<float>(row, gain, 0), planes[c].Row(y), Width);
            }
        }

        return planes;
    }

    public void Dispose() => coordinates?.Dispose();
}
