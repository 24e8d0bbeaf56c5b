using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>The poses that a search may return: within the ranges asked for, and wholly inside the scene.</summary>
internal sealed record PoseRange
{
    /// <summary>A template that is shrunk to fewer pixels than this square matches nearly anything.</summary>
    private const int SmallestSide = 8;

    // The rounding of a sine must not push out a template that fits exactly.
    private const double Rounding = 1e-9;

    private readonly Box scene, template;

    public PoseRange(Box scene, Box template, (double Min, double Max)? scale, (double Min, double Max)? angle)
    {
        (this.scene, this.template) = (scene, template);
        (double low, double high) = angle ?? (0, 0);
        IsFullCircle = high - low >= 360;
        MinAngle = IsFullCircle ? -180 : Placement.Wrap(low % 360);
        MaxAngle = IsFullCircle ? 180 : MinAngle + (high - low);
        HomeAngle = MaxAngle >= 360 ? 360 : MinAngle > 0 && 360 - MaxAngle < MinAngle ? MaxAngle : Math.Clamp(0, MinAngle, MaxAngle);

        // The box is least along an axis at the right angles, and both sides bind at once near a diagonal.
        int steps = (int)Math.Ceiling(4 * (MaxAngle - MinAngle));
        RoomiestAngle = Enumerable.Range(0, steps + 1).Select(i => double.Lerp(MinAngle, MaxAngle, i / Math.Max(1.0, steps)))
            .Concat(Enumerable.Range(-1, 7).Select(i => Math.Clamp(90.0 * i, MinAngle, MaxAngle))).MaxBy(LargestScaleAt);
        (low, high) = scale ?? (1, 1);
        double smallest = Math.Min(1, SmallestSide / Math.Sqrt(template.Area));
        if (high < smallest)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The template is {template.Width} x {template.Height}, and too small to find at a scale of {high}. ") +
                FormattableString.Invariant($"Let the scale range reach {Math.Ceiling(smallest * 1000) / 1000} or more."));
        }

        (MinScale, MaxScale) = (Math.Max(low, smallest), Math.Min(high, LargestScaleAt(RoomiestAngle) + Rounding));
    }

    public double MinScale { get; }

    public double MaxScale { get; }

    public double MinAngle { get; private init; }

    /// <summary>It exceeds 180 in a range that wraps.</summary>
    public double MaxAngle { get; private init; }

    public bool IsFullCircle { get; private init; }

    /// <summary>The angle of the range that is nearest to 0.</summary>
    public double HomeAngle { get; }

    /// <summary>The angle of the range at which the largest scale fits.</summary>
    public double RoomiestAngle { get; }

    public bool IsEmpty => MinScale > MaxScale;

    public bool Scales => MinScale < MaxScale;

    public bool Turns => MinAngle < MaxAngle;

    /// <summary>Whether the plain search's poses are among these.</summary>
    public bool HasIdentity =>
        MinScale <= 1 && MaxScale >= 1 && HomeAngle % 360 == 0 && template.Width <= scene.Width && template.Height <= scene.Height;

    /// <summary>The same scales at one angle.</summary>
    public PoseRange HeldAt(double angle) => this with { MinAngle = angle, MaxAngle = angle, IsFullCircle = false };

    public double LargestScaleAt(double angle)
    {
        (double x, double y) = new Placement(0, 0, 1, angle).Reach(template.Width, template.Height);
        return Math.Min(scene.Width / (2 * x), scene.Height / (2 * y));
    }

    /// <summary>The nearest pose that is allowed, or null if the template fits at no scale at its angle.</summary>
    public Placement? Confine(Placement pose)
    {
        double angle = IsFullCircle ? Placement.Wrap(pose.Angle) : Math.Clamp(pose.Angle, MinAngle, MaxAngle);
        double largest = LargestScaleAt(angle);
        if (largest + Rounding < MinScale)
        {
            return null;
        }

        pose = pose with { Angle = angle, Scale = Math.Clamp(Math.Min(pose.Scale, largest), MinScale, MaxScale) };
        (double x, double y) = pose.Reach(template.Width, template.Height);
        return pose with { X = Math.Max(x, Math.Min(pose.X, scene.Width - x)), Y = Math.Max(y, Math.Min(pose.Y, scene.Height - y)) };
    }
}
