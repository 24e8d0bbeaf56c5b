using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>What a cost looks at in one picture, channel by channel. It owns the planes that it derives from the samples.</summary>
internal sealed class PictureFeatures : IDisposable
{
    private readonly List<IDisposable> derived = [];

    /// <summary>The stretch brings float samples to the 8-bit levels in which gradients are capped.</summary>
    public PictureFeatures(Samples samples, CostKind kind, Stretch stretch, Work work)
    {
        Range = samples.Range;
        Channels = [.. Enumerable.Range(0, samples.Channels).Select(channel => kind switch
        {
            CostKind.Auto => CensusAndGradients(samples, stretch, work),
            CostKind.Census => Census(samples, channel, work),
            CostKind.BtSad or CostKind.BtSsd => Intervals(samples.Floats[channel], vertical: false, work),
            CostKind.Bt2dSad or CostKind.Bt2dSsd => Intervals(samples.Floats[channel], vertical: true, work),
            _ => [samples.Bytes.Length > 0 ? Feature.Of(samples.Bytes[channel]) : new Feature(samples.Floats[channel])],
        })];
    }

    public Feature[][] Channels { get; }

    /// <summary>The values of the features that are samples.</summary>
    public SampleRange Range { get; private set; }

    public void Dispose() => derived.ForEach(plane => plane.Dispose());

    private Feature[] Intervals(Plane<float> plane, bool vertical, Work work)
    {
        (Plane<float> low, Plane<float> high) = SampleFilters.HalfPixelRange(plane, vertical, work);
        Range = derived.Count == 0 ? Range with { Unit = Range.Unit / (vertical ? 4 : 2) } : Range;
        return [new(plane), new(Own(low)), new(Own(high))];
    }

    private Feature[] Census(Samples samples, int channel, Work work)
    {
        Plane<byte>[] bits = CensusPlanes(samples, channel, planes: 3, work);
        return [Feature.Of(bits[1], bits[2]), Feature.Of(bits[0])];
    }

    private Feature[] CensusAndGradients(Samples samples, Stretch stretch, Work work)
    {
        Plane<byte>[] bits = CensusPlanes(samples, channel: 0, planes: 2, work);
        Plane<byte> gray = samples.Bytes.Length > 0 ? samples.Bytes[0] : Own(stretch.ToBytes(samples.Floats[0], work));
        Plane<byte> Gradient(bool vertical) => Own(Gradients.Clipped(gray, vertical, gain: 1, limit: 63, work));
        return [Feature.Of(bits[0], bits[1]), Feature.Of(Gradient(vertical: false), Gradient(vertical: true))];
    }

    private Plane<byte>[] CensusPlanes(Samples samples, int channel, int planes, Work work)
    {
        Plane<byte>[] bits = samples.Bytes.Length > 0
            ? CensusTransform.Apply(samples.Bytes[channel], work, planes)
            : CensusTransform.Apply(samples.Floats[channel], work, planes);
        derived.AddRange(bits);
        return bits;
    }

    private Plane<T> Own<T>(Plane<T> plane)
        where T : unmanaged
    {
        derived.Add(plane);
        return plane;
    }
}
