using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Shapes;

/// <summary>For each point of an outline, the edge that it found.</summary>
internal readonly unsafe struct FoundEdges(float* memory, int padded)
{
    public const int Arrays = 5;

    /// <summary>How far along the point's normal, in the template's pixels.</summary>
    public float* Offsets => memory;

    /// <summary>From 1 for the point's own direction to 0 for another, or for no edge.</summary>
    public float* Agreements => memory + padded;

    /// <summary>The edge's rise over one pitch.</summary>
    public float* Strengths => memory + (2 * padded);

    /// <summary>The rise at the point itself, in any direction.</summary>
    public float* Strays => memory + (3 * padded);

    /// <summary>The agreement of the slope at the point itself, crest or not.</summary>
    public float* Alignments => memory + (4 * padded);
}

/// <summary>
/// Finds each point's edge in the slopes that were probed along its normal, with a point in each lane. It takes the channel with the
/// most slope there, and in it the crest, of either sign, that best combines strength, direction and nearness. A parabola places it.
/// </summary>
internal readonly unsafe struct ProfileKernel(Outline outline, float* probed, int channels, int reach, FoundEdges found) : IKernel
{
    // Squared cosines: directions agree fully up to 15 degrees apart, and not at all from 30.
    private const float Agrees = 0.933f, Differs = 0.75f;

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        int padded = outline.Padded, probes = (2 * reach) + 1;
        V* along = stackalloc V[4 * probes], squares = along + probes, next = squares + probes;
        V pitch = L.Create((float)outline.Pitch), one = L.Create(1f), tiny = L.Create(1e-30f);
        for (int i = 0; i < padded; i += L.Count<float>())
        {
            V normalX = L.Load(outline.Slopes + i), normalY = L.Load(outline.Slopes + padded + i), most = L.Create(-1f);
            for (int c = 0; c < channels; c++)
            {
                V energy = default;
                float* at = probed + (2 * c * probes * padded) + i;
                for (int k = 0; k < probes; k++, at += padded)
                {
                    V x = L.Load(at), y = L.Load(at + (probes * padded)), part = L.AddProduct(x, normalX, L.Multiply<float>(y, normalY));
                    (next[k], next[probes + k]) = (part, L.AddProduct(x, x, L.Multiply<float>(y, y)));
                    energy = L.AddProduct(part, part, energy);
                }

                V isStronger = L.Less<float>(most, energy);
                most = L.Max<float>(most, energy);
                for (int k = 0; k < 2 * probes; k++)
                {
                    along[k] = L.Select<float>(isStronger, next[k], along[k]);
                }
            }

            V bestMerit = default, bestOffset = default, bestAgreement = default, bestStrength = default;
            for (int k = 1; k < probes - 1; k++)
            {
                V sign = L.And(along[k], L.Create(-0f)), here = L.Abs<float>(along[k]);
                V rise = L.Subtract<float>(here, L.Xor(along[k - 1], sign)), fall = L.Subtract<float>(here, L.Xor(along[k + 1], sign));
                V shift = L.Divide<float>(L.Subtract<float>(rise, fall), L.Max<float>(L.Add<float>(rise, fall), tiny));
                V offset = L.AddProduct(shift, L.Create(Outline.Spacing / 2), L.Create((k - reach) * Outline.Spacing));
                V agreement = Agreement<L, V>(here, squares[k]);
                V merit = L.Divide<float>(L.Multiply<float>(agreement, here), L.AddProduct(offset, offset, one));
                V isCrest = L.And(L.Less<float>(default, rise), L.LessOrEqual<float>(default, fall));
                V isBetter = L.And(isCrest, L.Less<float>(bestMerit, merit));
                (bestMerit, bestOffset) = (L.Select<float>(isBetter, merit, bestMerit), L.Select<float>(isBetter, offset, bestOffset));
                bestAgreement = L.Select<float>(isBetter, agreement, bestAgreement);
                bestStrength = L.Select<float>(isBetter, here, bestStrength);
            }

            L.Store(L.Multiply<float>(bestOffset, pitch), found.Offsets + i);
            L.Store(bestAgreement, found.Agreements + i);
            L.Store(L.Multiply<float>(bestStrength, pitch), found.Strengths + i);
            L.Store(L.Multiply<float>(L.Sqrt<float>(squares[reach]), pitch), found.Strays + i);
            L.Store(Agreement<L, V>(along[reach], squares[reach]), found.Alignments + i);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Agreement<L, V>(V along, V square) where L : struct, ILanes<V> where V : unmanaged
    {
        V cosine = L.Divide<float>(L.Multiply<float>(along, along), L.Max<float>(square, L.Create(1e-30f)));
        V agreement = L.Multiply<float>(L.Subtract<float>(cosine, L.Create(Differs)), L.Create(1 / (Agrees - Differs)));
        return L.Max<float>(L.Min<float>(agreement, L.Create(1f)), default);
    }
}
