using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>A tile whose pixels are floats along the template's colour axis.</summary>
internal sealed unsafe class PixelTile : ScanTile<PixelPattern>
{
    // The cubic B-spline at pixel centres.
    private static readonly Blur Spline = Blur.OfThree(4);

    private readonly PoseModel model;
    private readonly Similarity similarity;
    private readonly Plane<float> pixels;
    private readonly Box level;
    private readonly float origin, leastInside;

    public PixelTile(
        ScaleSpace scene, PoseModel model, PoseRange range, Similarity similarity, Box area, ReadOnlySpan<PixelPattern> patterns)
        : base(range, area, patterns)
    {
        GridPose pose = patterns[0].Pose;
        (this.model, this.similarity, level, leastInside) = (model, similarity, scene.BoundsOf(pose.Level), (float)range.LeastInside);
        pixels = new Plane<float>(Pixels.Width, Pixels.Height);
        var rows = new ProjectedRows(scene, pose.Level, Pixels.X, Pixels.Y, Pixels.Width, model.Axis);
        origin = rows.Origin;
        if (pose.IsSmoothed)
        {
            Spline.Apply(rows, pixels, Work.OneThread);
        }
        else
        {
            rows.CopyTo(pixels);
        }

        ShortFloats.Round(pixels.Origin, (int)pixels.Stride * pixels.Height);
    }

    public override void Dispose()
    {
        pixels.Dispose();
        base.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    protected override void Score(PixelPattern pattern, ScanBlock block, float cut)
    {
        int count = pattern.Taps.Length;
        int* offsets = stackalloc int[count];
        float* values = stackalloc float[count];
        for (int i = 0; i < count; i++)
        {
            (offsets[i], values[i]) = ((pattern.Taps[i].Y * (int)pixels.Stride) + pattern.Taps[i].X, pattern.Taps[i].Value);
        }

        TapTerms glance = TermsOf(pattern, pattern.Glance), all = TermsOf(pattern, count);
        float* first = pixels.Row(block.Positions.Y - Pixels.Y) + (block.Positions.X - Pixels.X);
        Lanes.Run(new ScanKernel(similarity, offsets, values, glance, all, cut, first, pixels.Stride, block));
        block.RescoreCut(new CutSimilarity(similarity, pattern, all, leastInside, pixels, Pixels, level));
    }

    [MethodImpl(Jit.Kernel)]
    private TapTerms TermsOf(PixelPattern pattern, int count)
    {
        double sum = 0, squares = 0;
        foreach ((_, _, float value) in pattern.Taps.AsSpan(0, count))
        {
            (sum, squares) = (sum + value, squares + ((double)value * value));
        }

        // The axis has length 1, so it gathers the energy of all channels.
        Stencil stencil = model.StencilFor(pattern.Pose);
        return new TapTerms(
            count,
            (float)(sum / count),
            (float)Math.Max(0, squares - (sum * sum / count)),
            pattern.Mean - origin,
            (float)(count * SimilarityTerms.MeanWeight(model, stencil)),
            (float)(count * stencil.Channels * SimilarityTerms.Floor(model, stencil)),
            (float)(Math.Sqrt(stencil.Channels) * SimilarityTerms.Limit(model, stencil)));
    }

    /// <summary>Rows of a level along a colour axis, less an origin near their values that keeps their sums precise.</summary>
    private readonly struct ProjectedRows : IRowSource
    {
        private readonly ScaleSpace scene;
        private readonly int level, left, top, width;
        private readonly float[] axis;

        public ProjectedRows(ScaleSpace scene, int level, int left, int top, int width, float[] axis)
        {
            (this.scene, this.level, this.left, this.top, this.width, this.axis) = (scene, level, left, top, width, axis);
            float* first = stackalloc float[Floats.Group];
            scene.Project(level, new Box(left, top, 1, 1), axis, 0, first);
            Origin = first[0];
        }

        public float Origin { get; }

        public float* Row<L, V>(int y, float* spare) where L : struct, ILanes<V> where V : unmanaged
        {
            scene.Project(level, new Box(left - 1, top + y, width + 2, 1), axis, -Origin, spare - 1);
            return spare;
        }

        public void CopyTo(Plane<float> target)
        {
            for (int y = 0; y < target.Height; y++)
            {
                scene.Project(level, new Box(left, top + y, width, 1), axis, -Origin, target.Row(y));
            }
        }
    }
}
