using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Locating.Confirming;

/// <summary>A cut-out on one grid, ready to be laid over the ground that a window shows around it.</summary>
internal sealed unsafe class Layer : IDisposable
{
    /// <summary>Ink that is nearer to its ground than this many levels cannot be seen.</summary>
    public const float LeastContrast = 12;

    private const int MostRimSamples = 96;

    private readonly Plane<float>[] ink;
    private readonly Plane<float> alpha, support;
    private readonly (int X, int Y)[] rim;
    private readonly float[] inkColor;
    private readonly double inkShare;
    private readonly bool isOneColor;

    /// <param name="ink">The colours times alpha.</param>
    /// <param name="alpha">From 0 to 1.</param>
    /// <param name="support">1 on the ink and around it.</param>
    public Layer(Plane<float>[] ink, Plane<float> alpha, Plane<float> support)
    {
        (this.ink, this.alpha, this.support) = (ink, alpha, support);
        List<(int X, int Y)> clear = [];
        for (int i = 0; i < alpha.Width * alpha.Height; i++)
        {
            (int y, int x) = Math.DivRem(i, alpha.Width);
            (support[x, y], alpha[x, y]) = (support[x, y] < 0.5f ? 0 : 1, Math.Clamp(alpha[x, y], 0, 1));
            if (support[x, y] > 0 && alpha[x, y] <= CutOut.Clear)
            {
                clear.Add((x, y));
            }
        }

        int count = Math.Min(clear.Count, MostRimSamples);
        rim = [.. Enumerable.Range(0, count).Select(i => clear[(int)((long)i * clear.Count / count)])];
        Tone cover = Tone.Of(alpha, support);
        Tone[] inks = Array.ConvertAll(ink, channel => Tone.Of(channel, support));
        inkColor = Array.ConvertAll(inks, tone => (float)(tone.Mean / Math.Max(1e-6, cover.Mean)));
        inkShare = cover.Variance + (cover.Mean * cover.Mean);
        isOneColor = inks.Select((tone, c) => tone.Variance - (cover.Variance * inkColor[c] * inkColor[c])).Max() < 100 * inkShare;
    }

    /// <summary>
    /// The cost of a window: the squared error against the layer over the window's own ground, as a share of that error plus what the
    /// ink changes. It is 1 where the ink would not show. A cost within the limit is then judged like any other candidate.
    /// </summary>
    public (double Cost, bool IsConfirmed) Judge(Plane<float>[] window, double limit, bool isPosed, DifferenceBoxes? differences)
    {
        if (rim.Length == 0 || !Survey(window, out float[] usual, out bool isEven))
        {
            return (1, false);
        }

        Plane<float>[] laid = GroundOf(window, usual, isEven);
        double error = 0, change = 0;
        for (int c = 0; c < laid.Length; c++)
        {
            using Plane<float> ground = laid[c];
            laid[c] = new Plane<float>(alpha.Width, alpha.Height, SoftFocus.Border);
            for (int y = 0; y < alpha.Height; y++)
            {
                Floats.Store(new Over(ink[c].Row(y), alpha.Row(y), ground.Row(y)), laid[c].Row(y), alpha.Width);
            }

            (error, change) = (error + Tone.MeanSquare(laid[c], window[c], support), change + Tone.MeanSquare(laid[c], ground, support));
        }

        double cost = change < LeastContrast * LeastContrast * inkShare * laid.Length ? 1 : error / (error + change);

        // An uneven ground excuses so much that only a close fit is evidence.
        bool isInDoubt = cost > 0.1, isConfirmed = cost < Math.Min(1e-4, limit + 1e-12);
        if (!isConfirmed && cost <= limit && (isEven || !isInDoubt))
        {
            using var expected = new Appearance(laid, CopyOf(support), isPosed);
            isConfirmed = new Judgement(expected, window, differences) { IsInDoubt = isInDoubt }.Confirms();
        }

        Array.ForEach(laid, plane => plane.Dispose());
        return (cost, isConfirmed);
    }

    public void Dispose() => Array.ForEach([.. ink, alpha, support], plane => plane.Dispose());

    private static Plane<float> CopyOf(Plane<float> plane)
    {
        var copy = new Plane<float>(plane.Width, plane.Height, SoftFocus.Border);
        for (int y = 0; y < plane.Height; y++)
        {
            plane.RowSpan(y).CopyTo(copy.RowSpan(y));
        }

        return copy;
    }

    private static float Distance(Plane<float>[] window, (int X, int Y) at, float[] color)
    {
        float distance = 0;
        for (int c = 0; c < window.Length; c++)
        {
            distance = Math.Max(distance, Math.Abs(window[c][at.X, at.Y] - color[c]));
        }

        return distance;
    }

    /// <summary>
    /// The median colour around the ink, and whether half of the rim has it. False if the outline of the ink could not be seen.
    /// </summary>
    private bool Survey(Plane<float>[] window, out float[] usual, out bool isEven)
    {
        Span<float> values = stackalloc float[rim.Length];
        usual = new float[window.Length];
        for (int c = 0; c < window.Length; c++)
        {
            for (int i = 0; i < rim.Length; i++)
            {
                values[i] = window[c][rim[i].X, rim[i].Y];
            }

            values.Sort();
            usual[c] = values[rim.Length / 2];
        }

        int even = 0, inked = 0;
        foreach ((int X, int Y) at in rim)
        {
            even += Distance(window, at, usual) <= LeastContrast ? 1 : 0;
            inked += Distance(window, at, inkColor) < LeastContrast ? 1 : 0;
        }

        isEven = 2 * even >= rim.Length;
        return !isOneColor || inked <= 0.3 * rim.Length;
    }

    /// <summary>
    /// The window itself where the layer is clear, carried on under the ink. On an even ground, pixels that lean to the ink's colour
    /// are no ground: they are what makes a plus of a minus.
    /// </summary>
    private Plane<float>[] GroundOf(Plane<float>[] window, float[] usual, bool isEven)
    {
        float[] toInk = [.. inkColor.Select((level, c) => level - usual[c])];
        float length = toInk.Sum(step => step * step);
        float leans = isEven && length > 4 * LeastContrast * LeastContrast ? 0.2f * length : float.MaxValue;
        var seen = new Plane<float>(alpha.Width, alpha.Height, SoftFocus.Border);
        for (int y = 0; y < alpha.Height; y++)
        {
            float* row = seen.Row(y);
            seen.RowSpan(y).Clear();
            for (int c = 0; c < window.Length; c++)
            {
                Floats.Combine(row, toInk[c], window[c].Row(y), -toInk[c] * usual[c], row, alpha.Width);
            }

            Floats.Store(new ShowsGround(row, leans, alpha.Row(y)), row, alpha.Width);
        }

        using var focus = new SoftFocus(seen, allowsHinting: false);
        var ground = new Plane<float>[window.Length];
        for (int c = 0; c < ground.Length; c++)
        {
            ground[c] = focus.Apply(window[c], usual[c]);
            for (int y = 0; y < alpha.Height; y++)
            {
                Floats.Store(new Either(seen.Row(y), window[c].Row(y), ground[c].Row(y)), ground[c].Row(y), alpha.Width);
            }
        }

        return ground;
    }

    private readonly struct ShowsGround(float* lean, float limit, float* alpha) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged => L.And(
            L.And(L.Less<float>(L.Load(lean + i), L.Create(limit)), L.LessOrEqual<float>(L.Load(alpha + i), L.Create(CutOut.Clear))),
            L.Create(1f));
    }

    private readonly struct Either(float* choice, float* whenSet, float* otherwise) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.Select<float>(L.Less<float>(default, L.Load(choice + i)), L.Load(whenSet + i), L.Load(otherwise + i));
    }

    private readonly struct Over(float* ink, float* alpha, float* ground) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.AddProduct(L.Subtract<float>(L.Create(1f), L.Load(alpha + i)), L.Load(ground + i), L.Load(ink + i));
    }
}
