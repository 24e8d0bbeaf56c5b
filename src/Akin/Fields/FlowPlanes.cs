using Akin.Compute;
using Akin.Imaging;

namespace Akin.Fields;

/// <summary>A flow in scratch memory: U to the right and V down, in pixels of its own grid.</summary>
internal sealed record FlowPlanes(Plane<float> U, Plane<float> V) : IDisposable
{
    public FlowPlanes(int width, int height)
        : this(new Plane<float>(width, height), new Plane<float>(width, height))
    {
    }

    public int Width => U.Width;

    public int Height => U.Height;

    public FieldView View => new(U, V);

    /// <summary>The same motion on the next finer level of a pyramid.</summary>
    public FlowPlanes Expand(int width, int height, Work work) =>
        new(Resize.Expand(U, width, height, work, gain: 2), Resize.Expand(V, width, height, work, gain: 2));

    /// <summary>Cuts each component down to a radius.</summary>
    public void Limit(float radius)
    {
        for (int y = 0; y < 2 * Height; y++)
        {
            foreach (ref float component in (y < Height ? U : V).RowSpan(y % Height))
            {
                component = float.ClampNative(component, -radius, radius);
            }
        }
    }

    public void Dispose()
    {
        U.Dispose();
        V.Dispose();
    }
}
