using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Poses;

/// <summary>The scene under a stencil at one pose, and how it compares with the template.</summary>
internal sealed unsafe class PosedWindow : IDisposable
{
    private readonly ScaleSpace scene;
    private readonly PoseModel model;
    private readonly Stencil stencil;
    private readonly Stencil? cut;
    private readonly Scratch<float> memory;
    private readonly double[] means;

    /// <summary>A window for poses near a start. Points that are then beyond the scene's edge are left out.</summary>
    public PosedWindow(ScaleSpace scene, PoseModel model, PoseRange range, Stencil whole, Placement start)
    {
        (this.scene, this.model) = (scene, model);
        cut = range.IsCut(start) ? new Stencil(model, whole, start, range.Scene) : null;
        stencil = cut ?? whole;
        HasPattern = stencil.Energy >= range.LeastInside * whole.Energy;
        (memory, means) = (new Scratch<float>(4L * stencil.Length), new double[stencil.Channels]);
    }

    public Stencil Stencil => stencil;

    /// <summary>Whether the scene's edge leaves enough of the template to judge by.</summary>
    public bool HasPattern { get; }

    /// <summary>The samples less their channel's mean.</summary>
    public float* Values => memory.Pointer;

    /// <summary>The array that <see cref="Differences"/> fills.</summary>
    public float* Residuals => memory.Pointer + stencil.Length;

    /// <summary>Two more arrays of the stencil's length, for a caller's own use.</summary>
    public float* Spare => memory.Pointer + (2 * stencil.Length);

    /// <summary>The sum of the squared <see cref="Values"/>.</summary>
    public double Energy { get; private set; }

    /// <summary>The sum of their products with the stencil's.</summary>
    public double Product { get; private set; }

    public void MoveTo(Placement pose)
    {
        PointList points = stencil.Points;
        scene.Sample(points, pose, stencil.Blur * pose.MeanScale * pose.MeanScale, Values);
        double level = 0;
        for (int c = 0; c < means.Length; c++)
        {
            means[c] = Floats.Center(Values + (c * points.Padded), points.Count);
            level += means[c] * means[c] * points.Count;
        }

        // The weights of a cubic sum to 1 only within a rounding, which must not pass for texture in a flat window.
        Energy = Floats.Dot(Values, Values, stencil.Length);
        Energy = Energy > 1e-13 * level ? Energy : 0;
        Product = Energy > 0 && stencil.Energy > 0 ? Floats.Dot(Values, stencil.Values, stencil.Length) : 0;
    }

    /// <summary>The scene less the template and a centre, with zeros in the padding.</summary>
    public float* Differences(double center = 0)
    {
        float* differences = Residuals;
        (int count, int padded) = (stencil.Points.Count, stencil.Points.Padded);
        for (int c = 0, start = 0; c < means.Length; c++, start += padded)
        {
            float offset = (float)(means[c] - stencil.Means[c] - center);
            Floats.Combine(Values + start, -1, stencil.Values + start, offset, differences + start, padded);
            new Span<float>(differences + start + count, padded - count).Clear();
        }

        return differences;
    }

    public double Measure(Similarity similarity)
    {
        switch (similarity)
        {
            case Similarity.Correlation:
                return Pool(aboutZero: false).Correlation;
            case Similarity.Concordance:
                return Concordance(SimilarityTerms.MeanWeight(model, stencil), SimilarityTerms.Floor(model, stencil));
            default:
                double limit = SimilarityTerms.Limit(model, stencil);
                return 1 - (Floats.ClippedSum(Differences(), (float)limit, stencil.Length) / (limit * stencil.Samples));
        }
    }

    /// <summary>The template's own cost. A sum over the stencil is scaled to the number of the template's samples.</summary>
    public double Cost()
    {
        TemplateModel exact = model.Exact;
        double toWhole = exact.Count / stencil.Samples;
        return exact.Kind switch
        {
            CostKind.Auto => Math.Max(0, 1 - Concordance(1, exact.NoiseFloor / exact.Count)),
            CostKind.Ncc or CostKind.Aff => Pool(aboutZero: false).Cost(exact.Kind),
            CostKind.Zssd => toWhole * Pool(aboutZero: false).Cost(exact.Kind),
            CostKind.Zsad =>
                toWhole * SumOfLosses(new Loss(Costs.Cost.Sad, exact.White), Differences(means.Average() - stencil.Means.Average())),
            CostKind.SsdNorm => Pool(aboutZero: true).Cost(exact.Kind),
            _ when exact.IsQuadratic => toWhole * Pool(aboutZero: true).Cost(exact.Kind),
            _ => toWhole * SumOfLosses(exact.Loss!, Differences()),
        };
    }

    /// <summary>
    /// The cost under a loss, with each point moved to the nearest pixel of the scene. The template is then the one that is read
    /// between pixels, so the scene's outliers do not spread to their neighbours.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public double CostAtPixelsOf(Placement pose)
    {
        PointList points = stencil.Points;
        using Scratch<float> coordinates = new Scratch<float>(4L * points.Padded).Clear();
        var own = new PointList(coordinates.Pointer, coordinates.Pointer + points.Padded, points.Count);
        var seen = new PointList(own.Y + points.Padded, own.Y + (2 * points.Padded), points.Count);
        var pixel = new Placement(Math.Floor(pose.X) + 0.5, Math.Floor(pose.Y) + 0.5, 1, 0);
        ((double X, double Y) across, (double X, double Y) down) = pose.Axes();
        (double left, double top, double perArea) = (pose.X - pixel.X, pose.Y - pixel.Y, 1 / (pose.MeanScale * pose.MeanScale));
        for (int i = 0; i < points.Count; i++)
        {
            double x = Math.Round(left + (across.X * points.X[i]) + (down.X * points.Y[i]));
            double y = Math.Round(top + (across.Y * points.X[i]) + (down.Y * points.Y[i]));
            (seen.X[i], seen.Y[i]) = ((float)x, (float)y);
            own.X[i] = (float)(perArea * ((down.Y * (x - left)) - (down.X * (y - top))));
            own.Y[i] = (float)(perArea * ((across.X * (y - top)) - (across.Y * (x - left))));
        }

        scene.Sample(seen, pixel, ScaleSpace.PixelBlur, Residuals);
        model.Sample(own, Placement.Identity, stencil.Blur, Spare);
        Floats.Combine(Residuals, -1, Spare, 0, Residuals, stencil.Length);
        for (int c = 0; c < means.Length; c++)
        {
            new Span<float>(Residuals + (c * points.Padded) + points.Count, points.Padded - points.Count).Clear();
        }

        return model.Exact.Count / stencil.Samples * SumOfLosses(model.Exact.Loss!, Residuals);
    }

    public void Dispose()
    {
        memory.Dispose();
        cut?.Dispose();
    }

    private double Concordance(double meanWeight, double floor)
    {
        double apart = 0;
        for (int c = 0; c < means.Length; c++)
        {
            apart += (means[c] - stencil.Means[c]) * (means[c] - stencil.Means[c]) * stencil.Points.Count;
        }

        floor *= stencil.Samples;
        return ((2 * Product) + floor) / (Energy + stencil.Energy + (meanWeight * apart) + floor);
    }

    /// <summary>The moments over all channels: about zero, or for costs that ignore brightness about the first channel's means.</summary>
    private Moments Pool(bool aboutZero)
    {
        double n = stencil.Points.Count, u = 0, v = 0, uu = stencil.Energy, vv = Energy, uv = Product;
        for (int c = 0; c < means.Length; c++)
        {
            double own = stencil.Means[c] - (aboutZero ? 0 : stencil.Means[0]), seen = means[c] - (aboutZero ? 0 : means[0]);
            (u, v, uu, vv, uv) = (u + (n * own), v + (n * seen), uu + (n * own * own), vv + (n * seen * seen), uv + (n * own * seen));
        }

        return new Moments(stencil.Samples, u, v, uu, vv, uv);
    }

    [MethodImpl(Jit.Kernel)]
    private double SumOfLosses(Loss loss, float* differences)
    {
        double sum = 0;
        for (int i = 0, length = stencil.Length; i < length; i++)
        {
            sum += loss[Math.Abs(differences[i])];
        }

        return sum;
    }
}
