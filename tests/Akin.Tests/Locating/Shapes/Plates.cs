using Akin.Imaging;
using Akin.Tests.Locating.Poses;

namespace Akin.Tests.Locating.Shapes;

/// <summary>Flat parts, each as how much of a point it covers, and trays with such parts on them.</summary>
internal static class Plates
{
    public const int Width = 72, Height = 60;

    public static double Hook(double x, double y) =>
        Cover(Math.Max(Math.Min(Slab(x + 2, y - 12, 26, 10), Slab(x + 17, y + 4, 11, 19)), 5 - double.Hypot(x + 16, y - 10)));

    public static double Cam(double x, double y) =>
        Cover(Math.Max(Math.Min(double.Hypot(x + 5, y) - 22, double.Hypot(x - 19, y - 8) - 10), -Slab(x + 8, y + 4, 7, 4)));

    public static Picture Template(Func<double, double, double> plate, PixelLayout layout = PixelLayout.Gray) =>
        TestPictures.Paint(Width, Height, (x, y, _) => 50 + (150 * plate(x + 0.5 - (Width / 2), y + 0.5 - (Height / 2))), layout);

    /// <summary>The look turns what the parts cover of a point into its shade, from 0 to 1. By default it is the template's.</summary>
    public static Picture Tray(
        Func<double, double, double> plate, Placement[] poses, Func<double, double, double, double> look = null,
        SampleType type = SampleType.UInt8)
    {
        (double Sin, double Cos)[] turns = [.. poses.Select(pose => double.SinCosPi(pose.Angle / 180))];
        return Staging.Scene((_, _, _) => double.NaN, 220, 130, [], type: type, background: (x, y, _) =>
        {
            double covered = 0;
            for (int i = 0; i < poses.Length; i++)
            {
                (double dx, double dy) = ((x - poses[i].X) / poses[i].Scale, (y - poses[i].Y) / poses[i].Scale);
                (double sin, double cos) = turns[i];
                covered = Math.Max(covered, plate(((cos * dx) - (sin * dy)) / poses[i].Aspect, (sin * dx) + (cos * dy)));
            }

            return look?.Invoke(covered, x, y) ?? Plain(covered);
        });
    }

    public static double Plain(double covered) => (50 + (150 * covered)) / 255;

    public static double Slab(double x, double y, double across, double down) => Math.Max(Math.Abs(x) - across, Math.Abs(y) - down);

    public static double Cover(double distance) => Math.Clamp(0.5 - (distance / 1.5), 0, 1);
}
