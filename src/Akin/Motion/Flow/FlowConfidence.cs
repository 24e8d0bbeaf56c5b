using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// How far the pictures bear each vector out, from 0 to 1: the trust in its match, times the agreement 2 a·b / (|a|² + |b|² + floor) of
/// the gradients a and b at its two ends, summed over about 10 x 10 pixels. So it is low where a pixel is hidden, plain or mismatched.
/// </summary>
internal static unsafe class FlowConfidence
{
    private const int WindowLevel = 2;

    /// <summary>The energy of two gradients of 2 levels across two pixels, which rounding and faint noise reach.</summary>
    private const float Floor = 8;

    /// <summary>In a tiny picture, a wrong place may fit by chance. Confidence grows from this side to twice it.</summary>
    private const float LeastSide = 12;

    public static Plane<float> Of(FlowFrames frames, FlowPlanes flow, Plane<float> trust, Work work)
    {
        (int width, int height) = (flow.Width, flow.Height);
        using Plane<float> warped = flow.Warp(frames.Second[0], work);
        Plane<float> products = new(width, height, border: 1), energies = new(width, height, border: 1);
        work.EachRow(width, height, new Comparing(frames.First[0], warped, flow, products, energies));
        using Plane<float> agreement = Pyramid<float>.Reduce(products, WindowLevel, HalvingFilter.Binomial, work);
        using Plane<float> energy = Pyramid<float>.Reduce(energies, WindowLevel, HalvingFilter.Binomial, work);
        for (int y = 0; y < agreement.Height; y++)
        {
            Floats.Divide(agreement.Row(y), energy.Row(y), Floor, agreement.Width);
        }

        using Plane<float> half = Resize.Expand(agreement, Halving.Side(width), Halving.Side(height), work);
        Plane<float> confidence = Resize.Expand(half, width, height, work);
        float evidence = Math.Clamp((MathF.Sqrt((float)width * height) / LeastSide) - 1, 0, 1);
        work.EachRow(width, height, new Weighing(confidence, trust, evidence));
        return confidence;
    }

    private readonly struct Comparing(
        Plane<float> first, Plane<float> warped, FlowPlanes flow, Plane<float> products, Plane<float> energies) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            var shifts = new ShiftRow(0, y, flow.Width, flow.U.Row(y), flow.V.Row(y));
            float* own = first.Row(y), other = warped.Row(y);
            for (nint x = 0; x < flow.Width; x += L.Count<float>())
            {
                V ax = Gradients.Central<L, V, float>(own + x, 1), ay = Gradients.Central<L, V, float>(own + x, first.Stride);
                V bx = Gradients.Central<L, V, float>(other + x, 1), by = Gradients.Central<L, V, float>(other + x, warped.Stride);
                V product = L.Multiply<float>(L.AddProduct(ax, bx, L.Multiply<float>(ay, by)), L.Create(2f));
                L.Store(L.And(product, shifts.EndsInside<L, V>(x, flow.Width, flow.Height)), products.Row(y) + x);
                V energy = L.AddProduct(ax, ax, L.AddProduct(ay, ay, L.Create(Floor)));
                L.Store(L.AddProduct(bx, bx, L.AddProduct(by, by, energy)), energies.Row(y) + x);
            }
        }
    }

    private readonly struct Weighing(Plane<float> confidence, Plane<float> trust, float evidence) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = confidence.Row(y), trusted = trust.Row(y);
            for (nint x = 0; x < confidence.Width; x += L.Count<float>())
            {
                V agreement = L.Min<float>(L.Max<float>(L.Load(row + x), default), L.Create(1f));
                L.Store(L.Multiply<float>(L.Multiply<float>(agreement, L.Load(trusted + x)), L.Create(evidence)), row + x);
            }
        }
    }
}
