namespace Akin.Imaging;

/// <summary>The window around a pixel. A number stands for a square. Matching and box filters need odd sides.</summary>
public readonly record struct WindowSize
{
    // The sides less one, so that the default value is a valid window of one pixel.
    private readonly int lastX, lastY;

    /// <summary>A square window.</summary>
    /// <exception cref="ArgumentException">The side is below 1.</exception>
    public WindowSize(int side)
        : this(side, side)
    {
    }

    /// <summary>An oblong window.</summary>
    /// <exception cref="ArgumentException">A side is below 1.</exception>
    public WindowSize(int width, int height)
    {
        if (width < 1 || height < 1)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The window's sides must be positive, such as 9 or 9x5, not {width}x{height}."));
        }

        (lastX, lastY) = (width - 1, height - 1);
    }

    /// <summary>The number of columns.</summary>
    public int Width => lastX + 1;

    /// <summary>The number of rows.</summary>
    public int Height => lastY + 1;

    internal int RadiusX => lastX / 2;

    internal int RadiusY => lastY / 2;

    internal bool HasCenter => (Width & Height & 1) == 1;

    internal long Area => (long)Width * Height;

    /// <summary>A square window.</summary>
    public static implicit operator WindowSize(int side) => new(side);

    /// <summary>The window as <c>WxH</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Width}x{Height}");

    /// <summary>The window that the user gave, which must suit the picture, or else the default cut to fit.</summary>
    internal static WindowSize Resolve(WindowSize? given, WindowSize standard, int width, int height)
    {
        given?.RequireCenteredIn(width, height);
        return given ?? new(Math.Min(standard.Width, (width - 1) | 1), Math.Min(standard.Height, (height - 1) | 1));
    }

    internal void RequireCenter()
    {
        if (!HasCenter)
        {
            throw new ArgumentException($"The window needs a centre, so its sides must be odd, such as 9 or 9x5, not {this}.");
        }
    }

    /// <summary>Refuses a window that has no centre, or that is larger than the picture.</summary>
    internal void RequireCenteredIn(int width, int height)
    {
        RequireCenter();
        if (Width > width || Height > height)
        {
            throw new ArgumentException($"The window {this} is larger than the {width} x {height} picture. Give a smaller one.");
        }
    }
}
