using Akin.Imaging;
using Point = (double X, double Y);

namespace Akin.IO;

/// <summary>Finds the share of each pixel that a shape covers, and hands it to a painter as (x, y, share).</summary>
internal static class Coverage
{
    private const int ScanLinesPerRow = 8;

    /// <summary>A line with round ends, by each pixel centre's distance from it.</summary>
    public static void OfLine(Point from, Point to, double width, Box clip, Action<int, int, double> paint)
    {
        double dx = to.X - from.X, dy = to.Y - from.Y, squaredLength = (dx * dx) + (dy * dy), reach = (width + 1) / 2;
        if (!double.IsFinite(squaredLength))
        {
            return;
        }

        int bottom = Clip(Math.Max(from.Y, to.Y) + reach + 1, clip.Y, clip.Bottom);
        for (int y = Clip(Math.Min(from.Y, to.Y) - reach, clip.Y, clip.Bottom); y < bottom; y++)
        {
            // Only the part of the line within reach of this row matters, so a long diagonal costs its length and not its area.
            double down = y + 0.5 - from.Y;
            double first = dy == 0 ? 0 : dx * Math.Clamp((down - reach) / dy, 0, 1);
            double last = dy == 0 ? dx : dx * Math.Clamp((down + reach) / dy, 0, 1);
            int right = Clip(from.X + Math.Max(first, last) + reach + 1, clip.X, clip.Right);
            for (int x = Clip(from.X + Math.Min(first, last) - reach, clip.X, clip.Right); x < right; x++)
            {
                double across = x + 0.5 - from.X;
                double along = squaredLength == 0 ? 0 : Math.Clamp(((across * dx) + (down * dy)) / squaredLength, 0, 1);
                double offX = across - (along * dx), offY = down - (along * dy), share = reach - Math.Sqrt((offX * offX) + (offY * offY));
                if (share > 0)
                {
                    paint(x, y, Math.Min(1, share));
                }
            }
        }
    }

    /// <summary>The inside of a polygon by the even-odd rule: exact along each of several scan lines a row.</summary>
    public static void OfPolygon(ReadOnlySpan<Point> corners, Box clip, Action<int, int, double> paint)
    {
        Point least = (double.MaxValue, double.MaxValue), most = (double.MinValue, double.MinValue);
        foreach ((double x, double y) in corners)
        {
            (least, most) = ((Math.Min(least.X, x), Math.Min(least.Y, y)), (Math.Max(most.X, x), Math.Max(most.Y, y)));
        }

        if (!double.IsFinite(most.X - least.X + most.Y - least.Y))
        {
            return;
        }

        int left = Clip(least.X, clip.X, clip.Right), bottom = Clip(most.Y + 1, clip.Y, clip.Bottom);
        var shares = new double[Clip(most.X + 1, clip.X, clip.Right) - left];
        var crossings = new List<double>();
        for (int y = Clip(least.Y, clip.Y, clip.Bottom); y < bottom; y++)
        {
            for (int line = 0; line < ScanLinesPerRow; line++)
            {
                Cross(corners, y + ((line + 0.5) / ScanLinesPerRow), crossings);
                for (int i = 0; i < crossings.Count; i += 2)
                {
                    double start = crossings[i] - left, end = crossings[i + 1] - left;
                    for (int x = Clip(start, 0, shares.Length); x < Math.Min(end, shares.Length); x++)
                    {
                        shares[x] += (Math.Min(end, x + 1) - Math.Max(start, x)) / ScanLinesPerRow;
                    }
                }
            }

            for (int x = 0; x < shares.Length; x++)
            {
                paint(left + x, y, shares[x]);
                shares[x] = 0;
            }
        }
    }

    private static void Cross(ReadOnlySpan<Point> corners, double y, List<double> crossings)
    {
        crossings.Clear();
        for (int i = 0; i < corners.Length; i++)
        {
            Point a = corners[i], b = corners[(i + 1) % corners.Length];
            if ((a.Y <= y) != (b.Y <= y))
            {
                crossings.Add(double.Lerp(a.X, b.X, (y - a.Y) / (b.Y - a.Y)));
            }
        }

        crossings.Sort();
    }

    private static int Clip(double value, int min, int max) => (int)Math.Clamp(Math.Floor(value), min, max);
}
