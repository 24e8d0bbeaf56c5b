using Akin.Compute;
using Akin.Imaging;
using Akin.Locating;
using Akin.Locating.Poses;

namespace Akin.IO;

/// <summary>Seeks one template in captures: in their colour space, at its own size and at the display's scale.</summary>
internal sealed class ScreenSearch
{
    private readonly Shot template;
    private readonly double displayScale;
    private readonly LocateOptions[] tries;
    private readonly Work work;
    private readonly CancellationToken cancellation;
    private PreparedTemplate prepared;

    public ScreenSearch(ScreenTemplate template, LocateOptions? options, double displayScale, string source, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(template);
        options ??= new LocateOptions();
        options.Validate();
        (Name, this.displayScale, this.cancellation) = (template.ToString(), displayScale, cancellation);
        work = Work.Of(options with { Progress = null }, cancellation);
        this.template = template.Read(source, Warn);
        prepared = new PreparedTemplate(this.template.Picture);

        // One range that held both sizes would also take a look-alike of any size between them.
        (double least, double most) = options.Scale ?? (1, 1);
        options = options with { Region = options.Region is { } region ? Scaled(region, displayScale) : null, Progress = null };
        tries = Math.Abs(displayScale - 1) < 0.001
            ? [options]
            : [options, options with { Scale = (least * displayScale, most * displayScale) }];
    }

    public string Name { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>The result of the first size that is found, or else of the closest, in the mouse's units.</summary>
    /// <param name="shot">The capture.</param>
    /// <param name="mustFit">Whether a capture that is too small for the template is an error.</param>
    public LocateResult In(Shot shot, bool mustFit)
    {
        Picture scene = InOneColorSpace(shot);
        LocateResult kept = new([], null);
        foreach (LocateOptions options in TriesFor(scene, mustFit).TakeWhile(_ => kept.Best is null))
        {
            LocateResult result = prepared.LocateIn(scene, options, cancellation);
            result.Warnings.ToList().ForEach(Warn);
            kept = result.Best is not null || !(kept.Closest?.Score >= result.Closest?.Score) ? result : kept;
        }

        Location[] bestFirst = [.. kept.Matches.OrderBy(match => match != kept.Best).Select(InUnits)];
        return new LocateResult(bestFirst, kept.Closest is { } closest ? InUnits(closest) : null, tries[0].Sort)
        {
            Differences = [.. kept.Differences.Select(box => Scaled(box, 1 / displayScale))],
            Warnings = [.. Warnings],
        };
    }

    /// <summary>The diagnosis of the size that has most to tell.</summary>
    public LocateDiagnosis Diagnose(Shot shot)
    {
        Picture scene = InOneColorSpace(shot);
        return TriesFor(scene, mustFit: true).Select(options => Locator.Diagnose(scene, prepared.Picture, options, cancellation))
            .MaxBy(each => (each.Cause == MissCause.None, each.Advice is not null, each.Result.Closest?.Score))!;
    }

    private static Box Scaled(Box box, double scale)
    {
        int left = int.CreateSaturating(Math.Floor(box.X * scale)), top = int.CreateSaturating(Math.Floor(box.Y * scale));
        int Length(int start, int length, int from) => int.CreateSaturating(Math.Ceiling(((double)start + length) * scale) - from);
        return new Box(left, top, Length(box.X, box.Width, left), Length(box.Y, box.Height, top));
    }

    /// <summary>If none fits and one must, the first is given, so that its search names the sizes.</summary>
    private LocateOptions[] TriesFor(Picture scene, bool mustFit)
    {
        LocateOptions[] fitting = Array.FindAll(tries, options =>
        {
            Box region = (options.Region ?? scene.Bounds).Intersect(scene.Bounds);
            return !region.IsEmpty && (options.SearchesPoses
                ? !new PoseRange(region, prepared.Picture.Bounds, options).IsEmpty
                : prepared.Picture.Width <= region.Width && prepared.Picture.Height <= region.Height);
        });
        return fitting.Length == 0 && mustFit ? tries[..1] : fitting;
    }

    private Picture InOneColorSpace(Shot shot)
    {
        if (!shot.IsFromFile || !template.IsFromFile)
        {
            return shot.Picture;
        }

        Picture[] both = CommonColorSpace.Of([shot.Frame, template.Frame], Warn, Warn, work);
        prepared = both[1] == prepared.Picture ? prepared : new PreparedTemplate(both[1]);
        return both[0];
    }

    private Location InUnits(Location at) => at with
    {
        X = at.X / displayScale,
        Y = at.Y / displayScale,
        Width = at.Width / displayScale,
        Height = at.Height / displayScale,
        Scale = at.Scale / displayScale,
        Traced = displayScale == 1 ? at.Traced : default,
    };

    private void Warn(string warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }
}
