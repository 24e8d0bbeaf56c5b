using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>A template with its mask and its cost, and all that follows from them alone.</summary>
internal sealed unsafe class TemplateModel : IDisposable
{
    private readonly WindowMoments moments;
    private readonly WindowLoss? windowLoss;
    private readonly ChannelSums[] ownSums;
    private readonly TemplateBlocks?[] blocks = new TemplateBlocks?[BlockPyramid.Levels + 1];

    public TemplateModel(Picture picture, Picture? mask, CommonFormat format, Cost cost)
    {
        (Kind, Width, Height) = (cost.Kind, picture.Width, picture.Height);
        Samples = SamplePlanes.Load(picture, format);
        Samples.RequireUsable("template");
        Mask = new TemplateMask(picture, mask);
        Count = Mask.Count * (double)Channels;
        White = WhiteOf(Samples);
        Loss = cost.IsLoss ? new Loss(cost, White) : null;
        windowLoss = IsQuadratic ? null : new WindowLoss(Samples, Mask, Loss!);

        moments = new WindowMoments(Samples, Mask, Kind);
        ownSums = new ChannelSums[Channels];
        moments.Sum(Samples, 0, 0, ownSums);
        ChannelMeans = [.. ownSums.Select(sums => moments.Origin + (sums.V / Mask.Count))];
        Moments pooled = Pool(ownSums);
        double channelSpread = Enumerable.Range(0, Channels).Sum(c => OfChannel(c, ownSums[c]).SpreadU) / Mask.Count;
        Spread = Kind is CostKind.Auto || Loss is not null ? channelSpread : pooled.SpreadU / Count;
        ChannelVariance = channelSpread / Count;
        Energy = IgnoresGain && !IgnoresBrightness ? pooled.UU : Spread;
        Scores = new ScoreScale(this);
    }

    public CostKind Kind { get; }

    public Loss? Loss { get; }

    public int Width { get; }

    public int Height { get; }

    public int Channels => Samples.Channels;

    public SamplePlanes Samples { get; }

    public TemplateMask Mask { get; }

    public ScoreScale Scores { get; }

    /// <summary>How many samples count, over all channels.</summary>
    public double Count { get; }

    /// <summary>The value of white, which scales default sigmas and the noise floor.</summary>
    public double White { get; }

    public double[] ChannelMeans { get; }

    /// <summary>
    /// The sum of squares about the mean: about each channel's own for <c>auto</c> and the losses, else about one for all.
    /// </summary>
    public double Spread { get; }

    /// <summary>The variance of one sample about its own channel's mean, under any cost.</summary>
    public double ChannelVariance { get; }

    /// <summary>
    /// The squared length of the template as its cost sees it: about zero for <c>ssdnorm</c> and <c>lin</c>, else the spread.
    /// </summary>
    public double Energy { get; }

    /// <summary>The small constant of <c>auto</c>, summed over the window: on a flat template, 3 levels in 255 still score 0.9.</summary>
    public double NoiseFloor => Count * ScoreScale.NoiseVariance * (White / 255) * (White / 255);

    /// <summary>
    /// Whether the cost follows from sums, sums of squares and one correlation. <c>zsad</c> does not, but is led to its poses as if it did.
    /// </summary>
    public bool IsQuadratic => Loss is null || Kind == CostKind.Ssd;

    public bool IgnoresBrightness => Kind is CostKind.Zsad or CostKind.Zssd or CostKind.Ncc or CostKind.Aff;

    public bool IgnoresGain => Kind is CostKind.SsdNorm or CostKind.Ncc or CostKind.Aff or CostKind.Lin;

    /// <summary>Whether the paper's rule for division by zero gives every window the same cost.</summary>
    public bool HasConstantCost => Kind is CostKind.Ncc or CostKind.SsdNorm && Energy == 0;

    /// <summary>Roughly the processor cycles of <see cref="CostAt"/>.</summary>
    public double CyclesPerPosition => windowLoss?.CyclesPerWindow ?? ((Kind == CostKind.Zsad ? 2 : 1) * moments.CyclesPerWindow);

    /// <summary>The pixels that the windows at some positions cover.</summary>
    public Box Covering(Box positions) => positions with { Width = positions.Width + Width - 1, Height = positions.Height + Height - 1 };

    /// <summary>The exact cost of one window. For whole-number samples it is the same on every machine.</summary>
    [MethodImpl(Jit.Kernel)]
    public double CostAt(SamplePlanes scene, int x, int y)
    {
        if (windowLoss is not null)
        {
            return windowLoss.Sum(scene, x, y);
        }

        if (Kind == CostKind.Zsad)
        {
            return Lanes.Run(new CenteredWindow(Samples, Mask, scene, x, y)).Cost;
        }

        Span<ChannelSums> sums = stackalloc ChannelSums[Channels];
        moments.Sum(scene, x, y, sums);
        if (Kind != CostKind.Auto)
        {
            return Pool(sums).Cost(Kind);
        }

        // MSE / (both variances + squared difference of the means + floor). Those three are MSE + twice the covariance.
        double ssd = Pool(sums).Cost(CostKind.Ssd), covariance = 0;
        for (int c = 0; c < sums.Length; c++)
        {
            covariance += OfChannel(c, sums[c]).SpreadUV;
        }

        return ssd / (ssd + (2 * covariance / Mask.Count) + NoiseFloor);
    }

    /// <summary>
    /// The greatest squared distance, from the template to a window or to its best scaled or brightened copy,
    /// at which the cost can still be within a limit.
    /// </summary>
    public double DistanceWithin(double limit)
    {
        switch (Kind)
        {
            case CostKind.Auto:
                // A window at distance s has a spread of at most (t + s)², so s² <= limit ((t + s)² + t² + floor).
                double lt = limit * Math.Sqrt(Spread);
                double s = (lt + Math.Sqrt((lt * lt) + ((1 - limit) * limit * ((2 * Spread) + NoiseFloor)))) / (1 - limit);
                return limit < 1 ? s * s : double.PositiveInfinity;
            case CostKind.Ncc or CostKind.SsdNorm:
                double lost = Kind == CostKind.Ncc ? limit : limit / 2;
                return lost < 1 ? Energy * lost * (2 - lost) : double.PositiveInfinity;
            default:
                return Kind == CostKind.Aff ? limit * Count : limit;
        }
    }

    public TemplateBlocks BlocksAt(int level)
    {
        lock (blocks)
        {
            return blocks[level] ??= new TemplateBlocks(this, level);
        }
    }

    public void Dispose()
    {
        Samples.Dispose();
        Mask.Dispose();
        Array.ForEach(blocks, level => level?.Dispose());
    }

    // Twelve-bit data in 16-bit files, and floats from 0 to 255, would otherwise get a floor and sigmas that are far off.
    private static double WhiteOf(SamplePlanes samples)
    {
        if (samples.Format.SampleType != SampleType.UInt16)
        {
            return samples.Bytes is not null ? 255 : samples.FloatMagnitude <= 2 ? 1 : Math.Max(255, samples.FloatMagnitude);
        }

        uint bits = 4095;
        for (int y = 0; y < samples.Floats!.Height; y++)
        {
            foreach (float sample in samples.Floats.RowSpan(y))
            {
                bits |= (uint)sample;
            }
        }

        return BitOperations.Log2(bits) < 12 ? 4095 : 65535;
    }

    private Moments OfChannel(int c, ChannelSums window) => new(Mask.Count, ownSums[c].V, window.V, ownSums[c].VV, window.VV, window.UV);

    private Moments Pool(ReadOnlySpan<ChannelSums> window)
    {
        double u = 0, v = 0, uu = 0, vv = 0, uv = 0;
        for (int c = 0; c < window.Length; c++)
        {
            (u, v, uu, vv, uv) = (u + ownSums[c].V, v + window[c].V, uu + ownSums[c].VV, vv + window[c].VV, uv + window[c].UV);
        }

        return new Moments(Count, u, v, uu, vv, uv);
    }
}
