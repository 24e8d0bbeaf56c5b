using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>An upright rectangle whose edges may cut pixels. Pixel (x, y) is the square from (x, y) to (x + 1, y + 1).</summary>
/// <param name="Left">The left edge.</param>
/// <param name="Top">The top edge.</param>
/// <param name="Right">The right edge.</param>
/// <param name="Bottom">The bottom edge.</param>
public readonly record struct FractionalBox(double Left, double Top, double Right, double Bottom)
{
    internal double Area => (Right - Left) * (Bottom - Top);

    /// <summary>The box as <c>left,top to right,bottom</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Left},{Top} to {Right},{Bottom}");

    internal bool LiesIn(int columns, int rows) => Left >= 0 && Top >= 0 && Right <= columns && Bottom <= rows && Left < Right && Area > 0;

    /// <summary>
    /// Up to nine boxes of whole pixels, each with the share of its pixels that is covered. This equals the paper's interpolation of
    /// the table, but subtracts the table's large entries before it weighs them.
    /// </summary>
    internal Span<(Box Box, double Share)> Pieces(Span<(Box Box, double Share)> pieces)
    {
        int count = 0;
        for (int y = (int)Top; y < Bottom;)
        {
            (int height, double down) = Run(y, Top, Bottom);
            for (int x = (int)Left; x < Right;)
            {
                (int width, double across) = Run(x, Left, Right);
                pieces[count++] = (new Box(x, y, width, height), across * down);
                x += width;
            }

            y += height;
        }

        return pieces[..count];
    }

    private static (int Length, double Share) Run(int start, double from, double to) =>
        start >= from && start + 1 <= to ? ((int)to - start, 1) : (1, Math.Min(start + 1, to) - Math.Max(start, from));
}
