using System.Numerics;
using Akin.Compute;

namespace Akin.Samples;

/// <summary>Solid value noise from 0 to 1.</summary>
internal static class Noise
{
    public static float White(int x, int y, int z) =>
        new SeededRandom((ulong)((((x * 1_000_003L) + y) * 998_244_353L) + z)).Below(1 << 20) / (float)(1 << 20);

    public static float Smooth(Vector3 point)
    {
        var corner = Vector3.Round(point, MidpointRounding.ToNegativeInfinity);
        Vector3 t = point - corner;
        t = t * t * (new Vector3(3) - (2 * t));
        (int x, int y, int z) = ((int)corner.X, (int)corner.Y, (int)corner.Z);
        float Edge(int j, int k) => float.Lerp(White(x, j, k), White(x + 1, j, k), t.X);
        float Face(int k) => float.Lerp(Edge(y, k), Edge(y + 1, k), t.Y);
        return float.Lerp(Face(z), Face(z + 1), t.Z);
    }

    /// <summary>Three octaves.</summary>
    public static float Cloudy(Vector3 point) => (0.5f * Smooth(point)) + (0.3f * Smooth(2.3f * point)) + (0.2f * Smooth(5.1f * point));
}
