using System.Numerics;

namespace Akin.Samples;

/// <summary>A shape as a signed distance, and its linear colour, both in the solid's own coordinates.</summary>
internal sealed record Solid(Func<Vector3, float> Shape, Func<Vector3, Vector3> Color, Matrix4x4 ToWorld)
{
    private readonly Matrix4x4 toLocal = Matrix4x4.Invert(ToWorld, out Matrix4x4 inverse) ? inverse : Matrix4x4.Identity;

    public Vector3 Local(Vector3 point) => Vector3.Transform(point, toLocal);

    public float Distance(Vector3 point) => Shape(Local(point));
}

/// <summary>
/// Toys on a wooden floor before a brick wall. As time passes the ball rolls, the ring hops and the die slides and turns.
/// </summary>
internal static class StillLife
{
    public static Solid[] At(float time) =>
    [
        new(p => p.Y, Planks, Matrix4x4.Identity),
        new(p => -p.Z, Bricks, Pose(0, 0, 4)),
        new(p => Block(p, 0.85f, 0.06f), p => Checks(p * 1.76f, new(0.03f, 0.27f, 0.33f), new(0.5f, 0.68f, 0.62f)),
            Pose(-1.9f, 0.85f, 2, 0.5f)),
        new(p => p.Length() - 0.5f, p => Marble(p, new(0.85f, 0.5f, 0.05f)), Pose(-1.9f, 2.2f, 2)),
        new(Cone, p => Bands(p.Y * 2.6f, p, new(0.8f, 0.2f, 0.04f)), Pose(2.35f, 0, 2.3f)),
        new(Ring, p => Bands(MathF.Atan2(p.Y, p.X) * 6 / MathF.PI, p, new(0.06f, 0.2f, 0.6f)),
            Pose(0.45f, 0.95f + (0.7f * time * time) - (0.5f * time), 1.5f, -0.4f)),
        new(p => p.Length() - 0.6f, p => Marble(p, new(0.62f, 0.04f, 0.07f)),
            Matrix4x4.CreateRotationZ(-1.5f * time) * Pose((0.9f * time) - 1.5f, 0.6f, -0.7f)),
        new(p => Block(p, 0.4f, 0.08f), p => Checks(p * 3.7f, new(0.12f, 0.36f, 0.07f), new(0.72f, 0.74f, 0.4f)),
            Pose(1.55f - (0.6f * time), 0.4f, -0.9f, 0.7f - (0.35f * time))),
    ];

    private static Matrix4x4 Pose(float x, float y, float z, float turn = 0) =>
        Matrix4x4.CreateRotationY(turn) * Matrix4x4.CreateTranslation(x, y, z);

    private static float Block(Vector3 p, float half, float rounding) =>
        Vector3.Max(Vector3.Abs(p) - new Vector3(half - rounding), Vector3.Zero).Length() - rounding;

    private static float Ring(Vector3 p) => new Vector2(new Vector2(p.X, p.Y).Length() - 0.7f, p.Z).Length() - 0.25f;

    private static float Cone(Vector3 p) => Math.Max((0.95f * (new Vector2(p.X, p.Z).Length() - 0.85f)) + (0.31f * p.Y), p.Y - 2.3f);

    private static Vector3 Planks(Vector3 p)
    {
        float across = (p.X * 1.3f) + (p.Z * 0.45f), along = p.Z - (p.X * 0.35f), plank = MathF.Floor(across);
        float grain = Noise.Cloudy(new(across * 12, along * 2.2f, plank * 7)), gap = across - plank < 0.035f ? 0.4f : 1;
        return gap * (0.8f + (0.35f * Noise.White((int)plank, 0, 0)))
            * Vector3.Lerp(new(0.24f, 0.11f, 0.04f), new(0.74f, 0.5f, 0.26f), grain);
    }

    private static Vector3 Bricks(Vector3 p)
    {
        float up = (p.Y * 2.6f) + 0.05f, row = MathF.Floor(up), along = (p.X * 1.1f) + (row * 0.5f), brick = MathF.Floor(along);
        Vector3 color = up - row < 0.1f || along - brick < 0.04f
            ? new(0.3f, 0.3f, 0.3f)
            : Vector3.Lerp(new(0.4f, 0.44f, 0.5f), new(0.72f, 0.7f, 0.66f), Noise.White((int)brick, (int)row, 1));
        return color * Speckle(p * 0.6f);
    }

    private static Vector3 Marble(Vector3 p, Vector3 color) =>
        Vector3.Lerp(color, new(0.9f, 0.82f, 0.7f), MathF.Pow(Math.Abs(MathF.Sin((5 * p.X) + (3 * p.Y) + (10 * Noise.Cloudy(3 * p)))), 7))
            * Speckle(p);

    private static Vector3 Bands(float place, Vector3 p, Vector3 color) => (IsEven(place) ? color : new(0.82f, 0.8f, 0.74f)) * Speckle(p);

    private static Vector3 Checks(Vector3 p, Vector3 dark, Vector3 light) =>
        (IsEven(MathF.Round(p.X * 0.97f) + MathF.Round(p.Y * 0.97f) + MathF.Round(p.Z * 0.97f)) ? dark : light) * Speckle(p / 2.5f);

    private static bool IsEven(float value) => ((int)MathF.Floor(value) & 1) == 0;

    private static float Speckle(Vector3 p) => 0.62f + (0.7f * Noise.Cloudy(11 * p));
}
