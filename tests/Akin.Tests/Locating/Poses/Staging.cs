using Akin.Imaging;
using Akin.Locating;

namespace Akin.Tests.Locating.Poses;

/// <summary>A part as a function from 0 to 1 of a point, given from its centre, and a channel. NaN lets the background through.</summary>
internal delegate double Shape(double x, double y, int channel);

/// <summary>Draws parts at known poses from their formulas, so that the truth owes nothing to the library's own resampling.</summary>
internal static class Staging
{
    public static Shape Textured(int seed, double reach = 40) => (x, y, c) =>
        Math.Abs(x) < reach && Math.Abs(y) < reach ? TestPictures.TextureAt((4 * seed) + c, x + 100, y + 100) : double.NaN;

    /// <summary>A bright shape on a dark ground, from the signed distance to its outline.</summary>
    public static Shape Solid(Func<double, double, double> distance) => (x, y, _) =>
        distance(x, y) < 1 ? 0.2 + (0.6 * Math.Clamp(0.5 - (distance(x, y) / 1.5), 0, 1)) : double.NaN;

    public static Picture Template(
        Shape shape, int width, int height, PixelLayout layout = PixelLayout.Gray, SampleType type = SampleType.UInt8) =>
        Scene(shape, width, height, [new Placement(width / 2.0, height / 2.0, 1, 0)], layout, type, noise: 0);

    public static Picture Scene(
        Shape shape,
        int width,
        int height,
        Placement[] poses,
        PixelLayout layout = PixelLayout.Gray,
        SampleType type = SampleType.UInt8,
        double noise = 0.01,
        Shape background = null)
    {
        var random = new Random(1);
        (double Sin, double Cos)[] turns = [.. poses.Select(pose => Math.SinCos(pose.Angle * Math.PI / 180))];
        return TestPictures.Paint(width, height,
            (x, y, c) => type.FullScale() * (At(x + 0.5, y + 0.5, c) + (noise * (random.NextDouble() - 0.5))), layout, type);

        double At(double x, double y, int c)
        {
            for (int i = 0; i < poses.Length; i++)
            {
                double dx = (x - poses[i].X) / poses[i].Scale, dy = (y - poses[i].Y) / poses[i].Scale;
                double value = shape((turns[i].Cos * dx) - (turns[i].Sin * dy), (turns[i].Sin * dx) + (turns[i].Cos * dy), c);
                if (!double.IsNaN(value))
                {
                    return value;
                }
            }

            return background?.Invoke(x, y, c) ?? 0.2;
        }
    }

    public static double Clutter(double x, double y, int channel) => TestPictures.TextureAt(900 + channel, x, y);

    public static void AssertAt(Placement truth, Location found, double pixels = 0.05, double degrees = 0.15, double scale = 0.005)
    {
        Assert.NotNull(found);
        Assert.True(
            double.Hypot(found.CenterX - truth.X, found.CenterY - truth.Y) <= pixels
                && Math.Abs(Math.IEEERemainder(found.Angle - truth.Angle, 360)) <= degrees
                    && Math.Abs((found.Scale / truth.Scale) - 1) <= scale,
            $"{truth} was found as {found}");
    }
}
