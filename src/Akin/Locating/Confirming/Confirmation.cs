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

    /// <summary>See <see cref="Judgement.TrustsPhotographs"/>.</summary>
    public bool TrustsPhotographs { get; init; }

    public bool Confirms(PoseMatch candidate) =>
        candidate.IsPerfect || Judge(candidate, looks.GridFor(candidate.At, candidate.IsPlain), null);

    /// <summary>Where a candidate differs from the template, in the scene.</summary>
    public Box[] DifferencesOf(PoseMatch candidate)
    {
        var differences = new DifferenceBoxes();
        WindowGrid grid = looks.GridFor(candidate.At, candidate.IsPlain);
        return candidate.Score < Math.Min(NearScore, sureScore) || Judge(candidate, grid, differences) ? []
            : [.. differences.InReadingOrder.Select(box => grid.ToScene(box, candidate.At))];
    }

    private bool Judge(PoseMatch candidate, WindowGrid grid, DifferenceBoxes? differences)
    {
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
