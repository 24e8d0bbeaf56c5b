using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>Sweeps <c>zsad</c> by direct sums in floats.</summary>
internal sealed unsafe class CenteredSweep : Sweep
{
    private readonly TemplateModel model;
    private readonly SamplePlanes scene;
    private DirectSums? direct;

    public CenteredSweep(TemplateModel model, SamplePlanes scene, Box positions)
        : base(positions)
    {
        (this.model, this.scene) = (model, scene);
        Cell = (Math.Min(positions.Width, DirectCell.Width), Math.Min(positions.Height, DirectCell.Height / 2));
        CyclesPerPosition = Cycles.OfSweptLoss(model.Count, 2 * Cycles.OfSimpleLoss, bytes: false);
    }

    public override void Estimate(Box cell, Estimates estimates, Work work)
    {
        int width = Lanes.RoundUp(cell.Width, TileRun.Length);
        using Plane<float> means = new(width, cell.Height), sums = new(width, cell.Height);
        direct!.SumCentered(scene, cell, means, sums, work);

        // The mean, the terms and the sum each err by a share of the differences' magnitudes: at most the cost plus count |mean|.
        float error = (float)(4 * direct.RelativeError);
        Lanes.Run(new Widening(means, sums, cell.Width, (float)model.Count, -error, estimates.Lower));
        Lanes.Run(new Widening(means, sums, cell.Width, (float)model.Count, 0, estimates.Middle));
        Lanes.Run(new Widening(means, sums, cell.Width, (float)model.Count, error, estimates.Upper));
    }

    public override void Dispose() => direct?.Dispose();

    protected override void Prepare(Work work) => direct = new DirectSums(model, Cell, new double[model.Channels]);

    private readonly struct Widening(Plane<float> means, Plane<float> sums, int width, float count, float error, Plane<float>? target)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = 0; y < sums.Height && target is not null; y++)
            {
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    // The small constant covers a mean that underflows.
                    V sum = L.Load(sums.Row(y) + x), mean = L.Add<float>(L.Abs<float>(L.Load(means.Row(y) + x)), L.Create(1e-30f));
                    V magnitudes = L.MultiplyAdd<float>(mean, L.Create(count), sum);
                    L.Store(L.Max<float>(L.MultiplyAdd<float>(magnitudes, L.Create(error), sum), default), target.Row(y) + x);
                }
            }
        }
    }
}
