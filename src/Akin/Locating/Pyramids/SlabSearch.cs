using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Matching;

namespace Akin.Locating.Pyramids;

/// <summary>Walks the pyramids of a signal, a picture or a volume, in slabs whose planes fit a fixed amount of memory.</summary>
internal sealed class SlabSearch
{
    private readonly TemplateModel model;
    private readonly PyramidShape shape;
    private readonly TemplateLevel[] levels;

    /// <summary>The model holds the template's slices one below the other.</summary>
    public SlabSearch(TemplateModel model, int depth, SearchMethod method, PyramidOptions? options, Work work)
    {
        this.model = model;
        Plan = PyramidOptions.Settle(model.Loss, new Int3(model.Width, model.Height / depth, depth), model.Channels, method, options);
        shape = Plan.Shape;
        using NormPlanes own = SampleNorms.Of(model.Samples, shape, Plan.Norm, Plan.Orders[0], work);
        levels = Array.ConvertAll(Plan.Partitions(model.Mask.IsFull ? null : model.Mask.Covers), blocks => TemplateLevel.Of(blocks, own));
    }

    public PyramidPlan Plan { get; }

    public Int3 TemplateSize => shape.Size;

    public void Run(IReadOnlyList<Picture> slices, Goal goal, Work work, long slabFloats = NormPlanes.UsualFloats)
    {
        Int3 all = new Int3(slices[0].Width, slices[0].Height, slices.Count) - shape.Size + Int3.One, slab = SlabOf(all, slabFloats);
        double done = 0;
        foreach (Int3 corner in all.Corners(slab))
        {
            Int3 positions = Int3.Min(slab, all - corner);
            Work stage = work.Stage(done, done += positions.Volume / (double)all.Volume);
            Visit(slices, corner, positions, goal, stage, tree => tree.Search(Plan.Walk, stage));
        }
    }

    /// <summary>Builds the tree of a box of positions.</summary>
    public void Visit(IReadOnlyList<Picture> slices, Int3 corner, Int3 positions, Goal goal, Work work, Action<SearchTree> visit)
    {
        Int3 size = positions + shape.Size - Int3.One;
        using var planes = new NormPlanes(shape, size, Plan.Norm, Plan.Orders[0]);
        float[] magnitudes = new float[size.Z];
        work.For(size.Z, z =>
        {
            Picture part = slices[corner.Z + z].Crop(new Box(corner.X, corner.Y, size.X, size.Y));
            using var slice = SamplePlanes.Load(part, model.Samples.Format);
            slice.RequireUsable("scene");
            magnitudes[z] = SampleNorms.MagnitudeOf(slice);
            SampleNorms.Fill(planes, z, slice, 0, size.Y);
        });
        planes.Build(work);

        double magnitude = Math.Max(magnitudes.Max(), SampleNorms.MagnitudeOf(model.Samples));
        double[] slacks = NormPlanes.Slacks(shape, Plan.Norm, magnitude);
        using var tree = new WindowTree(planes, (corner, positions), levels, slacks, Plan, model.Loss!, goal);
        visit(tree);
    }

    /// <summary>A slab is never cut below the template's size, because neighbours overlap by that much.</summary>
    private Int3 SlabOf(Int3 slab, long floats)
    {
        long FloatsOf(Int3 size) => (Plan.Orders[0] + 1L) * shape.Channels * Lanes.RoundUp(size.X, WindowTree.RunLength) * size.Y * size.Z;
        while (FloatsOf(slab + shape.Size - Int3.One) > floats)
        {
            // Halving the axis that holds the most templates repeats the fewest samples.
            double x = slab.X / (double)shape.Size.X, y = slab.Y / (double)shape.Size.Y, z = slab.Z / (double)shape.Size.Z;
            double most = Math.Max(x, Math.Max(y, z));
            if (most <= 1)
            {
                break;
            }

            slab = most == z ? slab with { Z = (slab.Z + 1) / 2 }
                : most == y ? slab with { Y = (slab.Y + 1) / 2 }
                : slab with { X = (slab.X + 1) / 2 };
        }

        return slab;
    }
}
