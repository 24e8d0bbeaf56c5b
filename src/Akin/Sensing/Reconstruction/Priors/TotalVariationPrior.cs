using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Isotropic total variation. Its proximity operator is source + div p for a dual field with |p| at most the strength (Chambolle, 2004).
/// The field is kept from one step to the next, so two passes a step are enough, and the operator is exact once the solver settles.
/// </summary>
internal sealed unsafe class TotalVariationPrior : Prior
{
    private const int Passes = 2;

    /// <summary>Under 2 / |div|^2 = 1/4.</summary>
    private const float DualStep = 0.2f;

    private readonly FloatPlanes planes;
    private readonly Plane<float> across;
    private readonly Plane<float> down;

    public TotalVariationPrior(int width, int height)
    {
        planes = new FloatPlanes(width, height);
        (across, down) = (planes.New(), planes.New());
    }

    public override int Iterations => 40;

    public override float VarianceAt(float strength) => 30 * strength;

    public override void Shrink(Plane<float> source, float strength, Plane<float> target, Work work)
    {
        FloatPlanes.EachRow(target, new Divergence(source, across, down, target), work);
        for (int pass = 0; pass < Passes; pass++)
        {
            target.ExtendEdges();
            FloatPlanes.EachRow(target, new Ascent(target, across, down, strength), work);
            FloatPlanes.EachRow(target, new Divergence(source, across, down, target), work);
        }
    }

    public override void Dispose()
    {
        planes.Dispose();
        base.Dispose();
    }

    protected override (double, double) StrengthsFor(Observation observation) => (8, 3);

    private readonly struct Divergence(Plane<float> source, Plane<float> across, Plane<float> down, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = source.Row(y), p = across.Row(y), q = down.Row(y), above = down.Row(y - 1), output = target.Row(y);
            for (int x = 0, width = source.Width; x < width; x += L.Count<float>())
            {
                V change =
                    L.Add<float>(L.Subtract<float>(L.Load(p + x), L.Load(p + x - 1)), L.Subtract<float>(L.Load(q + x), L.Load(above + x)));
                L.Store(L.Add<float>(L.Load(row + x), change), output + x);
            }
        }
    }

    private readonly struct Ascent(Plane<float> picture, Plane<float> across, Plane<float> down, float strength) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = picture.Row(y), next = picture.Row(y + 1), p = across.Row(y), q = down.Row(y);
            V step = L.Create(DualStep), radius = L.Create(strength);
            for (int x = 0, width = picture.Width; x < width; x += L.Count<float>())
            {
                V value = L.Load(row + x);
                V u = L.MultiplyAdd<float>(L.Subtract<float>(L.Load(row + x + 1), value), step, L.Load(p + x));
                V v = L.MultiplyAdd<float>(L.Subtract<float>(L.Load(next + x), value), step, L.Load(q + x));
                V scale = L.Divide<float>(radius, L.Max<float>(radius, L.Sqrt<float>(L.MultiplyAdd<float>(u, u, L.Multiply<float>(v, v)))));
                L.Store(L.Multiply<float>(u, scale), p + x);
                L.Store(L.Multiply<float>(v, scale), q + x);
            }
        }
    }
}
