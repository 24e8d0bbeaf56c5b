using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Turns the block sums of tiles into lower bounds on the squared distance of <see cref="TemplateModel.DistanceWithin"/>.
/// </summary>
/// <remarks>
/// For <c>auto</c> the bound is a ratio. That cost is D² / (Q + T² + floor), where D is the distance, and Q and T² are the squared
/// lengths of window and template about the template's mean. Outside the inner blocks, a distance d adds d² above and at most
/// (T_out + d)² below, and the worst d leaves D_in² / (Q_in + T_out² + T² + floor) at most cost / (1 - cost).
/// </remarks>
internal readonly unsafe struct BlockDistance
{
    private const float Tiny = 1e-30f;

    private readonly bool ignoresGain;
    private readonly float meanShare, error, rounding;
    private readonly float energy, inverseLength, radius, leastDetail, mostDetail, innerEnergy;
    private readonly float autoScale;
    private readonly (float Sin, float Cos) cone, leastTilt, mostTilt;

    /// <summary>The products may have been taken with a centre that is off by the given share of its length.</summary>
    public BlockDistance(TemplateModel model, TemplateBlocks blocks, float sceneMagnitude, float centerError = 0)
    {
        ignoresGain = model.IgnoresGain;
        meanShare = model.IgnoresBrightness ? 1f / blocks.Count : 0;

        // The relative error of a float sum of that many terms, and the absolute error of the means of float samples,
        // whose squares may also underflow.
        error = 2e-6f + (1.2e-7f * blocks.Count) + centerError;
        rounding = sceneMagnitude == 0 ? 0 : (float)(blocks.RoundingPerMagnitude * (sceneMagnitude + 1e-9));
        (energy, inverseLength) = ((float)blocks.Energy, blocks.Energy > Tiny ? (float)(1 / Math.Sqrt(blocks.Energy)) : 0);
        (radius, innerEnergy) = ((float)blocks.Radius, (float)blocks.InnerEnergy);
        (leastDetail, mostDetail) = ((float)blocks.Detail.Least, (float)blocks.Detail.Most);
        double outside = model.Spread - (blocks.InnerEnergy * (1 - 1e-5));
        autoScale = model.Kind == CostKind.Auto ? (float)(outside + model.Spread + model.NoiseFloor) : 0;
        cone = MathF.SinCos(inverseLength == 0 ? MathF.PI : (float)blocks.Cone);
        (leastTilt, mostTilt) = (MathF.SinCos((float)blocks.Tilt.Least), MathF.SinCos((float)blocks.Tilt.Most));
    }

    public static double Reach(TemplateModel model, double limit) =>
        model.Kind != CostKind.Auto ? model.DistanceWithin(limit) : limit < 1 ? limit / (1 - limit) : double.PositiveInfinity;

    /// <summary>The totals are used up.</summary>
    public void Bound(ulong alive, BlockSums.OfRun* totals, float* bounds, float* promises) =>
        Lanes.Run(new Kernel(in this, alive, totals->Values, bounds, promises));

    /// <summary>The means are no nearer than to the centre less the radius, and the details no nearer than their lengths.</summary>
    [MethodImpl(Jit.Inline)]
    private V Apart<L, V>(V spread, V squares, V products, V detail, out V promise) where L : struct, ILanes<V> where V : unmanaged
    {
        V toCenter = L.MultiplyAdd<float>(products, L.Create(-2f), L.Add<float>(spread, L.Create(energy)));
        V surely = L.MultiplyAdd<float>(L.Add<float>(squares, L.Create(energy)), L.Create(-3 * error), toCenter);
        V means = L.Max<float>(L.Subtract<float>(L.Sqrt<float>(L.Max<float>(surely, default)), L.Create(radius + rounding)), default);
        V under = L.MultiplyAdd<float>(detail, L.Create(-1 - error), L.Create(leastDetail - rounding));
        V over = L.MultiplyAdd<float>(detail, L.Create(1 - error), L.Create(-mostDetail - rounding));
        V details = L.Max<float>(L.Max<float>(under, over), default);
        V detailsSquared = L.Multiply<float>(details, details);
        promise = L.Add<float>(toCenter, detailsSquared);
        V distance = L.MultiplyAdd<float>(means, means, detailsSquared);
        if (autoScale == 0)
        {
            return distance;
        }

        V length = L.Add<float>(L.Sqrt<float>(L.MultiplyAdd<float>(detail, detail, squares)), L.Create(2 * rounding));
        V share = L.Divide<float>(L.Create(1 - 1e-4f - (2 * error)), L.MultiplyAdd<float>(length, length, L.Create(autoScale)));
        promise = L.Multiply<float>(promise, share);
        return L.Multiply<float>(distance, share);
    }

    /// <summary>
    /// With a free gain only the angle counts. The means of a phase are no nearer in angle than the centre less the cone, the details
    /// are at best parallel, and the template's weight on the two lies within its range of tilts.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private V Askew<L, V>(V spread, V squares, V products, V detail, V inverse, V perEnergy, out V promise)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V one = L.Create(1f);
        V relative = L.Multiply<float>(L.Multiply<float>(squares, L.Create(2 * error)), inverse);
        V doubt = L.MultiplyAdd<float>(L.Add<float>(relative, L.Create(2 * rounding)), inverse, L.Create(2 * error));
        V toCenter = L.Multiply<float>(L.Multiply<float>(products, L.Create(inverseLength)), inverse);
        V cos = L.Max<float>(L.Min<float>(L.Add<float>(toCenter, doubt), one), L.Create(-1f));
        V sin = L.Sqrt<float>(L.Multiply<float>(L.Subtract<float>(one, cos), L.Add<float>(one, cos)));
        V nearest = L.MultiplyAdd<float>(cos, L.Create(cone.Cos), L.Multiply<float>(sin, L.Create(cone.Sin)));
        nearest = L.Select<float>(L.LessOrEqual<float>(L.Create(cone.Cos), cos), one, L.Max<float>(nearest, default));

        V length = L.Multiply<float>(spread, inverse), a = L.Multiply<float>(length, nearest), b = detail;
        V atLeast = L.MultiplyAdd<float>(a, L.Create(leastTilt.Cos), L.Multiply<float>(b, L.Create(leastTilt.Sin)));
        V atMost = L.MultiplyAdd<float>(a, L.Create(mostTilt.Cos), L.Multiply<float>(b, L.Create(mostTilt.Sin)));
        V below = L.Less<float>(L.Multiply<float>(b, L.Create(leastTilt.Cos)), L.Multiply<float>(a, L.Create(leastTilt.Sin)));
        V above = L.Less<float>(L.Multiply<float>(a, L.Create(mostTilt.Sin)), L.Multiply<float>(b, L.Create(mostTilt.Cos)));
        V end = L.Select<float>(below, atLeast, atMost), bb = L.Multiply<float>(b, b);
        V product = L.Select<float>(L.Or(below, above), L.Multiply<float>(end, end), L.MultiplyAdd<float>(a, a, bb));

        V guess = L.MultiplyAdd<float>(
            L.Multiply<float>(length, L.Max<float>(toCenter, default)), L.Create(mostTilt.Cos),
            L.Multiply<float>(b, L.Create(leastTilt.Sin)));
        promise = L.Subtract<float>(one, L.Multiply<float>(L.Multiply<float>(guess, guess), perEnergy));
        V sinSquared = L.Subtract<float>(L.MultiplyAdd<float>(doubt, L.Create(-3f), one), L.Multiply<float>(product, perEnergy));
        return L.Multiply<float>(L.Max<float>(sinSquared, default), L.Create(innerEnergy));
    }

    private readonly ref struct Kernel(
        ref readonly BlockDistance distance, ulong alive, float* totals, float* bounds, float* promises) : IKernel
    {
        private readonly ref readonly BlockDistance distance = ref distance;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Roots and quotients go first, in a loop of their own. One long chain of them would leave the processor little to overlap.
            float* spreads = totals, squares = totals + TileRun.Length, products = squares + TileRun.Length;
            float* details = products + TileRun.Length, inverses = bounds, perEnergies = promises;
            ulong lanes = (1UL << L.Count<float>()) - 1;
            for (int i = 0; i < TileRun.Length; i += L.Count<float>())
            {
                if (((alive >> i) & lanes) == 0)
                {
                    continue;
                }

                V plain = L.Load(totals + i), detail = L.Load(details + i), one = L.Create(1f), tiny = L.Create(Tiny);
                V spread = L.MultiplyAdd<float>(L.Multiply<float>(plain, L.Create(-distance.meanShare)), plain, L.Load(squares + i));
                L.Store(spread = L.Max<float>(spread, default), spreads + i);
                L.Store(L.Sqrt<float>(detail), details + i);
                if (distance.ignoresGain)
                {
                    L.Store(L.Divide<float>(one, L.Sqrt<float>(L.Max<float>(spread, tiny))), inverses + i);
                    L.Store(L.Divide<float>(one, L.Max<float>(L.Add<float>(spread, detail), tiny)), perEnergies + i);
                }
            }

            for (int i = 0; i < TileRun.Length; i += L.Count<float>())
            {
                if (((alive >> i) & lanes) == 0)
                {
                    continue;
                }

                V spread = L.Load(spreads + i), square = L.Load(squares + i), product = L.Load(products + i), detail = L.Load(details + i);
                V promise;
                V bound = distance.ignoresGain
                    ? distance.Askew<L, V>(spread, square, product, detail, L.Load(inverses + i), L.Load(perEnergies + i), out promise)
                    : distance.Apart<L, V>(spread, square, product, detail, out promise);
                L.Store(bound, bounds + i);
                L.Store(promise, promises + i);
            }
        }
    }
}
