using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;
using Akin.Locating.Model;
using Akin.Matching;

namespace Akin.Locating.Confirming;

/// <summary>Holds one window against a template's appearance: its shapes part by part, then its tone, then its colours.</summary>
/// <param name="expected">The template.</param>
/// <param name="window">The sharp pixels of the scene, on the same grid.</param>
/// <param name="differences">Collects every place that differs. Without it, the first one ends the work.</param>
internal sealed unsafe class Judgement(Appearance expected, Plane<float>[] window, DifferenceBoxes? differences)
{
    // Chosen on controls in twelve fonts and five scripts.
    private const float LimitInACopy = 0.31f, LimitAmongRedrawn = 0.47f, LimitAtAPose = 0.42f;

    private const int LargestIcon = 32;

    /// <summary>Under this residual, two pictures differ by roundings at most.</summary>
    private const float LeastNoise = 0.02f;

    /// <summary>The distance in Cb and Cr beyond which a part has another colour. A hovered fill or a tinted page stays under it.</summary>
    private const float ColorLimit = 56;

    private bool isAnotherPhotograph;

    /// <summary>Whether the score is too low to vouch for brightness, contrast and colour.</summary>
    public bool IsInDoubt { get; init; }

    /// <summary>Whether brightness, contrast and colour count at all. They do not under a cost that ignores them.</summary>
    public bool SeesTone { get; init; } = true;

    /// <summary>
    /// Whether a good score is enough for a photograph that is no copy. Two views of one thing differ everywhere a little and here and
    /// there much more, by a highlight or by what lies behind, so the worst part says nothing about them.
    /// </summary>
    public bool TrustsPhotographs { get; init; }

    public bool Confirms()
    {
        bool hasShapes = expected.Parts is { GreatestContrast: > 0.1f };
        if (hasShapes ? !ShapesAgree(expected.Parts!) : IsInDoubt && DiffersAsAWhole())
        {
            return false;
        }

        if (!SeesTone || (isAnotherPhotograph && !expected.IsFaint))
        {
            return true;
        }

        Plane<float>[] soft = expected.SoftChannels(window);
        try
        {
            return (!hasShapes || TonesAgree(soft) || !DiffersAsAWhole())
                && (soft.Length == 1 || expected.Parts is null || isAnotherPhotograph
                    || Lanes.Run(new Colors(expected, soft, differences)).Agree);
        }
        finally
        {
            Array.ForEach(soft, plane => plane.Dispose());
        }
    }

    private bool DiffersAsAWhole()
    {
        differences?.Add(new Box(0, 0, window[0].Width, window[0].Height));
        return true;
    }

    private bool ShapesAgree(PartPattern pattern)
    {
        using Plane<float> sharp = expected.PatternOf(window);
        using Plane<float> seen = expected.Softener.Apply(sharp, (float)expected.PatternTone.Mean);
        if (!SeesTone)
        {
            Tone tone = Tone.Of(seen, expected.Softener.Weights);
            float gain = (float)(expected.PatternTone.Deviation / Math.Max(0.1, tone.Deviation));
            for (int y = -seen.Border; y < seen.Height + seen.Border; y++)
            {
                float* row = seen.Row(y) - seen.Border;
                for (int x = 0; x < seen.Width + (2 * seen.Border); x++)
                {
                    row[x] = (row[x] - (float)tone.Mean) * gain;
                }
            }
        }

        // Detail under about 10 levels is noise, unless the template has nothing stronger. So is what is faint beside its strongest.
        float greatest = pattern.GreatestContrast, floor = Math.Max(0.05f * greatest, Math.Clamp(0.25f * greatest, 2, 100));
        using var matcher = new PartMatcher(pattern, seen);
        using var order = new Scratch<long>(matcher.Tiles);
        for (int tile = 0; tile < matcher.Tiles; tile++)
        {
            order[tile] = ((long)BitConverter.SingleToInt32Bits(matcher.Start(tile, floor)) << 32) | (uint)tile;
        }

        (float noise, float misfit) = matcher.Usual(floor);
        if (TrustsPhotographs && !expected.IsDrawn && !IsInDoubt && noise > LeastNoise)
        {
            isAnotherPhotograph = true;
            return true;
        }

        // A part is judged beside the rest: the better they agree, the less it may stray.
        floor += Math.Min(40 * noise, expected.IsDrawn || IsInDoubt ? Math.Min(greatest, Math.Max(200, 0.1f * greatest)) : greatest);
        float limit = LimitInACopy + (1.6f * misfit);

        // At another scale, text is hinted afresh even where the edges around it agree. An icon is not.
        bool mayHoldText = Math.Max(seen.Width, seen.Height) > LargestIcon;
        PartRule rule = expected.IsPosed
            ? new(mayHoldText ? LimitAtAPose : Math.Min(LimitAtAPose, limit), floor, ReachX: 3, ReachY: 2)
            : new(Math.Min(LimitAmongRedrawn, limit), floor, ReachX: 2, ReachY: 1);

        // The worst tile goes first, since it is the likeliest to end the work.
        order.Span.Sort();
        bool agree = true;
        for (int i = matcher.Tiles - 1; i >= 0 && BitConverter.Int32BitsToSingle((int)(order[i] >> 32)) > rule.Limit * rule.Limit; i--)
        {
            if (!matcher.Fits((int)order[i], rule))
            {
                if (differences is null)
                {
                    return false;
                }

                agree = false;
                differences.AddRange(matcher.Misfits((int)order[i], rule));
            }
        }

        return agree;
    }

    private bool TonesAgree(Plane<float>[] soft)
    {
        using Plane<float> pattern = expected.PatternOf(soft);
        bool isFaint = expected.IsFaint;

        // Soft focus hides what a shift does to contrast. The change that is left is weighed as the score would weigh it.
        double gain = Math.Sqrt((Tone.Of(pattern, expected.Softener.Weights).Variance + 1) / (expected.PatternTone.Variance + 1));
        double change = 0, spread = 0, error = 0, faintSpread = 0;
        for (int c = 0; c < soft.Length && (IsInDoubt || isFaint); c++)
        {
            Tone tone = Tone.Of(soft[c], expected.Softener.Weights);
            change += Math.Pow(tone.Mean - expected.Soft[c].Mean, 2) + (expected.Sharp[c].Variance * (1 - gain) * (1 - gain));
            spread += (2 * expected.Sharp[c].Variance) + ScoreScale.NoiseVariance;

            // In a very dark template the score's noise floor outweighs the pattern, and any dark window would do.
            error += isFaint ? Tone.MeanSquare(soft[c], expected.Channels[c], expected.Softener.Weights) : 0;
            faintSpread += tone.Variance + expected.Soft[c].Variance + 1;
        }

        bool isDimmed = expected.IsDrawn && !isFaint && gain < 0.74;
        return !isDimmed && (!IsInDoubt || change <= 0.03 * spread) && error <= 0.2 * faintSpread;
    }

    /// <summary>Compares the mean chroma of each part.</summary>
    private struct Colors(Appearance expected, Plane<float>[] seen, DifferenceBoxes? differences) : IKernel
    {
        public bool Agree { get; private set; } = true;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            const int Side = PartPattern.Side;
            PartPattern pattern = expected.Parts!;
            using Plane<float> blue = new(seen[0].Width, seen[0].Height), red = new(seen[0].Width, seen[0].Height);
            for (int y = 0; y < blue.Height; y++)
            {
                for (nint x = 0; x < blue.Width; x += L.Count<float>())
                {
                    V green = Difference<L, V>(1, x, y), weight = L.Load(pattern.Weights.Row(y) + x);
                    V r = L.Multiply<float>(L.Subtract<float>(Difference<L, V>(0, x, y), green), weight);
                    V b = L.Multiply<float>(L.Subtract<float>(Difference<L, V>(2, x, y), green), weight);
                    L.Store(L.AddProduct(b, L.Create(0.5f), L.Multiply<float>(r, L.Create(-0.169f))), blue.Row(y) + x);
                    L.Store(L.AddProduct(r, L.Create(0.5f), L.Multiply<float>(b, L.Create(-0.081f))), red.Row(y) + x);
                }
            }

            for (int y = 0; y < pattern.Parts.Height && (Agree || differences is not null); y++)
            {
                for (int x = 0; x < pattern.Parts.Width; x += L.Count<float>())
                {
                    V share = L.Load(pattern.Shares.Row(y) + x);
                    V cb = L.Multiply<float>(WindowSums.Square<L, V, float>(blue.Row(y) + x, blue.Stride, Side), share);
                    V cr = L.Multiply<float>(WindowSums.Square<L, V, float>(red.Row(y) + x, red.Stride, Side), share);
                    V differs = L.Less<float>(L.Create(ColorLimit * ColorLimit), L.AddProduct(cb, cb, L.Multiply<float>(cr, cr)));
                    differs = L.And(differs, Floats.Before<L, V>(x, pattern.Parts.Width));
                    for (ulong bits = L.MaskBits<float>(differs); bits != 0; bits &= bits - 1)
                    {
                        Agree = false;
                        differences?.Add(new Box(x + BitOperations.TrailingZeroCount(bits), y, Side, Side));
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private readonly V Difference<L, V>(int channel, nint x, int y) where L : struct, ILanes<V> where V : unmanaged =>
            L.Subtract<float>(L.Load(seen[channel].Row(y) + x), L.Load(expected.Channels[channel].Row(y) + x));
    }
}
