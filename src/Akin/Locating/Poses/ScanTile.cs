using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>A block of positions at one level of the scene, with the pixels around it as floats along the template's colour axis.</summary>
internal sealed unsafe class ScanTile : IDisposable
{
    /// <summary>With a neighbour on each side, a row of positions is a whole number of the kernel's steps.</summary>
    public const int Width = 254, Height = 46;

    private const int Overrun = 4 * Floats.Group;
    private const float Outside = -2;

    // The cubic B-spline at pixel centres.
    private static readonly Blur Spline = Blur.OfThree(4);

    private readonly PoseModel model;
    private readonly Box area;
    private readonly Plane<float> pixels, scores;
    private readonly (int X, int Y) margin;
    private readonly float origin;

    public ScanTile(ScaleSpace scene, PoseModel model, Box area, ReadOnlySpan<ScanPattern> patterns)
    {
        (this.model, this.area) = (model, area);
        foreach (ScanPattern pattern in patterns)
        {
            margin = (Math.Max(margin.X, (int)pattern.Reach.X + 2), Math.Max(margin.Y, (int)pattern.Reach.Y + 2));
        }

        int width = area.Width + (2 * margin.X) + Overrun, height = area.Height + (2 * margin.Y);
        (pixels, scores) = (new Plane<float>(width, height), new Plane<float>(area.Width + 2 + Overrun, area.Height + 2));
        var rows = new ProjectedRows(scene, patterns[0].Pose.Level, area.X - margin.X, area.Y - margin.Y, width, model.Axis);
        origin = rows.Origin;
        if (patterns[0].Pose.IsSmoothed)
        {
            Spline.Apply(rows, pixels, Work.OneThread);
        }
        else
        {
            rows.CopyTo(pixels);
        }
    }

    /// <summary>Scores a pattern at those of the allowed positions that lie in the tile, and adds the local bests to the peaks.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Scan(ScanPattern pattern, Box allowed, Similarity similarity, float cut, Peaks peaks)
    {
        Box owned = area.Intersect(allowed);
        if (owned.IsEmpty)
        {
            return;
        }

        int count = pattern.Taps.Length;
        int* offsets = stackalloc int[count];
        float* values = stackalloc float[count];
        for (int i = 0; i < count; i++)
        {
            (offsets[i], values[i]) = ((pattern.Taps[i].Y * (int)pixels.Stride) + pattern.Taps[i].X, pattern.Taps[i].Value);
        }

        TapTerms glance = TermsOf(pattern, pattern.Glance), all = TermsOf(pattern, count);
        Box scored = new Box(owned.X - 1, owned.Y - 1, owned.Width + 2, owned.Height + 2).Intersect(allowed);
        float* source = pixels.Row(scored.Y - area.Y + margin.Y) + (scored.X - area.X + margin.X);
        (int left, int top) = (scored.X - owned.X + 1, scored.Y - owned.Y + 1);
        var block = new ScanBlock(source, pixels.Stride, scores.Row(top) + left, scores.Stride, scored.Width, scored.Height);
        Lanes.Run(new ScanKernel(similarity, offsets, values, glance, all, cut, block));
        for (int y = 0; y < owned.Height + 2; y++)
        {
            int end = y < top || y >= top + scored.Height ? 0 : left + scored.Width;
            scores.RowSpan(y)[..left].Fill(Outside);
            scores.RowSpan(y)[end..(owned.Width + 2)].Fill(Outside);
        }

        Lanes.Run(new PeakFinding(scores, owned, pattern, peaks));
    }

    public void Dispose()
    {
        pixels.Dispose();
        scores.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private TapTerms TermsOf(ScanPattern pattern, int count)
    {
        double sum = 0, squares = 0;
        foreach ((_, _, float value) in pattern.Taps.AsSpan(0, count))
        {
            (sum, squares) = (sum + value, squares + ((double)value * value));
        }

        // The axis has length 1, so it gathers the energy of all channels.
        Stencil stencil = pattern.Pose.StencilIn(model);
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

    /// <summary>Finds the positions that beat their eight neighbours. Of equal ones the topmost, then the leftmost, wins.</summary>
    private readonly struct PeakFinding(Plane<float> scores, Box owned, ScanPattern pattern, Peaks peaks) : IKernel
    {
        /// <summary>The most that a peak is credited for lying between pixels, along each axis.</summary>
        private const float MostRise = 0.04f;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = scores.Stride;
            for (int y = 0; y < owned.Height; y++)
            {
                V least = L.Create(peaks.Floor - (2.01f * MostRise));
                for (int x = 0; x < owned.Width; x += L.Count<float>())
                {
                    float* at = scores.Row(y + 1) + x + 1;
                    V here = L.Load(at);
                    ulong bits = L.MaskBits<float>(L.LessOrEqual<float>(least, here));
                    if (bits == 0)
                    {
                        continue;
                    }

                    bits &= L.MaskBits<float>(
                        L.Less<float>(L.Max<float>(Extremes.GreatestOfThree<L, V>(at - stride), L.Load(at - 1)), here));
                    bits &= L.MaskBits<float>(
                        L.LessOrEqual<float>(L.Max<float>(Extremes.GreatestOfThree<L, V>(at + stride), L.Load(at + 1)), here));
                    for (bits &= (1UL << Math.Min(32, owned.Width - x)) - 1; bits != 0; bits &= bits - 1)
                    {
                        int lane = (int)ulong.TrailingZeroCount(bits);
                        Add(at + lane, stride, owned.X + x + lane, owned.Y + y);
                    }
                }
            }
        }

        /// <summary>The top of the parabola through three scores.</summary>
        [MethodImpl(Jit.Inline)]
        private static (float Shift, float Rise) Vertex(float before, float here, float after)
        {
            float shift = before == Outside || after == Outside ? 0 : (after - before) / (2 * (here - before + (here - after)));
            return (shift, Math.Min(MostRise, shift * (after - before) / 4));
        }

        [MethodImpl(Jit.Kernel)]
        private void Add(float* at, nint stride, int x, int y)
        {
            (float Shift, float Rise) across = Vertex(at[-1], at[0], at[1]), down = Vertex(at[-stride], at[0], at[stride]);
            float score = at[0] + across.Rise + down.Rise;
            if (score >= peaks.Floor)
            {
                double size = 1 << pattern.Pose.Level;
                peaks.Add(new Peak(score, (x + 0.5 + pattern.Phase.X + across.Shift) * size,
                    (y + 0.5 + pattern.Phase.Y + down.Shift) * size, pattern.Pose));
            }
        }
    }
}
