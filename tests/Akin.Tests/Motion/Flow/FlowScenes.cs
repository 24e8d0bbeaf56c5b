using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Motion.Flow;

internal static class FlowScenes
{
    /// <summary>A texture, and the same moved by a vector, with white at the given level.</summary>
    public static (Picture First, Picture Second) Shifted(
        int width, int height, double dx, double dy, SampleType type = SampleType.UInt8, double white = 255) =>
        (TestPictures.Paint(width, height, (x, y, _) => white * TestPictures.TextureAt(1, x, y), type: type),
            TestPictures.Paint(width, height, (x, y, _) => white * TestPictures.TextureAt(1, x - dx, y - dy), type: type));

    /// <summary>The mean end-point error against one vector, in a region or everywhere.</summary>
    public static double ErrorAgainst(this FlowField flow, double dx, double dy, Box? region = null) =>
        flow.Vectors(region).Average(vector => double.Hypot(vector.Dx - dx, vector.Dy - dy));

    public static (float Dx, float Dy)[] Vectors(this FlowField flow, Box? region = null)
    {
        Box box = region ?? flow.Dx.Bounds;
        return [.. from y in Enumerable.Range(box.Y, box.Height)
                   from x in Enumerable.Range(box.X, box.Width)
                   select (flow.Dx.Row<float>(y)[x], flow.Dy.Row<float>(y)[x])];
    }
}
