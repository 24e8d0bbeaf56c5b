using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;

namespace Akin.Samples;

/// <summary>Solids seen by a camera, rendered by sphere tracing. Every surface is matt, so it looks the same from any side.</summary>
internal sealed record View(Solid[] Solids, Camera Camera)
{
    private static readonly Vector3 Sun = Vector3.Normalize(new(-0.6f, 0.8f, -0.6f));

    public Picture Render()
    {
        var canvas = new Canvas(Camera.Width, Camera.Height, Rgb.Black);
        Work.AllCores.For(Camera.Height, y =>
        {
            for (int x = 0; x < Camera.Width; x++)
            {
                // Four samples on a turned grid.
                Vector3 light = Shade(x + 0.375f, y + 0.125f) + Shade(x + 0.875f, y + 0.375f)
                    + Shade(x + 0.625f, y + 0.875f) + Shade(x + 0.125f, y + 0.625f);
                Vector3 color = Vector3.Exp(Vector3.Log(light / 4) / 2.2f);
                canvas.Row(y)[x] = Rgb.FromUnit(color.X, color.Y, color.Z);
            }
        });
        return canvas.Picture;
    }

    /// <summary>Where the surface at each pixel's centre lies in another view, even if it is hidden there.</summary>
    public FlowField FlowTo(View other)
    {
        FlowField flow = Flo.Allocate(Camera.Width, Camera.Height);
        Work.AllCores.For(Camera.Height, y =>
        {
            for (int x = 0; x < Camera.Width; x++)
            {
                (Vector3 point, int index) = Trace(x + 0.5f, y + 0.5f);
                Vector2 seen = other.Camera.Project(Vector3.Transform(Solids[index].Local(point), other.Solids[index].ToWorld));
                (flow.Dx.WritableRow<float>(y)[x], flow.Dy.WritableRow<float>(y)[x]) = (seen.X - x - 0.5f, seen.Y - y - 0.5f);
            }
        });
        return flow;
    }

    public Picture DisparityTo(View right)
    {
        Picture map = FlowTo(right).Dx;
        for (int y = 0; y < map.Height; y++)
        {
            foreach (ref float shift in map.WritableRow<float>(y))
            {
                shift = -shift;
            }
        }

        return map;
    }

    private Vector3 Shade(float x, float y)
    {
        (Vector3 point, int index) = Trace(x, y);
        Solid solid = Solids[index];
        float Slope(Vector3 axis) => solid.Distance(point + (0.002f * axis)) - solid.Distance(point - (0.002f * axis));
        var normal = Vector3.Normalize(new(Slope(Vector3.UnitX), Slope(Vector3.UnitY), Slope(Vector3.UnitZ)));

        // A shadow is as soft as the narrowest angle by which the ray to the sun misses a solid.
        float sun = Math.Max(0, Vector3.Dot(normal, Sun)), clear = 1;
        for (float t = 0.03f, gap; sun > 0 && clear > 0.005f && t < 6; t += Math.Max(0.03f, gap * 0.7f))
        {
            gap = Nearest(point + (0.01f * normal) + (t * Sun)).Distance;
            clear = Math.Clamp(9 * gap / t, 0, clear);
        }

        float open = (Nearest(point + (0.12f * normal)).Distance / 0.24f) + (Nearest(point + (0.45f * normal)).Distance / 0.9f);
        Vector3 sky = (0.3f + (0.7f * Math.Clamp(open, 0, 1))) * (0.85f + (0.15f * normal.Y)) * new Vector3(0.4f, 0.44f, 0.52f);
        return solid.Color(solid.Local(point)) * (sky + (sun * clear * new Vector3(0.92f, 0.84f, 0.7f)));
    }

    private (Vector3 Point, int Index) Trace(float x, float y)
    {
        Vector3 ray = Camera.Ray(x, y), point = Camera.Position;
        for (int step = 0; ; step++)
        {
            (float distance, int index) = Nearest(point);
            if (distance < 5e-4f || step == 400)
            {
                return (point, index);
            }

            point += distance * ray;
        }
    }

    private (float Distance, int Index) Nearest(Vector3 point)
    {
        (float Distance, int Index) nearest = (float.MaxValue, 0);
        for (int i = 0; i < Solids.Length; i++)
        {
            float distance = Solids[i].Distance(point);
            nearest = distance < nearest.Distance ? (distance, i) : nearest;
        }

        return nearest;
    }
}
