using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Integrals;
using Akin.Labeling;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>
/// Gives all pixels of a view the disparities of least energy by alpha-expansion: each pixel's census cost, plus a truncated linear
/// cost for each change between neighbours. Both views are solved, then checked and finished as in the other methods.
/// </summary>
internal static unsafe class GraphCutMethod
{
    /// <summary>Beyond these, a job takes over a gigabyte or several minutes.</summary>
    private const long MaxPixels = 8_000_000, MaxPixelsTimesDisparities = 1_000_000_000;

    private const int Weight = 5, Limit = 3;
    private const int FitRadius = 2, BandHeight = 32;

    public static StereoMaps Match(StereoJob job)
    {
        long pixels = (long)GridGraph.StrideOf(job.Width) * job.Height;
        if (pixels > MaxPixels || pixels * job.Range.Count > MaxPixelsTimesDisparities)
        {
            throw new ArgumentException(
                $"{job.Left.SizeText} pixels with the range {job.Range} is too large a job for graphcut, which takes "
                + "up to 8 million pixels and a billion pixels times disparities. Use the method sgm.");
        }

        StereoOptions options = job.Options;
        (CensusView, CensusView) features = CensusView.OfPair(job.Left, job.Right, job.Work);
        using CensusView left = features.Item1, right = features.Item2;
        bool needsRight = !options.Raw || options.WithRight;
        using var leftView = new View(job, left, right, sign: -1, null, job.Work.Stage(0, needsRight ? 0.65 : 1));
        using View? rightView = needsRight ? new View(job, right, left, sign: 1, leftView, job.Work.Stage(0.65, 1)) : null;

        Picture? costs = options.WithCosts ? leftView.Costs.ToPicture() : null;
        if (options.Raw)
        {
            return new StereoMaps(leftView.Map.ToPicture()) { Right = rightView?.Map.ToPicture(), Costs = costs };
        }

        Picture? rightMap = options.WithRight ? FinishRight(job, rightView!.Map, leftView.Map) : null;
        (Picture disparity, Picture? reasons) = Finisher.Finish(
            leftView.Map, rightView!.Map, left.Gray, options.KeepHoles, withReasons: true, job.Work,
            gradients: (left.Features.Gradient, right.Features.Gradient));
        return new StereoMaps(disparity) { Reasons = reasons, Right = rightMap, Costs = costs };
    }

    /// <summary>On copies, because the left view's finish needs both maps as they are.</summary>
    private static Picture FinishRight(StereoJob job, Plane<float> right, Plane<float> left)
    {
        using Plane<float> own = Finisher.NewMap(job.Width, job.Height), other = Finisher.NewMap(job.Width, job.Height);
        for (int y = 0; y < job.Height; y++)
        {
            right.RowSpan(y).CopyTo(own.RowSpan(y));
            left.RowSpan(y).CopyTo(other.RowSpan(y));
        }

        return Finisher.FinishRight(own, other, job.Options.KeepHoles, job.Work);
    }

    private sealed class View : IDisposable
    {
        private readonly LabelingProblem problem;
        private readonly int[] labels;
        private readonly int least;

        /// <summary>Solves the view whose pixel x matches x + sign d in the other. A solved other view gives the start.</summary>
        public View(StereoJob job, CensusView own, CensusView other, int sign, View? solved, Work work)
        {
            var cost = new CensusCost(own.Features, other.Features);
            least = job.Range.Min;
            DataTerm data = (label, y, costs) => cost.Row(y, sign * (least + label), 0, costs);
            problem = new LabelingProblem(job.Width, job.Height, job.Range.Count, data) { Weight = Weight, Limit = Limit };
            int[]? start = solved?.SeenFromTheRight();

            // Further cycles lower the energy by a trifle, and the errors not at all.
            labels = AlphaExpansion.Minimize(problem.AlongEdgesOf(own.Gray), work, start, maxCycles: start is null ? 2 : 1).Labels;
            (Map, Costs) = (Finisher.NewMap(job.Width, job.Height), new Plane<float>(job.Width, job.Height));
            work.Bands(job.Height, BandHeight, (top, bottom) => Fit(top, bottom, !job.Options.Raw));
        }

        public Plane<float> Map { get; }

        /// <summary>The mean cost of the 5 x 5 pixels around each, at its disparity.</summary>
        public Plane<float> Costs { get; }

        public void Dispose()
        {
            Map.Dispose();
            Costs.Dispose();
        }

        /// <summary>The labels moved to where they match. Where several land, the nearest surface hides the others.</summary>
        private int[] SeenFromTheRight()
        {
            int width = problem.Width;
            int[] moved = new int[labels.Length];
            for (int row = 0; row < labels.Length; row += width)
            {
                Span<int> target = moved.AsSpan(row, width);
                target.Fill(-1);
                for (int x = 0; x < width; x++)
                {
                    if (x - least - labels[row + x] is var to && (uint)to < (uint)width)
                    {
                        target[to] = Math.Max(target[to], labels[row + x]);
                    }
                }

                // What only the right view sees lies behind, like the surface to its right.
                for (int x = width - 1, behind = labels[row + width - 1]; x >= 0; x--)
                {
                    behind = target[x] = target[x] < 0 ? behind : target[x];
                }
            }

            return moved;
        }

        /// <summary>Sums the costs of each pixel's window at its own label and the two beside it, and fits between them.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Fit(int top, int bottom, bool subpixel)
        {
            int width = problem.Width, rows = bottom - top, pixels = rows * width;
            using var costs = new Plane<int>(width, rows + (2 * FitRadius), FitRadius);
            using var sums = new Scratch<int>(3 * pixels);
            ReadOnlySpan<int> own = labels.AsSpan(top * width, pixels);
            for (int label = 0; label < problem.LabelCount; label++)
            {
                if (!own.ContainsAnyInRange(label - 1, label + 1))
                {
                    continue;
                }

                for (int row = 0; row < costs.Height; row++)
                {
                    problem.Data(label, Math.Clamp(top + row - FitRadius, 0, problem.Height - 1), costs.RowSpan(row));
                }

                costs.ExtendEdges();
                for (int row = 0; row < rows; row++)
                {
                    Lanes.Run(
                        new WindowCosts(costs, row, labels.AsSpan((top + row) * width, width), label, sums.Pointer + (3 * row * width)));
                }
            }

            for (int i = 0; i < pixels; i++)
            {
                (int row, int x) = Math.DivRem(i, width);
                int* three = sums.Pointer + (3 * i);
                bool fits = subpixel && own[i] > 0 && own[i] < problem.LabelCount - 1 && three[1] < Math.Max(three[0], three[2]);

                // Smoothness may have chosen against the costs, and then the fit would leave the pixel.
                float fraction = fits ? Math.Clamp(SubpixelFit.Equiangular(three[0], three[1], three[2]), -0.5f, 0.5f) : 0;
                Map[x, top + row] = least + own[i] + fraction;
                Costs[x, top + row] = three[1] / 25f;
            }
        }
    }

    /// <summary>Gives each pixel of a row whose own label is within 1 of the given one the cost of its window at that label.</summary>
    private readonly ref struct WindowCosts(Plane<int> costs, int row, ReadOnlySpan<int> own, int label, int* threes) : IKernel
    {
        private readonly ReadOnlySpan<int> own = own;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int x = 0; own[x..].IndexOfAnyInRange(label - 1, label + 1) is >= 0 and var skipped;)
            {
                x += skipped;
                V sums = WindowSums.Square<L, V, int>(costs.Row(row) + x - FitRadius, costs.Stride, (2 * FitRadius) + 1);
                for (int lane = 0; lane < L.Count<int>() && x < own.Length; lane++, x++)
                {
                    if (Math.Abs(label - own[x]) <= 1)
                    {
                        threes[(3 * x) + 1 + label - own[x]] = ((int*)&sums)[lane];
                    }
                }
            }
        }
    }
}
