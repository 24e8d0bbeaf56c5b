using Akin.Imaging;

namespace Akin.Tests.Support;

internal static class TestPlanes
{
    /// <summary>A plane from a function of x and y, its edges extended.</summary>
    public static Plane<T> Of<T>(int width, int height, Func<int, int, T> value, int border = 8)
        where T : unmanaged
    {
        var plane = new Plane<T>(width, height, border);
        foreach ((int x, int y) in plane.Places())
        {
            plane[x, y] = value(x, y);
        }

        plane.ExtendEdges();
        return plane;
    }

    public static IEnumerable<(int X, int Y)> Places<T>(this Plane<T> plane)
        where T : unmanaged => Enumerable.Range(0, plane.Width * plane.Height).Select(i => (i % plane.Width, i / plane.Width));
}
