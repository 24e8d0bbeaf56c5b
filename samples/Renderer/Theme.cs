using Akin.Imaging;
using Akin.IO;

namespace Akin.Samples;

/// <summary>The colours and shapes that the sample screens share.</summary>
internal static class Theme
{
    public static readonly Rgb Ink = Rgb.Hex(0x1E293B), Muted = Rgb.Hex(0x64748B), Rule = Rgb.Hex(0xE2E8F0), Accent = Rgb.Hex(0x2563EB);

    public static void Card(Canvas canvas, Box box)
    {
        Rounded(canvas, box, 10, Rule);
        Rounded(canvas, new Box(box.X + 1, box.Y + 1, box.Width - 2, box.Height - 2), 9, Rgb.White);
    }

    public static void Rounded(Canvas canvas, Box box, double radius, Rgb color)
    {
        var corners = new List<(double, double)>();
        for (int quarter = 0; quarter < 4; quarter++)
        {
            double x = quarter is 0 or 3 ? box.Right - radius : box.X + radius, y = quarter < 2 ? box.Bottom - radius : box.Y + radius;
            for (int step = 0; step <= 8; step++)
            {
                (double sin, double cos) = double.SinCosPi((quarter + (step / 8.0)) / 2);
                corners.Add((x + (radius * cos), y + (radius * sin)));
            }
        }

        canvas.FillPolygon([.. corners], color);
    }
}
