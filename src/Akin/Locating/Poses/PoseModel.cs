using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Poses;

/// <summary>A template at every resolution, and what follows from it: how coarse a scan may be, and which colour it looks at.</summary>
internal sealed unsafe class PoseModel : IDisposable
{
    // A scan needs this many points to tell places apart, and a stencil this share of the variance to stand for the template.
    private const int ScanCells = 90;
    private const double LeastContrast = 0.15;

    private readonly ConcurrentDictionary<(int Rung, Focus Focus), Lazy<Stencil>> stencils = new();
    private readonly ScaleSpace values;

    // Under a mask the values are multiplied by it, and divided by its blur when read, so that hidden pixels never leak in.
    private readonly Plane<float>? masked;
    private readonly ScaleSpace? coverage;
    private readonly Plane<float>? weights;
    private readonly Lazy<double> coarsestPitch;
    private readonly Lazy<float[]> axis;

    public PoseModel(TemplateModel exact)
    {
        Exact = exact;
        Radius = double.Hypot(Width, Height) / 2;
        if (exact.Mask.IsFull)
        {
            values = exact.Samples.ToScaleSpace();
        }
        else
        {
            (masked, weights) = Premultiply(exact);
            (values, coverage) = (ScaleSpace.Of(masked, exact.Channels), ScaleSpace.Of(weights, 1));
        }

        double between = (exact.Spread / exact.Count) - Variance;
        IsFlat = Variance <= 1e-9 * Math.Max(0, between);
        PatternShare = IsFlat ? 1 : Variance / (Variance + between);
        Similarities = SimilarityTerms.For(this);
        coarsestPitch = new Lazy<double>(FindCoarsestPitch);
        axis = new Lazy<float[]>(FindAxis);
    }

    public TemplateModel Exact { get; }

    public int Width => Exact.Width;

    public int Height => Exact.Height;

    /// <summary>From the centre to a corner.</summary>
    public double Radius { get; }

    /// <summary>Of one sample about its channel's mean.</summary>
    public double Variance => Exact.ChannelVariance;

    /// <summary>How much of what the cost sees is pattern. Some costs also see the template's overall hue, which a scan does not.</summary>
    public double PatternShare { get; }

    public bool IsFlat { get; }

    /// <summary>A search is run under each of these.</summary>
    public Similarity[] Similarities { get; }

    /// <summary>The share of the box that the mask lets through.</summary>
    public double MaskedShare => Exact.Mask.Count / ((double)Width * Height);

    /// <summary>The most pixels of the template that one pixel of a scan may span.</summary>
    public double CoarsestPitch => coarsestPitch.Value;

    /// <summary>
    /// The unit vector in colour space along which the template varies most. The scan sees only this mix of the channels.
    /// </summary>
    public float[] Axis => axis.Value;

    /// <summary>How far points keep from the template's edge, so that a blur takes under a tenth of their value from outside.</summary>
    public static double InsetFor(double blur) => 0.5 + (1.25 * Math.Sqrt(Math.Max(0, blur - ScaleSpace.PixelBlur)));

    public Stencil StencilAt(int rung, Focus focus) => stencils.GetOrAdd(
        (rung, focus),
        static (key, model) => new Lazy<Stencil>(() => new Stencil(model, Rungs.PitchOf(key.Rung), key.Focus)),
        this).Value;

    /// <summary>The stencil with the pixels of the coarser picture, at a scale. It is sharp if the template cannot bear a blur.</summary>
    public Stencil FinestAt(double scale, bool soft)
    {
        int rung = Rungs.FinestAt(scale);
        return soft && StencilAt(rung, Focus.Soft) is var stencil && IsFaithful(stencil) ? stencil : StencilAt(rung, Focus.Sharp);
    }

    /// <summary>The stencil that places a match at a scale.</summary>
    public Stencil FittingAt(double scale)
    {
        int rung = Rungs.FinestAt(scale);
        bool isLarge = !IsFlat && Exact.Mask.Count > 2 * Stencil.EdgePoints * Rungs.PitchOf(2 * rung);
        return isLarge && StencilAt(rung, Focus.Edges) is var stencil && IsFaithful(stencil) ? stencil : FinestAt(scale, soft: true);
    }

    /// <summary>The stencil that is about as sharp as a scan's pattern.</summary>
    public Stencil StencilFor(GridPose pose) => StencilAt(pose.Rung, pose.IsSmoothed ? Focus.Coarse : Focus.Sharp);

    /// <summary>Writes a row of a level along the <see cref="Axis"/>, and up to a vector more. What a mask hides is 0.</summary>
    public void Project(int level, Box row, float* target) => values.Project(level, row, Axis, 0, target);

    /// <summary>Whether enough of the template is left in a stencil. Thin lines, thin masks and fine textures soon fade.</summary>
    public bool IsFaithful(Stencil stencil) =>
        stencil.Cells >= 16 && stencil.Cells * stencil.Pitch * stencil.Pitch >= 0.25 * Exact.Mask.Count
            && stencil.Contrast >= LeastContrast;

    /// <summary>Reads the template at points that are posed about its centre.</summary>
    public void Sample(PointList points, Placement pose, double blur, float* output)
    {
        pose = FromCenter(pose);
        values.Sample(points, pose, blur, output);
        if (coverage is null)
        {
            return;
        }

        using var shares = new Scratch<float>(points.Padded);
        coverage.Sample(points, pose, blur, shares.Pointer);
        for (int c = 0; c < Exact.Channels; c++)
        {
            Floats.Divide(output + (c * points.Padded), shares.Pointer, 0.01f, points.Padded);
        }
    }

    /// <summary>
    /// Drops, in place, the points at which a blurred scene would show much of what the mask hides. One always stays.
    /// A lenient choice keeps those that are half covered.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public PointList KeepCovered(PointList points, double blur, bool lenient)
    {
        if (coverage is null)
        {
            return points;
        }

        using var shares = new Scratch<float>(points.Padded);
        coverage.Sample(points, FromCenter(Placement.Identity), blur, shares.Pointer);
        float most = float.MinValue;
        for (int i = 0; i < points.Count; i++)
        {
            most = Math.Max(most, shares[i]);
        }

        int kept = 0, best = shares.Span.IndexOf(most);
        float least = lenient ? most * 0.6f : 0.88f;
        for (int i = 0; i < points.Count; i++)
        {
            if (shares[i] >= least || i == best)
            {
                (points.X[kept], points.Y[kept]) = (points.X[i], points.Y[i]);
                kept++;
            }
        }

        return new PointList(points.X, points.Y, kept);
    }

    public void Dispose()
    {
        foreach (Lazy<Stencil> stencil in stencils.Values.Where(stencil => stencil.IsValueCreated))
        {
            stencil.Value.Dispose();
        }

        values.Dispose();
        coverage?.Dispose();
        masked?.Dispose();
        weights?.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private static (Plane<float> Masked, Plane<float> Weights) Premultiply(TemplateModel exact)
    {
        Plane<float> masked = new(exact.Width, exact.Height * exact.Channels), weights = new(exact.Width, exact.Height);
        for (int y = 0; y < exact.Height; y++)
        {
            for (int x = 0; x < exact.Width; x++)
            {
                weights[x, y] = exact.Mask.Bits[x, y] & 1;
            }

            for (int c = 0; c < exact.Channels; c++)
            {
                int row = (c * exact.Height) + y;
                exact.Samples.ReadFloats(c, 0, y, 0, masked.RowSpan(row));
                Floats.Multiply(masked.Row(row), weights.Row(y), masked.Row(row), exact.Width);
            }
        }

        return (masked, weights);
    }

    private Placement FromCenter(Placement pose) => pose with { X = pose.X + (Width / 2.0), Y = pose.Y + (Height / 2.0) };

    private double FindCoarsestPitch()
    {
        // Levels of bytes are rounded, so what is left must also stand clear of the rounding.
        double leastVariance = Exact.Samples.Bytes is null ? 0 : Math.Min(2, Variance / 2);
        for (int rung = Rungs.Of(Math.Sqrt((double)Exact.Mask.Count / ScanCells)); rung >= 0; rung--)
        {
            Stencil stencil = StencilAt(rung, Focus.Coarse);
            if (stencil.Cells >= ScanCells && IsFaithful(stencil) && (IsFlat || stencil.Energy >= leastVariance * stencil.Samples))
            {
                return stencil.Pitch;
            }
        }

        return 0.7;
    }

    /// <summary>The first principal component, by power iteration from the channel that varies most.</summary>
    private float[] FindAxis()
    {
        int channels = Exact.Channels;
        Stencil stencil = StencilAt(Rungs.Of(CoarsestPitch), CoarsestPitch < 1 ? Focus.Sharp : Focus.Coarse);
        if (channels == 1 || stencil.Energy == 0)
        {
            return [.. Enumerable.Repeat(1 / MathF.Sqrt(channels), channels)];
        }

        int padded = stencil.Points.Padded;
        double[][] covariance = [.. Enumerable.Range(0, channels).Select(i => Enumerable.Range(0, channels)
            .Select(j => Floats.Dot(stencil.Values + (i * padded), stencil.Values + (j * padded), padded) / stencil.Energy).ToArray())];
        double[] direction = covariance[Enumerable.Range(0, channels).MaxBy(c => covariance[c][c])];
        for (int step = 0; step < 8; step++)
        {
            direction = Array.ConvertAll(covariance, row => (row[0] * direction[0]) + (row[1] * direction[1]) + (row[2] * direction[2]));
        }

        double norm = Math.Sqrt(direction.Sum(part => part * part));
        return Array.ConvertAll(direction, part => (float)(part / norm));
    }
}
