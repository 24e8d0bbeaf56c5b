using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Confirming;

/// <summary>Decides whether the candidates of one search show the template, or only something like it. Many threads may ask.</summary>
/// <param name="scene">The part of the scene that is searched.</param>
/// <param name="model">The template.</param>
/// <param name="looks">Its appearances.</param>
/// <param name="sureScore">From this score on, a candidate is refused only for a part that differs.</param>
/// <param name="work">For its cancellation.</param>
internal sealed class Confirmation(SearchScene scene, TemplateModel model, TemplateLooks looks, double sureScore, Work work)
{
    /// <summary>Under this score, so much differs that saying where would not help.</summary>
    public const double NearScore = 0.65;

    /// <summary>The pixels by which a scale or an angle must move a corner to count.</summary>
    private const double LeastTurn = 0.4;

    /// <summary>See <see cref="Judgement.TrustsPhotographs"/>.</summary>
    public bool TrustsPhotographs { get; init; }

    public bool Confirms(PoseMatch candidate) => candidate.IsPerfect || Judge(OnPixelsIfUpright(candidate), null);

    /// <summary>Where a candidate differs from the template, in the scene.</summary>
    public Box[] DifferencesOf(PoseMatch candidate)
    {
        var differences = new DifferenceBoxes();
        candidate = OnPixelsIfUpright(candidate);
        WindowGrid grid = looks.GridFor(candidate.At, candidate.IsPlain);
        return candidate.Score < Math.Min(NearScore, sureScore) || Judge(candidate, differences) ? []
            : [.. differences.InReadingOrder.Select(box => grid.ToScene(box, candidate.At))];
    }

    /// <summary>A pose that hardly differs from the template's own is no other drawing of it, and is held to the stricter rule.</summary>
    private PoseMatch OnPixelsIfUpright(PoseMatch candidate)
    {
        (Placement at, double across, double down) = (candidate.At, model.Width / 2.0, model.Height / 2.0);
        bool Stays(double x, double y) => at.Map(x, y) is var corner && double.Hypot(corner.X - at.X - x, corner.Y - at.Y - y) < LeastTurn;
        var box = new Box((int)Math.Round(at.X - across), (int)Math.Round(at.Y - down), model.Width, model.Height);
        return !candidate.IsPlain && Stays(across, down) && Stays(-across, down) && scene.Picture.Bounds.Contains(box)
            ? candidate with { At = new Placement(box.X + across, box.Y + down, 1, 0), IsPlain = true }
            : candidate;
    }

    private bool Judge(PoseMatch candidate, DifferenceBoxes? differences)
    {
        WindowGrid grid = looks.GridFor(candidate.At, candidate.IsPlain);
        using Appearance? cut = looks.Cut(grid, candidate.At, scene.Picture.Bounds);
        Appearance expected = cut ?? looks.On(grid);
        Plane<float>[] window = grid.Read(scene, model.Samples.Format, candidate.At, looks.Gain, work.Serial);
        bool confirms = new Judgement(expected, window, differences)
        {
            IsInDoubt = candidate.Score < sureScore,
            TrustsPhotographs = TrustsPhotographs,
            SeesTone = !model.IgnoresBrightness && !model.IgnoresGain,
        }.Confirms();
        Array.ForEach(window, plane => plane.Dispose());
        GC.KeepAlive(expected);
        GC.KeepAlive(grid);
        return confirms;
    }
}
