using System.Collections.Concurrent;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>A template's outline at every resolution, and the resolutions at which it is scanned, scored and placed.</summary>
internal sealed unsafe class ShapeModel : IDisposable
{
    /// <summary>Fewer edge points than this are no outline.</summary>
    private const int LeastPoints = 8;

    /// <summary>A score is estimated from no more than this many.</summary>
    private const int MostPoints = 1024;

    // A scan needs this many points to tell places apart, and this many pixels across the template.
    private const int ScanPoints = 56, ScanSide = 7;

    /// <summary>Real parts and lenses differ by a share of the size, so a score's pixel is at least this share of the radius.</summary>
    private const double FinestShare = 1 / 160.0;

    // A rough outline keeps this many points, and this many pixels across the template. With fewer, other things would pass for it.
    private const int RoughPoints = 224, RoughSide = 28;

    /// <summary>Within this many pitches of the template's sides, an edge's place depends on what lay beyond them.</summary>
    private const double Margin = 2;

    private readonly ConcurrentDictionary<int, Lazy<Outline>> outlines = new();
    private readonly ConcurrentDictionary<int, List<EdgePoint>> crests = new();
    private readonly Memo<int, Outline> wholeOutlines = new();
    private readonly ScaleSpace colors;
    private readonly ScaleSpace? coverage, silhouette;
    private readonly Plane<float>? alpha;
    private readonly EdgeFinder finder;
    private readonly int scoreRung, placingRung, roughRung;

    public ShapeModel(TemplateModel exact, Picture picture)
    {
        (Exact, colors) = (exact, exact.Samples.ToScaleSpace());
        int sizeRung = Rungs.PerOctave * Math.Max(0, (int)Math.Ceiling(Math.Log2(FinestShare * double.Hypot(Width, Height) / 2)));
        placingRung = Math.Max(0, sizeRung - Rungs.PerOctave);
        coverage = exact.Mask.IsFull ? null : ScaleSpace.Of(exact.Mask.Bits, 1);
        finder = new EdgeFinder(exact, colors, coverage, LeastCoverage: 0.8);
        if (coverage is not null)
        {
            // The rim of a mask may be an outline or just a cut, so it counts only where the inside has little to show.
            alpha = picture.HasAlpha ? AlphaOf(picture, exact.White) : null;
            silhouette = alpha is null ? null : ScaleSpace.Of(alpha, 1);
            var withRim = new EdgeFinder(exact, silhouette ?? colors, coverage, LeastCoverage: 0.15);
            finder = Find(withRim, placingRung).Count > 3 * Find(finder, placingRung).Count ? withRim : finder;
        }

        while (AreEdgesSoftAt(placingRung))
        {
            placingRung += Rungs.PerOctave;
        }

        scoreRung = Math.Max(sizeRung, placingRung);
        roughRung = new[] { scoreRung + 6, scoreRung + 4 }.FirstOrDefault(
            rung => Math.Min(Width, Height) >= RoughSide * Rungs.PitchOf(rung) && Exactly(rung).Count >= RoughPoints);
    }

    public TemplateModel Exact { get; }

    public int Width => Exact.Width;

    public int Height => Exact.Height;

    /// <summary>What has the edges: the template's colours, or its alpha.</summary>
    public ScaleSpace Picture => finder.Picture;

    public bool HasEdges => OutlineAt(scoreRung).Count >= LeastPoints;

    /// <summary>Whether the template is mostly plain areas, and not texture or speckle.</summary>
    public bool IsSparse => CrestsAt(scoreRung).Count * Rungs.PitchOf(2 * scoreRung) < 0.06 * Exact.Mask.Count;

    /// <summary>Whether the outline has very few points, or next to none that face across its main direction.</summary>
    public bool IsVague
    {
        get
        {
            Outline outline = OutlineAt(scoreRung);
            (double xx, double xy, double yy) = (outline.ProductOf(0, 0), outline.ProductOf(0, 1), outline.ProductOf(1, 1));
            return outline.Count < 3 * LeastPoints || (xx + yy - double.Hypot(xx - yy, 2 * xy)) / 2 < LeastPoints / 2;
        }
    }

    /// <summary>The most pixels of the template that one pixel of a scan may span.</summary>
    public double CoarsestPitch => field > 0 ? field : field = FindCoarsestPitch();

    /// <summary>
    /// A rise from one pixel to the next that is too faint to have a direction, beside the template's edges. It is a power of 4, so
    /// that templates share the directions of a scene.
    /// </summary>
    public float Faint => MathF.Pow(4, MathF.Round(MathF.Log2(0.02f * OutlineAt(scoreRung).Strength) / 2));

    /// <summary>The rung at which a match of a scale is scored.</summary>
    public int ScoreRung(double scale) => Math.Max(scoreRung, Rungs.FinestAt(scale) & ~1);

    /// <summary>A coarser rung at which it may earn a score too, if the template has detail to spare.</summary>
    public int? RoughRung(double scale) => roughRung > ScoreRung(scale) ? roughRung : null;

    /// <summary>The rung at which it gets its final place.</summary>
    public int PlacingRung(double scale) => Math.Max(placingRung, Rungs.FinestAt(scale) & ~1);

    /// <summary>The outline at an even rung, or at the next finer one that has edges.</summary>
    public Outline OutlineAt(int rung) =>
        Exactly(rung) is var outline && (outline.Count >= LeastPoints || rung <= 0) ? outline : OutlineAt(rung - 2);

    /// <summary>The outline with all of its points.</summary>
    public Outline WholeOutlineAt(int rung) => wholeOutlines.Get(rung, () => TraceWhole(finder, rung));

    /// <summary>The same for what a scene shows in the template's box at a pose, in its coordinates. It is the caller's.</summary>
    public Outline WholeOutlineIn(ScaleSpace scene, Placement pose, int rung) =>
        TraceWhole(finder with { Picture = scene, At = pose }, rung);

    public void Dispose()
    {
        foreach (Lazy<Outline> outline in outlines.Values.Where(outline => outline.IsValueCreated))
        {
            outline.Value.Dispose();
        }

        wholeOutlines.Release();
        colors.Dispose();
        coverage?.Dispose();
        silhouette?.Dispose();
        alpha?.Dispose();
    }

    private static Outline TraceWhole(EdgeFinder finder, int rung) =>
        finder.Trace(Find(finder, rung), Rungs.PitchOf(rung), int.MaxValue);

    private static List<EdgePoint> Find(EdgeFinder finder, int rung) => finder.Find(Rungs.PitchOf(rung), Margin * Rungs.PitchOf(rung));

    private static Plane<float> AlphaOf(Picture picture, double white)
    {
        Plane<float> plane = Planes.From<float>(picture, Channel.Alpha, Work.OneThread);
        for (int y = 0; y < plane.Height; y++)
        {
            Floats.Scale(plane.Row(y), (float)white, plane.Width);
        }

        return plane;
    }

    private List<EdgePoint> CrestsAt(int rung) => crests.GetOrAdd(rung, static (key, finder) => Find(finder, key), finder);

    private Outline Exactly(int rung) =>
        outlines.GetOrAdd(Math.Max(0, rung), static (key, model) => new Lazy<Outline>(() => model.Trace(key)), this).Value;

    /// <summary>A coarser outline than the score's keeps that one's margin, or little would be left of it.</summary>
    private Outline Trace(int rung) => finder.Trace(
        rung <= scoreRung ? CrestsAt(rung) : finder.Find(Rungs.PitchOf(rung), Margin * Rungs.PitchOf(scoreRung)),
        Rungs.PitchOf(rung), MostPoints);

    /// <summary>
    /// Whether the template's contrast lies in softer slopes than this rung's edges, which are then much like noise. A sharp edge between
    /// two equal areas rises by their standard deviation over one pitch.
    /// </summary>
    private bool AreEdgesSoftAt(int rung)
    {
        if (Math.Min(Width, Height) < 16 * Rungs.PitchOf(rung + Rungs.PerOctave))
        {
            return false;
        }

        float[] rises = [.. CrestsAt(rung).Select(edge => edge.Strength)];
        Array.Sort(rises);
        return rises.Length < LeastPoints
            || (rises[rises.Length / 2] < 0.4 * Math.Sqrt(Exact.ChannelVariance) && CrestsAt(rung + Rungs.PerOctave).Count >= 32);
    }

    private double FindCoarsestPitch()
    {
        int rung = (int)(Rungs.PerOctave * Math.Log2(Math.Max(1, (double)Math.Min(Width, Height) / ScanSide))) & ~1;
        while (rung > scoreRung && Exactly(rung).Count < ScanPoints)
        {
            rung -= 2;
        }

        return Rungs.PitchOf(Math.Max(rung, scoreRung));
    }
}
