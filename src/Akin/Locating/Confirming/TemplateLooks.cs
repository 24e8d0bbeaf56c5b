using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Confirming;

/// <summary>
/// What confirming needs of a template, each piece worked out when it is first asked for. Many threads may use it at once.
/// </summary>
internal sealed unsafe class TemplateLooks(Picture picture, TemplateModel model, Func<Picture?> mask) : IDisposable
{
    /// <summary>Below this share of the greatest alpha, a pixel shows too much of its ground to be compared as it is.</summary>
    public const float SolidAlpha = 0.95f;

    private readonly Memo<int, WindowGrid> grids = new();
    private readonly Memo<WindowGrid, Appearance> appearances = new();
    private readonly Lazy<CutOut?> cutOut = new(() => picture.HasAlpha ? CutOut.Of(picture, mask(), model) : null);

    /// <summary>The factor from samples to levels of 0 to 255.</summary>
    public float Gain => (float)(255 / model.White);

    /// <summary>
    /// The score that the template itself may fall to, when it is drawn half a pixel off. That costs up to a third of what a step
    /// of a whole pixel does, so it is 0.7 for thin text, while a smooth template keeps the usual bar and its speed.
    /// </summary>
    public double LeastScore => field > 0 ? field : field = Math.Clamp(0.98 - (0.31 * CostOfSteps()), 0.66, ScoreScale.UsualMinScore);

    /// <summary>Null unless the template's pattern lies in its alpha.</summary>
    public CutOut? CutOut => cutOut.Value;

    /// <summary>Whether any channel has two values among the pixels that count.</summary>
    public bool HasPattern { get; } = Varies(model);

    public WindowGrid GridFor(Placement at, bool isPlain)
    {
        int step = WindowGrid.StepFor(picture.Bounds, at, isPlain);
        return grids.Get(step, () => new WindowGrid(picture.Bounds, step));
    }

    public Appearance On(WindowGrid grid) => appearances.Get(grid, () => AppearanceOn(grid, WeightsOn(grid)));

    /// <summary>The part that a pose puts inside a scene, or null if that is all. It is the caller's.</summary>
    public Appearance? Cut(WindowGrid grid, Placement at, Box scene)
    {
        (double across, double down) = at.Reach(picture.Width, picture.Height);
        if (Math.Min(Math.Min(at.X, scene.Width - at.X) - across, Math.Min(at.Y, scene.Height - at.Y) - down) > -1e-6)
        {
            return null;
        }

        Plane<float>? whole = WeightsOn(grid);
        Plane<float> weights = whole ?? grid.NewPlane();
        for (int i = 0; i < grid.Width * grid.Height; i++)
        {
            (int row, int column) = Math.DivRem(i, grid.Width);
            (double x, double y) = grid.FromCenter(column + 0.5, row + 0.5);
            (x, y) = at.Map(x, y);
            bool isInside = Math.Min(Math.Min(x, scene.Width - x), Math.Min(y, scene.Height - y)) >= grid.Pitch * at.MeanScale;
            weights[column, row] = isInside ? whole?[column, row] ?? 1 : 0;
        }

        return AppearanceOn(grid, weights);
    }

    public void Dispose()
    {
        (cutOut.IsValueCreated ? cutOut.Value : null)?.Dispose();
        appearances.Release();
        grids.Release();
    }

    private static bool Varies(TemplateModel model)
    {
        for (int c = 0; c < model.Channels; c++)
        {
            float first = model.Samples[c, model.Mask.First.X, model.Mask.First.Y];

            // From the middle, since a margin is often plain.
            for (int i = 0, y = model.Height / 2; i < model.Height; i++, y = (y + 1) % model.Height)
            {
                for (int x = 0; x < model.Width; x++)
                {
                    if (model.Samples[c, x, y] != first && model.Mask[x, y])
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    private Appearance AppearanceOn(WindowGrid grid, Plane<float>? weights)
    {
        Plane<float>[] channels = grid.Read(model.Samples, grid.Home, Gain);
        var appearance = new Appearance(channels, weights, !grid.IsPlain);
        Array.ForEach(channels, channel => channel.Dispose());
        return appearance;
    }

    private Plane<float>? WeightsOn(WindowGrid grid)
    {
        using Plane<float>? alpha = picture.HasAlpha ? Planes.From<float>(picture, Channel.Alpha, Work.OneThread) : null;
        (float least, float greatest) = alpha is null ? (1, 1) : Extremes.Of([alpha], Work.OneThread);
        if (model.Mask.IsFull && least >= SolidAlpha * greatest)
        {
            return null;
        }

        bool IsSolid(double x, double y)
        {
            (int column, int row) = (Math.Clamp((int)x, 0, model.Width - 1), Math.Clamp((int)y, 0, model.Height - 1));
            return model.Mask[column, row] && !(alpha?[column, row] < SolidAlpha * greatest);
        }

        // A point that is read between pixels also sees its neighbours.
        double reach = grid.IsPlain ? 0 : grid.Pitch;
        Plane<float> weights = grid.NewPlane();
        for (int i = 0; i < grid.Width * grid.Height; i++)
        {
            (double x, double y) = grid.FromCenter((i % grid.Width) + 0.5, (i / grid.Width) + 0.5);
            (x, y) = (x + grid.Home.X, y + grid.Home.Y);
            weights[i % grid.Width, i / grid.Width] = IsSolid(x, y)
                && (reach == 0 || (IsSolid(x - reach, y) && IsSolid(x + reach, y) && IsSolid(x, y - reach) && IsSolid(x, y + reach)))
                    ? 1 : 0;
        }

        return weights;
    }

    /// <summary>The cost of a step of one pixel across plus that of one down, from up to 64 rows.</summary>
    private double CostOfSteps()
    {
        (SamplePlanes samples, int width, int step) = (model.Samples, model.Width - 1, 1 + (model.Height / 64));
        double squares = 0;
        for (int y = 0; y < model.Height - 1; y += step)
        {
            for (int c = 0; c < samples.Channels; c++)
            {
                squares += samples.Bytes is null
                    ? Floats.Sum(new Steps<float>(samples.FloatRow(c, y), samples.Floats!.Stride, model.Mask.Bits, y), width)
                    : Floats.Sum(new Steps<byte>(samples.ByteRow(c, y), samples.Bytes.Stride, model.Mask.Bits, y), width);
            }
        }

        return step * squares / ((2 * model.Spread) + model.NoiseFloor);
    }

    private readonly struct Steps<T>(T* row, nint stride, Plane<byte> mask, int y) : IFloatTerm
        where T : unmanaged
    {
        private readonly byte* counts = mask.Row(y);

        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged
        {
            V here = Floats.Load<L, V, T>(row + i), across = L.Subtract<float>(Floats.Load<L, V, T>(row + i + 1), here);
            V down = L.Subtract<float>(Floats.Load<L, V, T>(row + i + stride), here);
            return L.And(L.AddProduct(across, across, L.Multiply<float>(down, down)), L.Less<int>(default, L.LoadBytesAs32(counts + i)));
        }
    }
}
