using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>Sweeps a loss by direct sums: in bytes where the loss is a capped difference, and otherwise in floats.</summary>
internal sealed unsafe class LossSweep : Sweep
{
    private readonly TemplateModel model;
    private readonly SamplePlanes scene;
    private readonly byte? cap;
    private ByteElements? bytes;
    private DirectSums? floats;

    public LossSweep(TemplateModel model, SamplePlanes scene, Box positions)
        : base(positions)
    {
        (this.model, this.scene) = (model, scene);
        cap = scene.Bytes is null ? null : WindowLoss.WholeCap(model.Loss!);
        Cell = (Math.Min(positions.Width, DirectCell.Width), Math.Min(positions.Height, DirectCell.Height / 2));
        double perVector = model.Kind switch
        {
            CostKind.Custom => Cycles.OfCustomLoss(bytes: scene.Bytes is not null),
            CostKind.Power => Cycles.OfPower,
            CostKind.Lorentzian => Cycles.OfLorentzian,
            CostKind.GemanMcClure => Cycles.OfGemanMcClure,
            CostKind.Tukey => Cycles.OfTukey,
            _ => Cycles.OfSimpleLoss,
        };
        CyclesPerPosition = Cycles.OfSweptLoss(model.Count, perVector, bytes: cap is not null);
    }

    public override void Estimate(Box cell, Estimates estimates, Work work)
    {
        using var sums = new Plane<float>(Lanes.RoundUp(cell.Width, TileRun.Length), cell.Height);
        double error;
        if (cap is { } whole)
        {
            error = model.Count * whole < 1 << 24 ? 0 : 1e-6 + (3e-10 * model.Count);
            sums.Clear();
            work.For(cell.Height, y =>
            {
                for (int x = 0; x < cell.Width; x += TileRun.Length)
                {
                    nint corner = (nint)scene.ByteRow(0, cell.Y + y) + cell.X + x;
                    ulong inside = ulong.MaxValue >> Math.Max(0, x + TileRun.Length - cell.Width);
                    IntervalSums.OfLanes<IntervalSums.ToPoint>(
                        new ByteLoss(whole), (corner, corner), bytes!, bytes!.Count, inside, float.PositiveInfinity, sums.Row(y) + x);
                }
            });
        }
        else
        {
            error = floats!.RelativeError + LossLanes.RelativeError(model.Loss!);
            floats.SumLoss(scene, cell, sums, work);
        }

        // Terms may also underflow.
        Lanes.Run(new Scaling(sums, cell, estimates.Lower, (float)(1 - error), 0));
        Lanes.Run(new Scaling(sums, cell, estimates.Middle, 1, 0));
        Lanes.Run(new Scaling(sums, cell, estimates.Upper, (float)(1 + error), error == 0 ? 0 : 1e-28f));
    }

    public override void Dispose()
    {
        bytes?.Dispose();
        floats?.Dispose();
    }

    protected override void Prepare(Work work)
    {
        if (cap is null)
        {
            floats = new DirectSums(model, Cell, new double[model.Channels]);
        }
        else
        {
            bytes = new ByteElements(model.Samples.Bytes!, model.Mask, (c, x, y) => (((c * scene.Height) + y) * scene.Bytes!.Stride) + x);
        }
    }

    private readonly struct Scaling(Plane<float> sums, Box cell, Plane<float>? target, float factor, float extra) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // A sum that overflowed is still at least the greatest float, and may be any amount more.
            V most = L.Create(factor > 1 ? float.PositiveInfinity : float.MaxValue);
            for (int y = 0; y < cell.Height && target is not null; y++)
            {
                for (nint x = 0; x < cell.Width; x += L.Count<float>())
                {
                    V sum = L.Min<float>(L.Load(sums.Row(y) + x), most);
                    L.Store(L.MultiplyAdd<float>(sum, L.Create(factor), L.Create(extra)), target.Row(y) + x);
                }
            }
        }
    }
}
