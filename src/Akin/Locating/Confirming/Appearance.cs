using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Matching;

namespace Akin.Locating.Confirming;

/// <summary>How a template looks on one grid, in levels from 0 to 255: all that a window is held against.</summary>
internal sealed unsafe class Appearance : IDisposable
{
    private static readonly float[] Luma = [0.299f, 0.587f, 0.114f];

    // The channel that shows the pattern, or -1 for luma.
    private readonly int patternChannel = -1;
    private readonly Plane<float> softPattern;

    /// <param name="channels">The sharp pixels. They are only read.</param>
    /// <param name="weights">1 where a pixel counts and 0 elsewhere, or null if all do. It becomes this object's own.</param>
    /// <param name="isPosed">See <see cref="IsPosed"/>.</param>
    public Appearance(Plane<float>[] channels, Plane<float>? weights, bool isPosed)
    {
        Softener = new SoftFocus(weights, allowsHinting: IsPosed = isPosed);
        Sharp = Array.ConvertAll(channels, channel => Tone.Of(channel, weights));
        Channels = SoftChannels(channels);
        Soft = Array.ConvertAll(Channels, channel => Tone.Of(channel, weights));

        // Luma is what LCD smoothing and JPEG leave alone, but red on green may have none.
        using (Plane<float> luma = PatternOf(Channels))
        {
            int strongest = Array.IndexOf(Soft, Soft.MaxBy(tone => tone.Variance));
            patternChannel = Tone.Of(luma, weights).Variance < 0.04 * Soft[strongest].Variance ? strongest : -1;
        }

        softPattern = PatternOf(Channels);
        PatternTone = Tone.Of(softPattern, weights);
        Parts = Math.Min(softPattern.Width, softPattern.Height) < PartPattern.Side ? null : new PartPattern(softPattern, weights);
        using Plane<float> sharpPattern = PatternOf(channels);
        IsDrawn = LooksDrawn(sharpPattern, weights);
    }

    /// <summary>
    /// Whether windows are read between pixels. A page is laid out and hinted afresh at each scale, so its parts stray further.
    /// </summary>
    public bool IsPosed { get; }

    public SoftFocus Softener { get; }

    /// <summary>In soft focus.</summary>
    public Plane<float>[] Channels { get; }

    public Tone[] Sharp { get; }

    public Tone[] Soft { get; }

    public Tone PatternTone { get; }

    /// <summary>Null for a template that is thinner than a part.</summary>
    public PartPattern? Parts { get; }

    /// <summary>Whether it has the sheer edges and even areas that a program draws, and that a camera seldom sees.</summary>
    public bool IsDrawn { get; }

    /// <summary>Whether its pattern is weaker than the noise that the score allows for.</summary>
    public bool IsFaint => Sharp.Average(tone => tone.Variance) < ScoreScale.NoiseVariance;

    public Plane<float>[] SoftChannels(Plane<float>[] sharp) =>
        [.. sharp.Select((channel, c) => Softener.Apply(channel, (float)Sharp[c].Mean))];

    /// <summary>A new plane with a filled border: the one channel in which shapes are compared.</summary>
    public Plane<float> PatternOf(Plane<float>[] channels)
    {
        var pattern = new Plane<float>(channels[0].Width, channels[0].Height, SoftFocus.Border);
        for (int y = 0; y < pattern.Height; y++)
        {
            if (channels.Length == 1 || patternChannel >= 0)
            {
                channels[Math.Max(0, patternChannel)].RowSpan(y).CopyTo(pattern.RowSpan(y));
                continue;
            }

            Floats.Plus<Floats.Affine<float>> rest = new(Luma[1], channels[1].Row(y), new(channels[2].Row(y), Luma[2], 0));
            Floats.Store(
                new Floats.Plus<Floats.Plus<Floats.Affine<float>>>(Luma[0], channels[0].Row(y), rest), pattern.Row(y), pattern.Width);
        }

        pattern.ExtendEdges();
        return pattern;
    }

    public void Dispose()
    {
        Parts?.Dispose();
        softPattern.Dispose();
        Array.ForEach(Channels, channel => channel.Dispose());
        Softener.Dispose();
    }

    private static bool StaysLevel(float* at, nint step) => at[-step] == at[0] && at[0] == at[step] && at[step] == at[2 * step];

    /// <summary>From up to 32 rows. JPEG spoils even areas, but leaves the edges.</summary>
    private static bool LooksDrawn(Plane<float> plane, Plane<float>? weights)
    {
        (float low, float high) = Extremes.Of([plane], Work.OneThread);
        int count = 1, even = 0, calm = 0, steep = 0, sheer = 0, level = 0;
        for (int y = 0; y < plane.Height - 1; y += 1 + (plane.Height / 32))
        {
            float* row = plane.Row(y), below = plane.Row(y + 1);
            for (int x = 0; x < plane.Width - 1; x++)
            {
                if (weights is null || weights[x, y] > 0)
                {
                    float step = float.MaxNative(Math.Abs(row[x] - row[x + 1]), Math.Abs(row[x] - below[x]));
                    (count, even, calm) = (count + 1, even + (step < 0.01f ? 1 : 0), calm + (step < 0.02f * (high - low) ? 1 : 0));
                    (steep, sheer) = (steep + (step > 0.3f * (high - low) ? 1 : 0), sheer + (step > 0.45f * (high - low) ? 1 : 0));
                    level += StaysLevel(row + x, 1) || StaysLevel(row + x, plane.Stride) ? 1 : 0;
                }
            }
        }

        // A good lens gives sheer edges too. But calm areas of this size would hold whole blocks that JPEG leaves level.
        bool isGrainy = Math.Min(plane.Width, plane.Height) >= 48 && calm > 0.5 * count && level < 0.03 * count;
        return !isGrainy
            && (sheer > 0.02 * count || (calm > 0.4 * count && sheer > 0.01 * count) || (even > 0.3 * count && steep > 0.004 * count));
    }
}
