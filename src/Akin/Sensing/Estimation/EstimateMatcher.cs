using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>
/// Matches two noisy estimates of pictures: whole shifts for cells by alpha-expansion, then fractions by a variational fit.
/// </summary>
internal static unsafe class EstimateMatcher
{
    /// <summary>The difference of two cells' mean levels at which their bond has fallen halfway: depth tends to jump at edges.</summary>
    private const float EdgeContrast = 7 * GradientFeatures.LevelWeight;

    private const float WeakestBond = 0.25f;

    /// <summary>Finds the field from the first picture to the second.</summary>
    /// <param name="from">The <see cref="GradientFeatures"/> of the first picture.</param>
    /// <param name="to">Those of the second.</param>
    /// <param name="request">The shifts, the block size, and the smoothness in levels.</param>
    /// <param name="rate">The rate at which the pictures were sensed.</param>
    /// <param name="cell">The side of the cells that get one whole shift each, if no blocks are asked for.</param>
    /// <param name="work">Threads, cancellation and progress.</param>
    public static FieldEstimate Match(Plane<float>[] from, Plane<float>[] to, FieldRequest request, double rate, int cell, Work work)
    {
        Plane<float> first = from[0];
        var costs = new ShiftCosts<GradientFeatures.Distance>(new GradientFeatures.Distance(from, to), first.Stride);
        CoarseMatches matches = CoarseMatches.Of(costs, first.Width, first.Height, request.Grid, work);
        work.Report(0.2);

        var cells = new Cells(first.Width, first.Height, request.Block > 1 ? request.Block : cell);

        // Both the caps and the smoothness scale with the noise. Noise from few measurements is also correlated, and averages out less.
        float noise = (float)Math.Max(0.5, matches.Noise);
        double automatic = noise * (0.8 + (0.1 / rate));
        var search = new ShiftSearch(cells, request.Grid, request.Smoothness ?? automatic)
        {
            Offered = matches.PlausibleLabels(request.Grid),
            Bonds = grid => BondsOf(MeansOf(from[0], grid)),
        };
        (int[] labels, double energy) = search.Minimize(
            costs with { Cap = 3 * noise, CapOutside = 1.5f * noise }, matches, work.Stage(0.2, 0.9));

        using ShiftField field = ShiftField.Of(labels, cells, request.Grid);
        FractionFit.Refine(field, from, to, noise, (float)Math.Min(1000, search.Smoothness / automatic), work);
        work.Report(1);
        return new FieldEstimate(field.ForPixels(sloped: request.Block == 1, work), search.Smoothness, energy);
    }

    private static Func<int, int, float> BondsOf(float[] means) => [MethodImpl(Jit.Kernel)] (a, b) =>
    {
        float contrast = (means[a] - means[b]) / EdgeContrast;
        return WeakestBond + ((1 - WeakestBond) / (1 + (contrast * contrast)));
    };

    [MethodImpl(Jit.Kernel)]
    private static float[] MeansOf(Plane<float> plane, Cells cells)
    {
        float[] means = new float[cells.Count];
        for (int y = 0; y < plane.Height; y++)
        {
            int row = y / cells.Size, rows = cells.Bottom(row) - cells.Top(row);
            float* levels = plane.Row(y);
            for (int x = 0, i = row * cells.Columns; x < plane.Width; i++)
            {
                int columns = Math.Min(cells.Size, plane.Width - x);
                float sum = 0;
                for (int end = x + columns; x < end; x++)
                {
                    sum += levels[x];
                }

                means[i] += sum / (rows * columns);
            }
        }

        return means;
    }
}
