using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>Tells which points of a template a pose puts inside the scene, at least a margin from its edges.</summary>
internal readonly struct InsideScene(Placement pose, Box scene, double margin)
{
    private readonly ((double X, double Y) Across, (double X, double Y) Down) axes = pose.Axes();

    [MethodImpl(Jit.Inline)]
    public bool Has(float x, float y) =>
        Math.Abs(pose.X + (axes.Across.X * x) + (axes.Down.X * y) - (scene.Width / 2.0)) <= (scene.Width / 2.0) - margin
        && Math.Abs(pose.Y + (axes.Across.Y * x) + (axes.Down.Y * y) - (scene.Height / 2.0)) <= (scene.Height / 2.0) - margin;
}
