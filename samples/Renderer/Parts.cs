using System.Numerics;
using Akin.Imaging;

namespace Akin.Samples;

/// <summary>Steel levers, nuts and gears on a belt, as an inspection camera sees them. Each shape is a signed distance in pixels.</summary>
internal static class Parts
{
    public static Picture Template() => Photograph(144, 96, seed: 1, [new(Lever, 72, 48, 0)]);

    public static Picture Belt() => Photograph(800, 520, seed: 2,
    [
        new(Lever, 130, 96, 0), new(Lever, 388, 128, 32), new(Lever, 668, 140, -75), new(Lever, 168, 372, 118),
        new(Lever, 420, 404, -160), new(Lever, 660, 394, 63),
        new(Gear, 292, 262, 10), new(Gear, 530, 268, 25), new(Nut, 72, 236, 12), new(Nut, 534, 66, 40), new(Nut, 742, 276, 0),
        new(Nut, 280, 462, 22),
    ]);

    /// <summary>What correlation fails at: a hard shadow, parts that overlap, a black one on white paper, and one under a tag.</summary>
    public static Picture Tray()
    {
        (Part Part, float Shade)[] bottomFirst =
        [
            (new(Lever, 104, 92, 12), 184), (new(Lever, 330, 110, -48), 184),
            (new(Paper, 566, 112, 7), 226), (new(Lever, 566, 112, 152), 60),
            (new(Lever, 112, 306, 75), 184), (new(Lever, 160, 330, -20), 140),
            (new(Lever, 380, 318, -125), 184), (new(Tag, 338, 372, 30), 232),
            (new(Gear, 540, 290, 10), 150), (new(Nut, 620, 372, 15), 170), (new(Nut, 232, 204, 40), 170), (new(Lever, 590, 326, 40), 196),
        ];
        Picture picture = Picture.Allocate(700, 430, PixelLayout.Gray, SampleType.UInt8);
        for (int y = 0; y < picture.Height; y++)
        {
            for (int x = 0; x < picture.Width; x++)
            {
                var p = new Vector2(x + 0.5f, y + 0.5f);
                float value = 52 + (14 * Noise.Cloudy(new(x / 40f, y / 4f, 3)));
                foreach ((Part part, float shade) in bottomFirst)
                {
                    float distance = part.Distance(p), grain = 12 * Noise.Cloudy(new(part.Local(p) * new Vector2(0.03f, 0.5f), part.X));
                    value = float.Lerp(value, shade + grain, Math.Clamp(0.5f - (distance / 1.3f), 0, 1));
                }

                float fromShadow = ((Math.Abs(x - 372 + (0.6f * (y - 110))) - 46) / 8) + Math.Max(0, (y - 190) / 20f);
                float light = 0.3f + (0.7f * Math.Clamp(fromShadow, 0, 1));
                picture.WritableRow<byte>(y)[x] = byte.CreateSaturating((light * value) + (4 * Noise.White(x, y, 3)));
            }
        }

        return picture;
    }

    private static float Paper(Vector2 p) => Math.Max(Math.Abs(p.X) - 100, Math.Abs(p.Y) - 80);

    private static float Tag(Vector2 p) => Math.Max(Math.Max(Math.Abs(p.X) - 46, Math.Abs(p.Y) - 32), 4 - Vector2.Distance(p, new(-34, 0)));

    private static float Lever(Vector2 p)
    {
        Vector2 hub = new(-30, 10), tip = new(48, 16), arm = new(-4, -26);
        float body = Melt(Melt(Vector2.Distance(p, hub) - 27, Segment(p, hub, tip) - 13), Segment(p, hub, arm) - 12);
        float holes = Math.Min(Vector2.Distance(p, hub) - 12, Math.Min(Segment(p, new(22, 14), tip) - 5, Vector2.Distance(p, arm) - 5));
        return Math.Max(body, -holes);
    }

    private static float Gear(Vector2 p) =>
        Math.Max(0.8f * (p.Length() - 37 - Math.Clamp(6 * MathF.Cos(12 * MathF.Atan2(p.Y, p.X)), -4, 4)), 11 - p.Length());

    private static float Nut(Vector2 p) =>
        Math.Max(Math.Max(Math.Abs(p.Y), (0.866f * Math.Abs(p.X)) + (0.5f * Math.Abs(p.Y))) - 21, 11 - p.Length());

    private static float Segment(Vector2 p, Vector2 a, Vector2 b) =>
        Vector2.Distance(p, Vector2.Lerp(a, b, Math.Clamp(Vector2.Dot(p - a, b - a) / Vector2.DistanceSquared(a, b), 0, 1)));

    /// <summary>The union of two shapes, with a fillet between them.</summary>
    private static float Melt(float a, float b) => Math.Min(a, b) - (MathF.Pow(Math.Max(0, 10 - Math.Abs(a - b)), 2) / 40);

    private static Picture Photograph(int width, int height, int seed, Part[] parts)
    {
        Picture picture = Picture.Allocate(width, height, PixelLayout.Gray, SampleType.UInt8);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                var p = new Vector2(x + 0.5f, y + 0.5f);
                Part part = parts.MinBy(part => part.Distance(p))!;
                float distance = part.Distance(p), slope = part.Distance(p + new Vector2(0.4f, 0.6f)) - distance;
                float belt = (52 + (14 * Noise.Cloudy(new(x / 40f, y / 4f, seed)))) * Math.Clamp(0.62f + (distance / 26), 0.6f, 1);
                float bevel = Math.Clamp(1 + (distance / 4), 0, 1) * (38 + (30 * slope));
                float steel = 184 + (30 * Noise.Cloudy(new(part.Local(p) * new Vector2(0.03f, 0.5f), part.X))) - bevel;
                float lamp = 1.04f - (Vector2.DistanceSquared(p, new(width * 0.4f, height * 0.4f)) / 1.3e6f);
                float value = (lamp * float.Lerp(belt, steel, Math.Clamp(0.5f - (distance / 1.3f), 0, 1))) + (4 * Noise.White(x, y, seed));
                picture.WritableRow<byte>(y)[x] = byte.CreateSaturating(value);
            }
        }

        return picture;
    }

    /// <summary>A shape at a place, turned counter-clockwise.</summary>
    private sealed record Part(Func<Vector2, float> Shape, float X, float Y, float Degrees)
    {
        private readonly Matrix3x2 toLocal =
            Matrix3x2.CreateTranslation(-X, -Y) * Matrix3x2.CreateRotation(float.DegreesToRadians(Degrees));

        public Vector2 Local(Vector2 p) => Vector2.Transform(p, toLocal);

        public float Distance(Vector2 p) => Shape(Local(p));
    }
}
