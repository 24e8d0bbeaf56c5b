using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Scene and template as bytes, channels one below the other. Wider samples are cut into 256 levels around the template's range,
/// which only ever brings two samples closer, so that one set of kernels bounds every depth.
/// </summary>
internal sealed unsafe class ByteLevels : IDisposable
{
    public ByteLevels(TemplateModel model, SamplePlanes scene, Work work)
    {
        if (scene.Bytes is not null)
        {
            (Scene, Template, Step) = (scene.Bytes, model.Samples.Bytes!, 1);
            return;
        }

        float least = float.MaxValue, most = float.MinValue;
        for (int line = 0; line < model.Samples.Floats!.Height; line++)
        {
            for (int x = 0; x < model.Width; x++)
            {
                float sample = model.Samples.Floats[x, line];
                (least, most) = model.Mask[x, line % model.Height] ? (Math.Min(least, sample), Math.Max(most, sample)) : (least, most);
            }
        }

        float margin = (float)Math.Max((most - least) / 8, model.White / 16), start = least - margin;
        float perStep = 255 / (most - least + (2 * margin));
        (IsRounded, Step) = (true, 1.0 / perStep);
        var stretch = new Stretch(start, perStep);
        (Scene, Template) = (stretch.ToBytes(scene.Floats!, work), stretch.ToBytes(model.Samples.Floats, work));
    }

    public Plane<byte> Scene { get; }

    public Plane<byte> Template { get; }

    public bool IsRounded { get; }

    /// <summary>The width of a level, in the samples' own units.</summary>
    public double Step { get; }

    /// <summary>The least difference of two samples whose levels are so far apart.</summary>
    public double LeastDifference(int levels) => IsRounded ? Math.Max(0, levels - 1.001) * Step : levels;

    /// <summary>A loss from below, as far as the differences that tell a template of this deviation from others.</summary>
    public ByteLoss Bound(Loss loss, double deviation) =>
        !IsRounded && loss.Kind == CostKind.Sad ? new ByteLoss(byte.MaxValue)
        : !IsRounded && loss is { Kind: CostKind.Truncated, Parameter: >= 1 } ? new ByteLoss((byte)Math.Min(loss.Parameter, byte.MaxValue))
        : new ByteLoss(levels => loss[LeastDifference(levels)], 1.5 * deviation / Step);

    public void Dispose()
    {
        if (IsRounded)
        {
            Scene.Dispose();
            Template.Dispose();
        }
    }
}
