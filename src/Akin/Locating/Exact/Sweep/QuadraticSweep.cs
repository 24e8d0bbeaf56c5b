using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Transforms;

namespace Akin.Locating.Exact;

/// <summary>
/// Sweeps a quadratic cost: one correlation with the centred template, by Fourier transform or by direct sums, whichever is
/// cheaper, and window sums that are exact for whole numbers.
/// </summary>
internal sealed unsafe class QuadraticSweep : Sweep
{
    private readonly TemplateModel model;
    private readonly SamplePlanes scene;
    private readonly CorrelationTiling? tiling;
    private readonly double[] templateCenters;
    private Correlator<float>? correlator;
    private DirectSums? direct;

    public QuadraticSweep(TemplateModel model, SamplePlanes scene, Box positions)
        : base(positions)
    {
        (this.model, this.scene) = (model, scene);
        templateCenters = IsPooled ? [.. model.ChannelMeans.Select(_ => model.ChannelMeans.Average())] : model.ChannelMeans;
        var fourier = CorrelationTiling.Choose(model.Width, model.Height, model.Channels, positions.Width, positions.Height, sizeof(float));
        double byFourier = fourier.TotalCycles / positions.Area, byDirectSums = Cycles.OfDirectCorrelation(model.Count, model.Channels);
        tiling = byFourier < byDirectSums ? fourier : null;
        (int width, int height) = tiling is null ? DirectCell : (fourier.Width - model.Width + 1, fourier.Height - model.Height + 1);
        Cell = (Math.Min(width, positions.Width), Math.Min(height, positions.Height));
        CyclesPerPosition = Math.Min(byFourier, byDirectSums) + Cycles.OfSweptMoments(model.Channels, model.Mask.Corners.Length);
    }

    /// <summary>Whether the cost takes one mean over all channels, which the plain window sums then supply.</summary>
    private bool IsPooled => model.IgnoresBrightness || model.IgnoresGain;

    public override void Estimate(Box cell, Estimates estimates, Work work)
    {
        Box pixels = model.Covering(cell);
        double[] centers = SceneCenters(pixels);
        using var products = new Plane<float>(cell.Width, cell.Height);
        if (correlator is null)
        {
            direct!.Correlate(scene, cell, centers, products, work);
        }
        else
        {
            correlator.Correlate(
                cell.X / Cell.Width, cell.Y / Cell.Height,
                (c, x, y, row) => scene.ReadFloats(c, x, y, (float)centers[c], row), products, work);
        }

        using ISweptSums sums = IsPooled && RollingSums.Takes(model, pixels)
            ? new RollingSums(scene, pixels, model, (int)centers[0])
            : new MaskedSums(scene, pixels, centers, model.Mask.Corners, IsPooled);
        double sceneNorm = Math.Sqrt(sums.TotalOfSquares), templateNorm = Math.Sqrt(model.Spread);

        // Rounding the centred samples, and the centres, to floats adds a little to either method's own error.
        double offCenter = IsPooled ? 0 : 1.2e-7 * centers.Max(Math.Abs) * Math.Sqrt(model.Count);
        double error = (correlator?.ErrorBound(sceneNorm, templateNorm) ?? (direct!.RelativeError * sceneNorm * templateNorm))
            + (((2.4e-7 * sceneNorm) + offCenter) * templateNorm);
        var costs = new QuadraticCosts(model, templateCenters[0], error, sums.Error);
        work.Rows(cell.Width, cell.Height, (top, bottom) => sums.Read(top, bottom, cell.Width, (y, plain, squares) =>
            costs.Write(plain, squares, products.Row(y), cell.Width, estimates, y)));
    }

    public override void Dispose()
    {
        correlator?.Dispose();
        direct?.Dispose();
    }

    protected override void Prepare(Work work)
    {
        if (tiling is null)
        {
            direct = new DirectSums(model, Cell, templateCenters);
            return;
        }

        Plane<float>[] template = [.. templateCenters.Select(_ => new Plane<float>(model.Width, model.Height))];
        work.Rows(model.Width, model.Channels * model.Height, (first, end) =>
        {
            for (int line = first; line < end; line++)
            {
                (int c, int y) = Math.DivRem(line, model.Height);
                Span<float> row = template[c].RowSpan(y);
                ReadOnlySpan<byte> counts = model.Mask.Bits.RowSpan(y);
                model.Samples.ReadFloats(c, 0, y, 0, row);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] = counts[x] == 0 ? 0 : (float)(row[x] - templateCenters[c]);
                }
            }
        });
        correlator = new Correlator<float>(template, Positions.Width, Positions.Height, work, tiling);
        Array.ForEach(template, plane => plane.Dispose());
    }

    /// <summary>
    /// The centred template sums to zero, so any centre leaves the correlation as it is, and one near the samples keeps it precise.
    /// Costs that see brightness take the centre from which they measure.
    /// </summary>
    private double[] SceneCenters(Box pixels)
    {
        if (!IsPooled)
        {
            return templateCenters;
        }

        double sum = 0;
        for (int i = 0; i < 25 && model.IgnoresBrightness; i++)
        {
            int x = pixels.Width * ((2 * (i % 5)) + 1) / 10, y = pixels.Height * ((2 * (i / 5)) + 1) / 10;
            sum += scene[i % model.Channels, pixels.X + x, pixels.Y + y];
        }

        double center = scene.Format.SampleType == SampleType.Float32 ? (float)(sum / 25) : Math.Round(sum / 25);
        return [.. templateCenters.Select(_ => center)];
    }
}
