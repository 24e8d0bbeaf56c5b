using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The formulas of <see cref="Moments"/> and of <c>auto</c> on a row of positions. Every one of them falls as the product with the
/// template rises, so moving the product by its error gives a cost that is surely too low, or surely too high.
/// </summary>
internal readonly unsafe struct QuadraticCosts(TemplateModel model, double templateMean, double productError, double energyError)
{
    // The share by which the few float operations here may move a result.
    private const float Rounding = 1e-6f;

    private readonly CostKind kind = model.Kind;
    private readonly bool removesMean = model.IgnoresBrightness, isAngle = model.IgnoresGain;
    private readonly double count = model.Count, templateMean = templateMean;
    private readonly float energy = (float)model.Energy, floor = (float)model.NoiseFloor;
    private readonly float inverseLength = model.Energy > 0 ? (float)(1 / Math.Sqrt(model.Energy)) : 0;

    // Squares of tiny float samples may underflow.
    private readonly float productError = (float)productError, energyError = (float)energyError + (energyError > 0 ? 1e-30f : 0);

    public void Write(double* plain, double* squares, float* products, int width, Estimates estimates, int y)
    {
        ReadOnlySpan<(Plane<float>?, float)> leans = [(estimates.Lower, 1), (estimates.Middle, 0), (estimates.Upper, -1)];
        foreach ((Plane<float>? target, float lean) in leans)
        {
            if (target is not null)
            {
                Lanes.Run(new Row(this, plain, squares, products, width, lean, target.Row(y)));
            }
        }
    }

    /// <summary>ssd, zssd and auto: the window's energy, less twice the product, plus the template's.</summary>
    [MethodImpl(Jit.Inline)]
    private V Difference<L, V>(V windowEnergy, V product, float lean) where L : struct, ILanes<V> where V : unmanaged
    {
        V both = L.Add<float>(windowEnergy, L.Create(energy));
        V leaning = L.MultiplyAdd<float>(both, L.Create(1 - (lean * Rounding)), L.Create(-lean * 2 * (productError + energyError)));
        V ssd = L.Max<float>(L.MultiplyAdd<float>(product, L.Create(-2f), leaning), default);
        return kind == CostKind.Auto ? L.Divide<float>(ssd, L.Add<float>(both, L.Create(floor))) : ssd;
    }

    /// <summary>ncc, aff, ssdnorm and lin, through the cosine of the angle between window and template.</summary>
    [MethodImpl(Jit.Inline)]
    private V Angle<L, V>(V windowEnergy, V product, float lean) where L : struct, ILanes<V> where V : unmanaged
    {
        V one = L.Create(1f), inverse = L.Divide<float>(one, L.Sqrt<float>(windowEnergy));
        V leaning = L.Multiply<float>(L.Add<float>(product, L.Create(lean * productError)), L.Create(inverseLength));
        leaning = L.MultiplyAdd<float>(inverse, L.Create(lean * energyError), leaning);
        V cos = L.MultiplyAdd<float>(leaning, inverse, L.Create(lean * Rounding));

        // A window without energy has a cosine of 0 by the paper's rule. One that is within rounding of that may have any.
        V isEmpty = L.LessOrEqual<float>(windowEnergy, L.Create(2 * energyError));
        cos = L.Select<float>(isEmpty, L.Create(energyError > 0 ? lean : 0), L.Max<float>(L.Min<float>(cos, one), L.Create(-1f)));
        if (kind is CostKind.Ncc or CostKind.SsdNorm)
        {
            return L.Multiply<float>(L.Subtract<float>(one, cos), L.Create(kind == CostKind.Ncc ? 1f : 2f));
        }

        cos = L.Max<float>(cos, default);
        V larger = L.Max<float>(L.Subtract<float>(windowEnergy, L.Create(lean * energyError)), L.Create(energy));
        V scale = L.Create((1 - (lean * Rounding)) / (kind == CostKind.Aff ? (float)count : 1));
        return L.Multiply<float>(L.Multiply<float>(larger, scale), L.Multiply<float>(L.Subtract<float>(one, cos), L.Add<float>(one, cos)));
    }

    /// <summary>(n Σd² - (Σd)²) / n without a fused multiply-add, so that both products of a flat window round alike.</summary>
    [MethodImpl(Jit.Inline)]
    private V Spread<L, V>(V plain, V squares) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<double>(
            L.Subtract<double>(L.Multiply<double>(squares, L.Create(count)), L.Multiply<double>(plain, plain)), L.Create(1 / count));

    private readonly struct Row(
        QuadraticCosts source, double* plain, double* squares, float* products, int width, float lean, float* target) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            QuadraticCosts costs = source;
            float leaning = lean;
            for (nint x = 0, n = L.Count<double>(), end = width; x < end; x += 2 * n)
            {
                V first = L.Load(squares + x), second = L.Load(squares + x + n), product = L.Load(products + x);
                if (costs.removesMean)
                {
                    (first, second) = (costs.Spread<L, V>(L.Load(plain + x), first), costs.Spread<L, V>(L.Load(plain + x + n), second));
                }
                else if (costs.isAngle)
                {
                    // The correlation left out the template's mean.
                    V sums = L.NarrowToSingle(L.Load(plain + x), L.Load(plain + x + n));
                    product = L.MultiplyAdd<float>(sums, L.Create((float)costs.templateMean), product);
                }

                V energy = L.Max<float>(L.NarrowToSingle(first, second), default);
                V cost = costs.isAngle ? costs.Angle<L, V>(energy, product, leaning) : costs.Difference<L, V>(energy, product, leaning);
                L.Store(cost, target + x);
            }
        }
    }
}
