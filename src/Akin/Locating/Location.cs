using Akin.Imaging;

namespace Akin.Locating;

/// <summary>Where a template lies in a scene, and how well it fits.</summary>
public sealed record Location
{
    internal Location(Box box, double score, double cost) =>
        (X, Y, Width, Height, Score, Cost) = (box.X, box.Y, box.Width, box.Height, score, cost);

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

    /// <summary>The size in the scene over the size in the template.</summary>
    public double Scale { get; internal init; } = 1;

    /// <summary>Degrees, counter-clockwise as seen.</summary>
    public double Angle { get; internal init; }

    /// <summary>From 0 to 1, under every cost. For <c>ncc</c> it is the correlation, cut off at 0.</summary>
    public double Score { get; internal init; }

    /// <summary>The value of the cost itself. Lower is better.</summary>
    public double Cost { get; internal init; }
}
