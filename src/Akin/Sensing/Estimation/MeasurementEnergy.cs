using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The paper's estimator: it minimises |Y1 - Phi1 A Phi2' Y2|^2 + smoothness x roughness (equation 25).</summary>
/// <remarks>
/// The data term ties a whole row together, which a cut cannot express. Let w be the current A Phi2' Y2, and g = Phi1' (Y1 - Phi1 w).
/// Another w' changes the term by -2 g.(w' - w) + |Phi1 (w' - w)|^2. The rows are orthonormal, so the last part is c |w' - w|^2 with c
/// at most 1, and equal to the rate on average. For a fixed c the change is c |w + g / c - w'|^2 plus a constant: a sum over pixels,
/// which alpha-expansion lowers. A move is kept if the true energy falls. If not, c is doubled, and at 1 the move cannot fail.
/// The pair's mean level is taken out of the measurements first: the signs would turn it into noise that buries the picture.
/// With intervals, a prediction costs its squared distance from a code's interval instead of its middle. That distance bends no more
/// than the plain one, so the same model bounds it.
/// </remarks>
internal static class MeasurementEnergy
{
    private const int MaxRounds = 5;

    /// <summary>A round that takes less than this share off the energy is the last.</summary>
    private const double Tolerance = 0.01;

    public static FieldEstimate Minimize(Observation[] pair, FieldRequest request, Work work)
    {
        using var planes = new FloatPlanes(pair[0].Width, pair[0].Height);
        Plane<float> target = BackProjection(pair, 0, planes, work);
        Plane<float> second = BackProjection(pair, 1, planes, work), gradient = planes.New();
        var cells = new Cells(target.Width, target.Height, request.Block);
        var costs = new ShiftCosts<SquaredDifference>(new SquaredDifference(target, second), target.Stride);
        CoarseMatches matches = CoarseMatches.Of(costs, cells.Width, cells.Height, request.Grid, work);

        // At a low rate the data say so little that more smoothness would flatten the whole field.
        double smoothness = request.Smoothness ?? Math.Max(1, Math.Min(1.5, 1 + pair[0].Rate) * matches.Noise);
        var search = new ShiftSearch(cells, request.Grid, smoothness);

        // The model holds only near the current field, so the start is the plain match of the two back-projections.
        int[] labels = search.Minimize(costs, matches, work.Stage(0, 0.4)).Labels;
        double EnergyOf(int[] candidate)
        {
            using ShiftField field = ShiftField.Of(candidate, cells, request.Grid), pixels = field.ForPixels(sloped: false, work);
            return DataTerm(pair[0], second, pixels, target, gradient, work, request.Intervals) + search.Roughness(candidate);
        }

        double curvature = pair[0].Rate, energy = double.NaN;
        for (double round = 0; round < MaxRounds; round++)
        {
            energy = EnergyOf(labels);
            FloatPlanes.Combine(target, 1, target, (float)(1 / curvature) - 1, gradient, work);
            int[] moved = (search with { Smoothness = search.Smoothness / curvature })
                .Minimize(costs, labels, cycles: 1, work.Stage(0.4, 1).Stage(round / MaxRounds, (round + 1) / MaxRounds)).Labels;
            double gain = energy - EnergyOf(moved);
            if (gain < 0 && curvature < 1)
            {
                curvature = Math.Min(1, 2 * curvature);
                continue;
            }

            (labels, energy) = gain > 0 ? (moved, energy - gain) : (labels, energy);
            if (gain <= Tolerance * energy)
            {
                break;
            }
        }

        work.Report(1);
        using ShiftField result = ShiftField.Of(labels, cells, request.Grid);
        return new FieldEstimate(result.ForPixels(sloped: false, work), search.Smoothness, energy);
    }

    /// <summary>Phi' Y for one picture, about the pair's mean level.</summary>
    public static Plane<float> BackProjection(Observation[] pair, int index, FloatPlanes planes, Work work)
    {
        Plane<float> plane = planes.New();
        FloatPlanes.Fill(plane, (pair[0].Mean + pair[1].Mean) / 2);
        pair[index].Project(plane, plane, work);
        plane.ExtendEdges();
        return plane;
    }

    /// <summary>Equation 23 for a field. It leaves w + g in the target, and g in the gradient.</summary>
    public static double DataTerm(
        Observation first, Plane<float> second, ShiftField field, Plane<float> target, Plane<float> gradient, Work work,
        bool intervals = false)
    {
        field.Warp(second, gradient, work);
        first.Project(gradient, intervals ? 0 : float.MaxValue, target, work);
        FloatPlanes.Combine(gradient, 1, target, -1, gradient, work);
        return FloatPlanes.Dot(gradient, gradient, work);
    }
}
