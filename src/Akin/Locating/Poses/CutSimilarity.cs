using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>
/// What <see cref="ScanKernel"/> finds, over only the taps that lie inside the level. The template's own sums then differ from position
/// to position. Where too little of its pattern is left, the similarity is -1.
/// </summary>
internal readonly unsafe struct CutSimilarity(
    Similarity similarity, PixelPattern pattern, TapTerms terms, float leastInside, Plane<float> pixels, Box held, Box level) : ICutScore
{
    [MethodImpl(Jit.Kernel)]
    public V At<L, V>(int x, int y, V uncut) where L : struct, ILanes<V> where V : unmanaged
    {
        V count = L.Create(1e-6f), su = default, sv = default, uu = default, vv = default, uv = default, clipped = default;
        foreach ((int dx, int dy, float value) in pattern.Taps)
        {
            if ((uint)(y + dy) < (uint)level.Height)
            {
                V inside = ScanBlock.InColumns<L, V>(x + dx, level);
                V seen = L.Subtract<float>(L.Load(pixels.Row(y + dy - held.Y) + (x + dx - held.X)), L.Create(terms.Mean));
                V u = L.And(L.Create(value), inside), v = L.And(seen, inside);
                (count, su, sv) = (L.Add<float>(count, L.And(L.Create(1f), inside)), L.Add<float>(su, u), L.Add<float>(sv, v));
                (uu, vv, uv) = (L.AddProduct(u, u, uu), L.AddProduct(v, v, vv), L.AddProduct(u, v, uv));
                clipped = L.Add<float>(clipped, L.Min<float>(L.Abs<float>(L.Subtract<float>(u, v)), L.Create(terms.Limit)));
            }
        }

        // The scene's sum of squares is raised by its own rounding, so that the energy of a flat window is small but not negative.
        V meanU = L.Divide<float>(su, count), meanV = L.Divide<float>(sv, count), apart = L.Subtract<float>(meanU, meanV);
        V own = L.Max<float>(L.Subtract<float>(uu, L.Multiply<float>(su, meanU)), L.Create(1e-30f));
        V energy = L.Subtract<float>(L.AddProduct(vv, L.Create(1.00002f), L.Create(1e-30f)), L.Multiply<float>(sv, meanV));
        V product = L.Subtract<float>(uv, L.Multiply<float>(su, meanV)), share = L.Multiply<float>(count, L.Create(terms.PerCount));
        V floor = L.Multiply<float>(share, L.Create(terms.Floor)), weight = L.Multiply<float>(share, L.Create(terms.MeanWeight));
        V score = similarity switch
        {
            Similarity.Correlation => L.Divide<float>(product, L.Multiply<float>(L.Sqrt<float>(own), L.Sqrt<float>(energy))),
            Similarity.Concordance => L.Divide<float>(
                L.AddProduct(product, L.Create(2f), floor),
                L.AddProduct(L.Multiply<float>(apart, apart), weight, L.Add<float>(L.Add<float>(own, energy), floor))),
            _ => L.AddProduct(L.Divide<float>(clipped, count), L.Create(-1 / terms.Limit), L.Create(1f)),
        };
        V isEnough = L.And(L.LessOrEqual<float>(L.Create(0.8f * leastInside * terms.Energy), own), L.Less<float>(L.Create(1f), count));
        return L.Select<float>(isEnough, score, L.Create(-1f));
    }
}
