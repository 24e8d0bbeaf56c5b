using System.Globalization;

namespace Akin.Playwright;

/// <summary>Where a picture is, in CSS pixels from the corner of the viewport, as Playwright's mouse takes them.</summary>
public sealed record PictureOnPage
{
    internal PictureOnPage(Locating.Location match) => (X, Y, Width, Height, Score) =
        ((float)match.X, (float)match.Y, (float)match.Width, (float)match.Height, match.Score);

    /// <summary>The left edge.</summary>
    public float X { get; }

    /// <summary>The top edge.</summary>
    public float Y { get; }

    /// <summary>The width on the page.</summary>
    public float Width { get; }

    /// <summary>The height on the page.</summary>
    public float Height { get; }

    /// <summary>X + Width / 2.</summary>
    public float CenterX => X + (Width / 2);

    /// <summary>Y + Height / 2.</summary>
    public float CenterY => Y + (Height / 2);

    /// <summary>How well it fits, from 0 to 1.</summary>
    public double Score { get; }

    /// <summary>The box, its centre and the score.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{X:0.#},{Y:0.#},{Width:0.#},{Height:0.#} (centre {CenterX:0.#},{CenterY:0.#}), score {Score:0.000}");
}
