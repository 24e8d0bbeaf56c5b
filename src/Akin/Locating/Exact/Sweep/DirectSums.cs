using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>A sum over the template's samples for every position of a cell, with neighbouring positions in the lanes.</summary>
internal sealed unsafe class DirectSums : IDisposable
{
    /// <summary>Terms are summed in batches, which bounds the rounding error by that of a batch plus that of the batches.</summary>
    private const int Batch = 256;

    private readonly TemplateModel model;
    private readonly (int Width, int Height) covered;
    private readonly Scratch<(nint Offset, float Value)> elements;

    /// <summary>Takes the template's samples less a centre for each channel.</summary>
    public DirectSums(TemplateModel model, (int Width, int Height) cell, double[] centers)
    {
        (this.model, covered) = (model, (cell.Width + model.Width - 1, cell.Height + model.Height - 1));
        elements = new Scratch<(nint, float)>((long)model.Count);
        using Plane<float> tile = NewTile();
        for (int line = 0, count = 0; line < model.Channels * model.Height; line++)
        {
            (int c, int y) = Math.DivRem(line, model.Height);
            for (int x = 0; x < model.Width; x++)
            {
                if (model.Mask[x, y])
                {
                    elements[count++] = ((((c * covered.Height) + y) * tile.Stride) + x, (float)(model.Samples[c, x, y] - centers[c]));
                }
            }
        }
    }

    private interface ITerm
    {
        V AddTo<L, V>(V sum, V scene, V template) where L : struct, ILanes<V> where V : unmanaged;
    }

    /// <summary>The most that rounding moves a sum, as a share of the sum of its terms' magnitudes.</summary>
    public double RelativeError => 6e-8 * (Math.Min(Batch, model.Count) + (model.Count / Batch) + 16);

    /// <summary>Sums products with the scene less a centre for each channel.</summary>
    public void Correlate(SamplePlanes scene, Box cell, double[] centers, Plane<float> sums, Work work)
    {
        using Plane<float> tile = Load(scene, cell, centers);
        work.For(cell.Height, y => Lanes.Run(new Row(this, tile.Row(y), cell.Width, sums.Row(y))));
    }

    public void SumLoss(SamplePlanes scene, Box cell, Plane<float> sums, Work work)
    {
        using Plane<float> tile = Load(scene, cell, new double[model.Channels]);
        work.For(cell.Height, y => LossLanes.Run(model.Loss!, new Row(this, tile.Row(y), cell.Width, sums.Row(y))));
    }

    /// <summary>Finds each window's mean difference, and sums the distances from it. Both planes hold whole runs of 64.</summary>
    public void SumCentered(SamplePlanes scene, Box cell, Plane<float> means, Plane<float> sums, Work work)
    {
        using Plane<float> tile = Load(scene, cell, new double[model.Channels]);
        work.For(cell.Height, y =>
        {
            means.RowSpan(y).Clear();
            Lanes.Run(new CenteredRow(this, tile.Row(y), cell.Width, means.Row(y), keep: -1, means.Row(y)));
            Floats.Scale(means.Row(y), (float)(1 / model.Count), means.Width);
            Lanes.Run(new CenteredRow(this, tile.Row(y), cell.Width, means.Row(y), keep: int.MaxValue, sums.Row(y)));
        });
    }

    public void Dispose() => elements.Dispose();

    private Plane<float> NewTile() => new(covered.Width, covered.Height * model.Channels);

    private Plane<float> Load(SamplePlanes scene, Box cell, double[] centers)
    {
        Plane<float> tile = NewTile().Clear();
        Box pixels = model.Covering(cell);
        for (int c = 0; c < model.Channels; c++)
        {
            for (int y = 0; y < pixels.Height; y++)
            {
                scene.ReadFloats(c, pixels.X, pixels.Y + y, (float)centers[c], tile.RowSpan((c * covered.Height) + y)[..pixels.Width]);
            }
        }

        return tile;
    }

    private readonly struct Product : ITerm
    {
        [MethodImpl(Jit.Inline)]
        public V AddTo<L, V>(V sum, V scene, V template) where L : struct, ILanes<V> where V : unmanaged =>
            L.MultiplyAdd<float>(scene, template, sum);
    }

    private readonly struct LossOf<TLoss>(TLoss loss) : ITerm
        where TLoss : struct, ILossLanes
    {
        [MethodImpl(Jit.Inline)]
        public V AddTo<L, V>(V sum, V scene, V template) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(sum, loss.Of<L, V>(L.Abs<float>(L.Subtract<float>(scene, template))));
    }

    /// <summary>Sums the differences less each position's centre, with all their bits or without the sign. It may work in place.</summary>
    private readonly struct CenteredRow(DirectSums owner, float* scene, int width, float* centers, int keep, float* sums) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<float>();
            (nint Offset, float Value)* start = owner.elements.Pointer, end = start + owner.elements.Length;
            V bits = L.Create(keep);
            for (nint x = 0; x < width; x += 2 * n)
            {
                float* corner = scene + x;
                V left = L.Load(centers + x), right = L.Load(centers + x + n), totalA = default, totalB = default;
                for (var element = start; element < end;)
                {
                    V a = default, b = default;
                    for (var stop = element + Math.Min(Batch, end - element); element < stop; element++)
                    {
                        float* pixels = corner + element->Offset;
                        V value = L.Create(element->Value);
                        a = L.Add<float>(a, L.And(L.Subtract<float>(L.Subtract<float>(L.Load(pixels), value), left), bits));
                        b = L.Add<float>(b, L.And(L.Subtract<float>(L.Subtract<float>(L.Load(pixels + n), value), right), bits));
                    }

                    (totalA, totalB) = (L.Add<float>(totalA, a), L.Add<float>(totalB, b));
                }

                L.Store(totalA, sums + x);
                L.Store(totalB, sums + x + n);
            }
        }
    }

    private readonly struct Row(DirectSums owner, float* scene, int width, float* sums) : IKernel, ILossKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged => Sum<L, V, Product>(default);

        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes =>
            Sum<L, V, LossOf<TLoss>>(new(loss));

        [MethodImpl(Jit.Kernel)]
        private void Sum<L, V, TTerm>(TTerm term) where L : struct, ILanes<V> where V : unmanaged where TTerm : struct, ITerm
        {
            int n = L.Count<float>();
            (nint Offset, float Value)* start = owner.elements.Pointer, end = start + owner.elements.Length;
            for (nint x = 0; x < width; x += 4 * n)
            {
                float* corner = scene + x;
                V totalA = default, totalB = default, totalC = default, totalD = default;
                for (var element = start; element < end;)
                {
                    V a = default, b = default, c = default, d = default;
                    for (var stop = element + Math.Min(Batch, end - element); element < stop; element++)
                    {
                        float* pixels = corner + element->Offset;
                        V value = L.Create(element->Value);
                        a = term.AddTo<L, V>(a, L.Load(pixels), value);
                        b = term.AddTo<L, V>(b, L.Load(pixels + n), value);
                        c = term.AddTo<L, V>(c, L.Load(pixels + (2 * n)), value);
                        d = term.AddTo<L, V>(d, L.Load(pixels + (3 * n)), value);
                    }

                    (totalA, totalB) = (L.Add<float>(totalA, a), L.Add<float>(totalB, b));
                    (totalC, totalD) = (L.Add<float>(totalC, c), L.Add<float>(totalD, d));
                }

                // A row of the sums is padded to one vector only.
                L.Store(totalA, sums + x);
                StoreInside<L, V>(totalB, x + n);
                StoreInside<L, V>(totalC, x + (2 * n));
                StoreInside<L, V>(totalD, x + (3 * n));
            }
        }

        [MethodImpl(Jit.Inline)]
        private void StoreInside<L, V>(V total, nint x) where L : struct, ILanes<V> where V : unmanaged
        {
            if (x < width)
            {
                L.Store(total, sums + x);
            }
        }
    }
}
