using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>The directions at the levels of a scene, which all templates share. Each is built when a scan first needs it.</summary>
internal sealed class ShapeScene(PoseScene pyramid) : IDisposable
{
    private readonly Dictionary<(int Level, float Faint), Plane<ushort>> fields = [];

    public ScaleSpace Levels => pyramid.Levels;

    public Plane<ushort> DirectionsAt(int level, float faint, Work work)
    {
        lock (fields)
        {
            return fields.GetValueOrDefault((level, faint)) ?? (fields[(level, faint)] = DirectionField.Of(Levels, level, faint, work));
        }
    }

    public void Dispose()
    {
        foreach (Plane<ushort> field in fields.Values)
        {
            field.Dispose();
        }
    }
}
