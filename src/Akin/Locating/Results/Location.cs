using System.Globalization;
using Akin.Imaging;
using Akin.Locating.Results;

namespace Akin.Locating;

/// <summary>
/// Where a template lies in a scene, and how well it fits. Its box is the scaled template before it is turned about its centre.
/// </summary>
public sealed record Location
{
    internal Location(Placement pose, int width, int height, double score, double cost)
    {
        (Scale, Aspect, Angle) = (pose.Scale, pose.Aspect, Placement.Wrap(pose.Angle) + 0.0);
        (Width, Height) = (width * Scale * Aspect, height * Scale);
        (X, Y, Score, Cost) = (pose.X - (Width / 2), pose.Y - (Height / 2), score, cost);
    }

    /// <summary>The left edge.</summary>
    public double X { get; internal init; }

    /// <summary>The top edge.</summary>
    public double Y { get; internal init; }

    /// <summary>The width in the scene.</summary>
    public double Width { get; internal init; }

    /// <summary>The height in the scene.</summary>
    public double Height { get; internal init; }

    /// <summary>X + Width / 2: where to click.</summary>
    public double CenterX => X + (Width / 2);

    /// <summary>Y + Height / 2.</summary>
    public double CenterY => Y + (Height / 2);

    /// <summary>The pixel that holds the centre, for a mouse that takes whole numbers.</summary>
    public (int X, int Y) ClickPoint => ((int)Math.Floor(CenterX), (int)Math.Floor(CenterY));

    /// <summary>The size in the scene over the size in the template. For a stretched match, that of the height.</summary>
    public double Scale { get; internal init; } = 1;

    /// <summary>The scale of the width over the scale of the height.</summary>
    public double Aspect { get; internal init; } = 1;

    /// <summary>Degrees, counter-clockwise as seen: above -180 and at most 180.</summary>
    public double Angle { get; internal init; }

    /// <summary>Where the template's top left, top right, bottom right and bottom left corners lie in the scene.</summary>
    public IReadOnlyList<(double X, double Y)> Corners => new Placement(CenterX, CenterY, 1, Angle).Corners(Width, Height);

    /// <summary>From 0 to 1, under every cost. For <c>ncc</c> it is the correlation, cut off at 0.</summary>
    public double Score { get; internal init; }

    /// <summary>The value of the cost itself. Lower is better.</summary>
    public double Cost { get; internal init; }

    internal TracedOutline Traced { get; init; }

    /// <summary>The box, its centre, any scale, aspect and angle, and the score.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{X:0.##},{Y:0.##},{Width:0.##},{Height:0.##} (centre {CenterX:0.##},{CenterY:0.##}), {Pose()}score {Score:0.000}");

    private string Pose() => (Scale == 1 ? "" : FormattableString.Invariant($"scale {Scale:0.###}, "))
        + (Aspect == 1 ? "" : FormattableString.Invariant($"aspect {Aspect:0.###}, "))
        + (Angle == 0 ? "" : FormattableString.Invariant($"angle {Math.Round(Angle, 2) + 0.0:0.##}, "));
}
