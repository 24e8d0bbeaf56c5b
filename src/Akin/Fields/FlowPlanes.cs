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

    /// <summary>A new plane with a border of 1: the second picture, which needs a border of 2, read where each vector ends.</summary>
    public Plane<float> Warp(Plane<float> second, Work work)
    {
        var warped = new Plane<float>(Width, Height, border: 1);
        work.EachRow(Width, Height, new Warping(this, second, warped));
        warped.ExtendEdges();
        return warped;
    }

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

    private readonly unsafe struct Warping(FlowPlanes flow, Plane<float> second, Plane<float> warped) : IRowKernel
    {
        public void Row<L, TVector>(int y) where L : struct, ILanes<TVector> where TVector : unmanaged =>
            Warp<CatmullRom>.Row<L, TVector>(second, new ShiftRow(0, y, flow.Width, flow.U.Row(y), flow.V.Row(y)), warped.Row(y));
    }
}
