using Akin.Compute;
using Akin.Costs;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>Lower bounds on the cost of all positions in a tile, for one template in one chunk, from large tiles to small.</summary>
internal abstract class TileBounds : IDisposable
{
    public TileLevel[] Levels { get; protected init; } = [];

    /// <summary>How much of a sweep's time the bounds may spend before the search gives up on them.</summary>
    public abstract double ShareOfSweep { get; }

    /// <summary>How many descents after each level are worth their time.</summary>
    public virtual int Descents => 4;

    /// <summary>The bounds that suit a cost, or null if none can pay.</summary>
    public static TileBounds? For(TemplateModel model, SceneChunk chunk, Work work)
    {
        if (chunk.PositionsOf(model).Area <= 64)
        {
            return null;
        }

        if (model.Kind == CostKind.Zsad)
        {
            return new PairBounds(model, chunk.Samples(work));
        }

        if (model.IsQuadratic && BlockBounds.TopLevel(model, chunk.PositionsOf(model)) is > 0 and var top)
        {
            return new BlockBounds(model, chunk, top, work);
        }

        // Intervals also serve auto and ssd where a thin mask, or a signal, leaves no whole blocks.
        Loss? loss = model.Kind == CostKind.Auto ? new Loss(Cost.Ssd, model.White) : model.Loss;
        return loss is { IsMonotone: true } ? new IntervalBounds(model, loss, chunk.Samples(work), work) : null;
    }

    public abstract void Dispose();
}

/// <summary>The bound for tiles of one size.</summary>
internal abstract unsafe class TileLevel(int size)
{
    public int Size => size;

    /// <summary>Whether single tiles can be bounded cheaply, without <see cref="Prepare"/>.</summary>
    public virtual bool ServesDescents => true;

    /// <summary>The greatest bound at which a tile can still hold a cost within the limit.</summary>
    public abstract float Reach(double limit);

    /// <summary>Builds what the living tiles need.</summary>
    public virtual void Prepare(TileRuns tiles, Work work)
    {
    }

    /// <summary>
    /// Writes a bound and a promise for each living tile of a run. The promise is a guess that only ranks tiles, lower first.
    /// A sum may stop early once it is over the reach.
    /// </summary>
    public abstract void Bound(TileRun run, float reach, float* bounds, float* promises);

    /// <summary>Bounds all living tiles on all threads, and updates their runs. The values get a bound for each tile of each run.</summary>
    public virtual void Bound(TileRuns tiles, float reach, float* values, int batch, Work work)
    {
        Prepare(tiles, work);
        work.Bands(tiles.Count, batch, (first, end) =>
        {
            float* promises = stackalloc float[TileRun.Length];
            for (int i = first; i < end; i++)
            {
                float* bounds = values + ((long)i * TileRun.Length);
                Bound(tiles[i], reach, bounds, promises);
                tiles[i].Update(bounds, promises, reach);
            }
        });
    }

    /// <summary>Roughly the processor cycles to bound all living tiles.</summary>
    public virtual double CyclesFor(TileRuns tiles)
    {
        double cycles = 0;
        for (int i = 0; i < tiles.Count; i++)
        {
            cycles += CyclesFor(tiles[i].Alive);
        }

        return cycles;
    }

    protected abstract double CyclesFor(ulong alive);

    public static float RoundedUp(double reach) => MathF.BitIncrement((float)(reach * (1 + 1e-6)));
}
