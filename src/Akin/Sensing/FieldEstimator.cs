using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>Runs one of the estimators, and converts its smoothness and energy between levels and the samples' own units.</summary>
internal static class FieldEstimator
{
    public static FieldEstimate Estimate(Observation[] pair, FieldRequest request, CompressedEstimator estimator, Work work)
    {
        double unit = Math.Pow(pair[0].Gain, estimator == CompressedEstimator.Linear ? 1 : 2);
        request = request with { Smoothness = request.Smoothness * unit };
        FieldEstimate estimate = estimator switch
        {
            CompressedEstimator.Linear => FromLinearEstimates(pair, request, work),
            CompressedEstimator.Paper => MeasurementEnergy.Minimize(pair, request, work),
            CompressedEstimator.Wavelet => FromReconstructions(pair, request, ReconstructionPrior.Wavelet, work),
            CompressedEstimator.TotalVariation => FromReconstructions(pair, request, ReconstructionPrior.TotalVariation, work),
            _ => throw new ArgumentException($"{estimator} is not an estimator."),
        };
        return estimate with { Smoothness = estimate.Smoothness / unit, Energy = estimate.Energy / unit };
    }

    private static FieldEstimate FromLinearEstimates(Observation[] pair, FieldRequest request, Work work)
    {
        using var planes = new FloatPlanes(pair[0].Width, pair[0].Height);
        Plane<float>[] pictures = planes.New(2);
        work.Stage(0, 0.4).ForBoth((i, half) =>
        {
            // Where all rows miss the same directions, a linear estimate errs in upright streaks, which match like real edges.
            if (pair[i].RowsShareOperator)
            {
                SingleReconstruction.Solve(pair[i], ReconstructionPrior.Dct, null, pictures[i], half);
            }
            else
            {
                LinearEstimate.Compute(pair[i], pictures[i], half);
            }
        });
        Plane<float>[] from = GradientFeatures.Of(pictures[0], planes, work), to = GradientFeatures.Of(pictures[1], planes, work);

        // At a low rate, a cell of 4 x 4 holds only a few measurements, and smaller ones cost time and gain nothing.
        double rate = (pair[0].Rate + pair[1].Rate) / 2;
        return EstimateMatcher.Match(from, to, request, rate, cell: rate < 0.4 ? 4 : 2, work.Stage(0.4, 1));
    }

    /// <summary>
    /// The paper's baselines: reconstruct each picture alone, then minimise equation 16 with the data term of equation 19.
    /// </summary>
    private static FieldEstimate FromReconstructions(Observation[] pair, FieldRequest request, ReconstructionPrior prior, Work work)
    {
        using var planes = new FloatPlanes(pair[0].Width, pair[0].Height);
        Plane<float>[] pictures = planes.New(2);
        work.Stage(0, 0.4).ForBoth((i, half) => SingleReconstruction.Solve(pair[i], prior, null, pictures[i], half));
        pictures[1].ExtendEdges();

        var cells = new Cells(pair[0].Width, pair[0].Height, request.Block);
        var costs = new ShiftCosts<SquaredDifference>(new SquaredDifference(pictures[0], pictures[1]), pictures[0].Stride);
        CoarseMatches matches = CoarseMatches.Of(costs, cells.Width, cells.Height, request.Grid, work);
        var search = new ShiftSearch(cells, request.Grid, request.Smoothness ?? Math.Max(1, 2.5f * matches.Noise));
        (int[] labels, double energy) = search.Minimize(costs, matches, work.Stage(0.4, 1));
        using ShiftField field = ShiftField.Of(labels, cells, request.Grid);
        return new FieldEstimate(field.ForPixels(sloped: false, work), search.Smoothness, energy);
    }
}
