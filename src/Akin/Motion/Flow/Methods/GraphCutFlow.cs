using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Labeling;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Gives all pixels the whole vectors of least energy by alpha-expansion: each pixel's census cost, plus a truncated linear cost for each
/// change between neighbours. The coarse-to-fine matches give the start, the backward check, and the labels if there is no radius.
/// </summary>
internal static unsafe class GraphCutFlow
{
    /// <summary>Beyond these, a job takes over a gigabyte or several minutes.</summary>
    private const long MaxPixels = 8_000_000, MaxPixelsTimesVectors = 8_000_000_000, MaxVectors = 1 << 20;

    private const int Weight = 6, Limit = 3;

    public static FlowResult Match(FlowJob job)
    {
        (FlowOptions options, Work work) = (job.Options, job.Work);
        Box? given = options.Radius is { } radius ? Within(Math.Min(radius, job.Width - 1), Math.Min(radius, job.Height - 1)) : null;
        RequireSize(job, given ?? Within(0, 0));

        using FlowFrames frames = job.Frames(CoarseToFine.LevelsFor(job.Width, job.Height));
        using MatchPair cells = CoarseToFine.Match(frames, options.Radius, work.Stage(0, 0.01));
        using Plane<float> trust = MatchCheck.Trust(cells.Forward, cells.Backward, steps: 1, work);
        using FlowPlanes filled = GeodesicFill.Fill(cells.Forward, trust, frames.Guide(CoarseToFine.CellBits), steps: 1, work);
        cells.Forward.Take(filled);
        Box vectors = given ?? Around(cells.Forward);
        RequireSize(job, vectors);

        using var matches = new MatchPair(job.Width, job.Height, cellBits: 0);
        int[] labels = Solve(job, vectors, Start(job, cells.Forward, vectors), work.Stage(0.01, 0.98));
        for (int y = 0, site = 0; y < job.Height; y++)
        {
            for (int x = 0; x < job.Width; x++, site++)
            {
                (int row, int column) = Math.DivRem(labels[site], vectors.Width);
                matches.Forward.Row(y)[x] = new GridMatch(vectors.X + column, vectors.Y + row, 0);
                matches.Backward.Row(y)[x] = cells.Backward.AtPixel(x, y);
            }
        }

        return options.Raw ? job.DeliverRaw(matches.Forward) : FlowFinisher.Finish(job, frames, matches, work.Stage(0.98, 1));
    }

    private static Box Within(int radiusX, int radiusY) => new(-radiusX, -radiusY, (2 * radiusX) + 1, (2 * radiusY) + 1);

    private static void RequireSize(FlowJob job, Box vectors)
    {
        long pixels = (long)GridGraph.StrideOf(job.Width) * job.Height;
        if (pixels > MaxPixels || vectors.Area > MaxVectors || pixels * vectors.Area > MaxPixelsTimesVectors)
        {
            throw new ArgumentException(pixels > MaxPixels
                ? $"Graph cuts take up to 8 million pixels, not {job.First.SizeText}. Use the method auto."
                : $"{job.First.SizeText} pixels with {vectors.Width} x {vectors.Height} vectors is too large a job for graphcut, which "
                    + "takes up to a million vectors and 8 billion pixels times vectors. Use the method auto, or a smaller radius.");
        }
    }

    /// <summary>The vectors that the cells span, less the outer thousandths, and one more on each side.</summary>
    private static Box Around(MatchGrid grid)
    {
        GridMatch[] cells = new Span<GridMatch>(grid.Row(0), grid.Width * grid.Height).ToArray();
        int[] dx = [.. cells.Select(cell => cell.Dx).Order()], dy = [.. cells.Select(cell => cell.Dy).Order()];
        int low = cells.Length / 1000, high = cells.Length - 1 - low;
        return new Box(dx[low] - 1, dy[low] - 1, dx[high] - dx[low] + 3, dy[high] - dy[low] + 3);
    }

    private static int[] Start(FlowJob job, MatchGrid cells, Box vectors)
    {
        int[] labels = new int[job.Width * job.Height];
        for (int site = 0; site < labels.Length; site++)
        {
            GridMatch match = cells.AtPixel(site % job.Width, site / job.Width);
            labels[site] = (Math.Clamp(match.Dy - vectors.Y, 0, vectors.Height - 1) * vectors.Width)
                + Math.Clamp(match.Dx - vectors.X, 0, vectors.Width - 1);
        }

        return labels;
    }

    private static int[] Solve(FlowJob job, Box vectors, int[] start, Work work)
    {
        (CensusView, CensusView) features = CensusView.OfPair(job.First, job.Second, work);
        using CensusView first = features.Item1, second = features.Item2;
        var cost = new CensusCost(first.Features, second.Features);
        DataTerm data = (label, y, costs) => cost.Row(y, vectors.X + (label % vectors.Width), vectors.Y + (label / vectors.Width), costs);
        var problem = new LabelingProblem(job.Width, job.Height, vectors.Width, data)
        {
            LabelRows = vectors.Height,
            Weight = Weight,
            Limit = Limit,
        };
        return AlphaExpansion.Minimize(problem.AlongEdgesOf(first.Gray), work, start, maxCycles: 1).Labels;
    }
}
