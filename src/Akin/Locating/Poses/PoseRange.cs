using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>The poses that a search may return: within the ranges asked for, and inside the scene but for the share allowed.</summary>
internal sealed record PoseRange
{
    /// <summary>A template that is shrunk to fewer pixels than this square matches nearly anything.</summary>
    private const int SmallestSide = 8;

    /// <summary>So does a sliver, so no more than this share of the box is ever outside.</summary>
    private const double MostOutside = 0.9;

    // The rounding of a sine must not push out a template that fits exactly.
    private const double Rounding = 1e-9;

    public PoseRange(Box scene, Box template, LocateOptions options)
    {
        (Scene, Template, Outside) = (scene with { X = 0, Y = 0 }, template, Math.Min(options.Outside, MostOutside));
        Radius = double.Hypot(template.Width, template.Height) / 2;
        (double low, double high) = options.Angle ?? (0, 0);
        IsFullCircle = high - low >= 360;
        MinAngle = IsFullCircle ? -180 : Placement.Wrap(low % 360);
        MaxAngle = IsFullCircle ? 180 : MinAngle + (high - low);
        HomeAngle = MaxAngle >= 360 ? 360 : MinAngle > 0 && 360 - MaxAngle < MinAngle ? MaxAngle : Math.Clamp(0, MinAngle, MaxAngle);

        // Aspects at which the template would be under two pixels wide, or longer than the scene, are left out.
        (low, high) = options.Scale ?? (1, 1);
        (double narrow, double wide) = options.Aspect ?? (1, 1);
        MinAspect = Math.Clamp(Math.Min(1, 2 / (high * template.Width)), narrow, wide);
        double smallest = Math.Min(1, SmallestSide / Math.Sqrt(template.Area));
        if (high < smallest)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The template is {template.Width} x {template.Height}, and too small to find at a scale of {high}. ") +
                FormattableString.Invariant($"Let the scale range reach {Math.Ceiling(smallest * 1000) / 1000} or more."));
        }

        MinScale = Math.Max(low, smallest);
        MaxAspect = Math.Clamp(double.Hypot(scene.Width, scene.Height) / ((1 - Outside) * MinScale * template.Width), MinAspect, wide);
        bool fitsAtAnyAngle = 2 * Radius * high * Math.Max(1, MinAspect) <= Math.Min(scene.Width, scene.Height);
        RoomiestAngle = fitsAtAnyAngle ? HomeAngle : FindRoomiestAngle();
        MaxScale = Math.Min(high, LargestScaleAt(RoomiestAngle, MinAspect) + Rounding);
    }

    public Box Scene { get; }

    public Box Template { get; }

    /// <summary>From the template's centre to a corner.</summary>
    public double Radius { get; }

    public double MinScale { get; }

    public double MaxScale { get; }

    public double MinAspect { get; }

    public double MaxAspect { get; }

    public double MinAngle { get; private init; }

    /// <summary>It exceeds 180 in a range that wraps.</summary>
    public double MaxAngle { get; private init; }

    public bool IsFullCircle { get; private init; }

    /// <summary>The angle of the range that is nearest to 0.</summary>
    public double HomeAngle { get; }

    /// <summary>The angle of the range at which the largest scale fits.</summary>
    public double RoomiestAngle { get; }

    /// <summary>The share of the template's box that may lie beyond the scene's edge.</summary>
    public double Outside { get; }

    /// <summary>The share of the template's pattern that must be left of a cut box. A bare margin would match any blank area.</summary>
    public double LeastInside => Math.Max(0.2, 0.6 * (1 - Outside));

    public bool IsEmpty => MinScale > MaxScale;

    public bool Scales => MinScale < MaxScale;

    public bool Turns => MinAngle < MaxAngle;

    public bool Stretches => MinAspect < MaxAspect;

    /// <summary>Whether the plain search's poses are among these.</summary>
    public bool HasIdentity => MinScale <= 1 && MaxScale >= 1 && MinAspect <= 1 && MaxAspect >= 1 && HomeAngle % 360 == 0
        && Template.Width <= Scene.Width && Template.Height <= Scene.Height;

    /// <summary>The same scales at one angle.</summary>
    public PoseRange HeldAt(double angle) => this with { MinAngle = angle, MaxAngle = angle, IsFullCircle = false };

    public double LargestScaleAt(double angle, double aspect)
    {
        (double x, double y) = new Placement(0, 0, 1, angle, aspect).Reach(Template.Width, Template.Height);
        return Math.Min(Scene.Width / (2 * x), Scene.Height / (2 * y)) / (1 - Outside);
    }

    /// <summary>Whether a part of the box lies beyond the scene's edge.</summary>
    public bool IsCut(Placement pose) => Outside > 0 && pose.Reach(Template.Width, Template.Height) is var (x, y)
        && Math.Min(Math.Min(pose.X, Scene.Width - pose.X) - x, Math.Min(pose.Y, Scene.Height - pose.Y) - y) < -Rounding;

    /// <summary>The nearest pose that is allowed, or null if the template fits at no scale at its angle and aspect.</summary>
    public Placement? Confine(Placement pose)
    {
        double angle = IsFullCircle ? Placement.Wrap(pose.Angle) : Math.Clamp(pose.Angle, MinAngle, MaxAngle);
        double aspect = Math.Clamp(pose.Aspect, MinAspect, MaxAspect), largest = LargestScaleAt(angle, aspect);
        if (largest + Rounding < MinScale)
        {
            return null;
        }

        pose = pose with { Angle = angle, Aspect = aspect, Scale = Math.Clamp(Math.Min(pose.Scale, largest), MinScale, MaxScale) };
        (double x, double y) = pose.Reach(Template.Width, Template.Height);
        Placement inside = pose with { X = Between(pose.X, x, Scene.Width - x), Y = Between(pose.Y, y, Scene.Height - y) };
        return !IsCut(pose) ? inside : IsInsideEnough(pose) ? pose : IsInsideEnough(inside) ? FurthestOut(inside, pose) : null;

        static double Between(double value, double a, double b) => Math.Clamp(value, Math.Min(a, b), Math.Max(a, b));
    }

    // The box is least along an axis at the right angles, and both sides bind at once near a diagonal.
    private double FindRoomiestAngle()
    {
        int steps = (int)Math.Ceiling(4 * (MaxAngle - MinAngle));
        return Enumerable.Range(0, steps + 1).Select(i => double.Lerp(MinAngle, MaxAngle, i / Math.Max(1.0, steps)))
            .Concat(Enumerable.Range(-1, 7).Select(i => Math.Clamp(90.0 * i, MinAngle, MaxAngle)))
            .MaxBy(angle => LargestScaleAt(angle, MinAspect));
    }

    private bool IsInsideEnough(Placement pose)
    {
        double down = (double)Scene.Height / Template.Height, across = (double)Scene.Width / Template.Width;
        var frame = new Placement(Scene.Width / 2.0, Scene.Height / 2.0, down, 0, across / down);
        double shared = pose.SharedArea(frame, Template.Width, Template.Height);
        return shared / (pose.MeanScale * pose.MeanScale * Template.Area) >= 1 - Outside - Rounding;
    }

    private Placement FurthestOut(Placement allowed, Placement refused)
    {
        while (allowed.DistanceTo(refused) > 0.01)
        {
            Placement middle = allowed with { X = (allowed.X + refused.X) / 2, Y = (allowed.Y + refused.Y) / 2 };
            (allowed, refused) = IsInsideEnough(middle) ? (middle, refused) : (allowed, middle);
        }

        return allowed;
    }
}
