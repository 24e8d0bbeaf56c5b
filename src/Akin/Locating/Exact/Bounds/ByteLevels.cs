using System.Runtime.CompilerServices;
using Akin.Compute;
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
        Scene = Quantize(scene.Floats!, start, perStep, work);
        Template = Quantize(model.Samples.Floats, start, perStep, work);
    }

    public Plane<byte> Scene { get; }

    public Plane<byte> Template { get; }

    public bool IsRounded { get; }

    /// <summary>The width of a level, in the samples' own units.</summary>
    public double Step { get; }

    /// <summary>The least difference of two samples whose levels are so far apart.</summary>
    public double LeastDifference(int levels) => IsRounded ? Math.Max(0, levels - 1.001) * Step : levels;

    public void Dispose()
    {
        if (IsRounded)
        {
            Scene.Dispose();
            Template.Dispose();
        }
    }

    private static Plane<byte> Quantize(Plane<float> samples, float start, float perStep, Work work)
    {
        var levels = new Plane<byte>(samples.Width, samples.Height);
        work.Rows(samples.Width, samples.Height, (top, bottom) => Lanes.Run(new Quantizing(samples, levels, start, perStep, top, bottom)));
        return levels;
    }

    private readonly struct Quantizing(Plane<float> samples, Plane<byte> levels, float start, float perStep, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>();
            for (int y = top; y < bottom; y++)
            {
                for (nint x = 0; x < samples.Width; x += 4 * n)
                {
                    float* from = samples.Row(y) + x;
                    V first = L.NarrowToUInt16(Level<L, V>(from), Level<L, V>(from + n));
                    V second = L.NarrowToUInt16(Level<L, V>(from + (2 * n)), Level<L, V>(from + (3 * n)));
                    L.Store(L.NarrowToBytes(first, second), levels.Row(y) + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private V Level<L, V>(float* from) where L : struct, ILanes<V> where V : unmanaged
        {
            V scaled = L.Multiply<float>(L.Subtract<float>(L.Load(from), L.Create(start)), L.Create(perStep));
            return L.TruncateToInt32(L.Min<float>(L.Max<float>(scaled, default), L.Create(255f)));
        }
    }
}
