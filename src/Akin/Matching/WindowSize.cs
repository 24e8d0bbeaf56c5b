namespace Akin.Matching;

/// <summary>The window around each pixel in dense matching. Both sides are odd. A number stands for a square.</summary>
public readonly record struct WindowSize
{
    // Radii, so that the default value is a valid window of one pixel.
    private readonly int radiusX, radiusY;

    /// <summary>A square window.</summary>
    /// <exception cref="ArgumentException">The side is even or below 1.</exception>
    public WindowSize(int side)
        : this(side, side)
    {
    }

    /// <summary>An oblong window.</summary>
    /// <exception cref="ArgumentException">A side is even or below 1.</exception>
    public WindowSize(int width, int height)
    {
        if (width % 2 != 1 || height % 2 != 1)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The window needs a centre, so its sides must be odd and positive, such as 9 or 9x5, not {width}x{height}."));
        }

        (radiusX, radiusY) = (width / 2, height / 2);
    }

    /// <summary>The number of columns.</summary>
    public int Width => (2 * radiusX) + 1;

    /// <summary>The number of rows.</summary>
    public int Height => (2 * radiusY) + 1;

    internal int RadiusX => radiusX;

    internal int RadiusY => radiusY;

    internal long Area => (long)Width * Height;

    /// <summary>A square window.</summary>
    public static implicit operator WindowSize(int side) => new(side);

    /// <summary>The window as <c>WxH</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Width}x{Height}");

    /// <summary>The window that the user gave, which must fit the picture, or else the default cut to fit.</summary>
    internal static WindowSize Resolve(WindowSize? given, WindowSize standard, int width, int height) => given switch
    {
        null => new(Math.Min(standard.Width, (width - 1) | 1), Math.Min(standard.Height, (height - 1) | 1)),
        _ when given.Value.Width <= width && given.Value.Height <= height => given.Value,
        _ => throw new ArgumentException($"The window {given} is larger than the {width} x {height} picture. Give a smaller one."),
    };
}
