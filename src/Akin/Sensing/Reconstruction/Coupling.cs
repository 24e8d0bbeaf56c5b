using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The last constraint of equation 39: the pairs with |K x|^2 at most epsilon, where K x = visible (first - A second).</summary>
/// <remarks>
/// The projection onto them is x - K' m, for the multiplier m that minimises |x - K' m|^2 / 2 + sqrt(epsilon) |m|. The multiplier is kept
/// from one step to the next, so a proximal gradient pass or two keep up with the solver, and the projection is exact once it settles.
/// </remarks>
internal sealed class Coupling(FloatPlanes planes, Work work)
{
    /// <summary>
    /// Under 2 / |K|^2, where |K|^2 = 1 + |A|^2 and a round trip of a pixel lets at most three pixels of a row share a match.
    /// </summary>
    private const float DualStep = 0.35f;

    private const int Passes = 2;

    private readonly Plane<float> multiplier = planes.New(), residual = planes.New();

    /// <summary>The root of the mean squared residual over the visible pixels.</summary>
    public double Mismatch(Correspondence correspondence, Plane<float>[] pair)
    {
        correspondence.Residual(pair, 0, residual, work);
        return Math.Sqrt(FloatPlanes.Dot(residual, residual, work) / Math.Max(1, CountVisible(correspondence)));
    }

    /// <summary>Moves a pair toward the nearest one whose <see cref="Mismatch"/> is at most the tolerance.</summary>
    public void Project(Correspondence correspondence, double tolerance, Plane<float>[] sources, Plane<float>[] targets)
    {
        double radius = tolerance * Math.Sqrt(CountVisible(correspondence));
        FloatPlanes.Multiply(multiplier, multiplier, correspondence.Visible[0], work);
        for (int pass = 0; ; pass++)
        {
            FloatPlanes.Combine(targets[0], 1, sources[0], -1, multiplier, work);
            FloatPlanes.Combine(targets[1], 1, sources[1], 0, sources[1], work);
            correspondence.Fields[0].AddTransposedWarp(multiplier, targets[1], work);
            if (pass == Passes)
            {
                return;
            }

            correspondence.Residual(targets, 0, residual, work);
            FloatPlanes.Combine(multiplier, 1, multiplier, DualStep, residual, work);
            double length = Math.Sqrt(FloatPlanes.Dot(multiplier, multiplier, work));
            FloatPlanes.Combine(
                multiplier, length > DualStep * radius ? (float)(1 - (DualStep * radius / length)) : 0, multiplier, 0, multiplier, work);
        }
    }

    private double CountVisible(Correspondence correspondence) =>
        FloatPlanes.Dot(correspondence.Visible[0], correspondence.Visible[0], work);
}
