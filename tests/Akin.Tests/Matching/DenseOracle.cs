using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Matching;

/// <summary>The cost of two windows, straight from the paper's definitions. The pictures have one layout, without alpha.</summary>
internal sealed class DenseOracle(Picture first, Picture second, Cost cost, WindowSize window)
{
    private readonly double[][,,] features = [Features(first, cost.Kind), Features(second, cost.Kind)];
    private readonly Loss loss = cost.IsLoss ? new Loss(cost, first.SampleType.FullScale()) : null;

    /// <summary>Null if either centre is outside.</summary>
    public double? At(int x, int y, PixelOffset offset)
    {
        if (!first.Bounds.Contains(new Box(x, y, 1, 1)) || !first.Bounds.Contains(new Box(x + offset.Dx, y + offset.Dy, 1, 1)))
        {
            return null;
        }

        int n = (int)window.Area * first.Channels, count = 0;
        double[] u = new double[n], v = new double[n];
        double total = 0;
        for (int j = y - window.RadiusY; j <= y + window.RadiusY; j++)
        {
            for (int i = x - window.RadiusX; i <= x + window.RadiusX; i++)
            {
                int p = Index(first, i, j), q = Index(first, i + offset.Dx, j + offset.Dy);
                for (int c = 0; c < first.Channels; c++, count++)
                {
                    (u[count], v[count]) = (features[0][p, c, 0], features[1][q, c, 0]);
                    total += cost.IsMoment ? 0 : Distance(p, q, c);
                }
            }
        }

        return cost.IsMoment ? OfVectors(u, v) : total;
    }

    private static int Index(Picture picture, int x, int y) =>
        (Math.Clamp(y, 0, picture.Height - 1) * picture.Width) + Math.Clamp(x, 0, picture.Width - 1);

    /// <summary>For each pixel and channel: the sample or its census bits, and the ends of its half-pixel interval.</summary>
    private static double[,,] Features(Picture picture, CostKind kind)
    {
        double[,,] features = new double[picture.Width * picture.Height, picture.Channels, 3];
        for (int p = 0; p < features.GetLength(0); p++)
        {
            for (int c = 0; c < picture.Channels; c++)
            {
                int x = p % picture.Width, y = p / picture.Width, reach = kind is CostKind.Bt2dSad or CostKind.Bt2dSsd ? 1 : 0;
                double Near(int dx, int dy) =>
                    picture.At(Math.Clamp(x + dx, 0, picture.Width - 1), Math.Clamp(y + dy, 0, picture.Height - 1), c);
                features[p, c, 0] = kind == CostKind.Census
                    ? Enumerable.Range(0, 25).Sum(k => Near((k % 5) - 2, (k / 5) - 2) < Near(0, 0) ? 1 << k : 0)
                    : Near(0, 0);
                if (kind == CostKind.Auto)
                {
                    // The eight directions, one and two pixels out.
                    features[p, c, 0] = Enumerable.Range(0, 18)
                        .Sum(k => Near((1 + (k / 9)) * ((k % 3) - 1), (1 + (k / 9)) * ((k / 3 % 3) - 1)) < Near(0, 0) ? 1 << k : 0);
                    features[p, c, 1] = Math.Clamp(Near(1, 0) - Near(-1, 0), -63, 63);
                    features[p, c, 2] = Math.Clamp(Near(0, 1) - Near(0, -1), -63, 63);
                }
                else if (kind is >= CostKind.BtSad and <= CostKind.Bt2dSsd)
                {
                    double[] halfway = [.. from dy in Enumerable.Range(-reach, (2 * reach) + 1) from dx in Enumerable.Range(-1, 3)
                                           select (Near(0, 0) + Near(dx, 0) + Near(0, dy) + Near(dx, dy)) / 4];
                    (features[p, c, 1], features[p, c, 2]) = (halfway.Min(), halfway.Max());
                }
            }
        }

        return features;
    }

    private double Distance(int p, int q, int c)
    {
        (double[,,] a, double[,,] b) = (features[0], features[1]);
        double u = a[p, c, 0], v = b[q, c, 0];
        double outside = Math.Max(0, Math.Min(Math.Max(u - b[q, c, 2], b[q, c, 1] - u), Math.Max(v - a[p, c, 2], a[p, c, 1] - v)));
        return cost.Kind switch
        {
            CostKind.Auto => int.PopCount((int)u ^ (int)v)
                + Math.Min(4, Math.Abs(a[p, c, 1] - b[q, c, 1])) + Math.Min(4, Math.Abs(a[p, c, 2] - b[q, c, 2])),
            CostKind.Census => int.PopCount((int)u ^ (int)v),
            CostKind.BtSad or CostKind.Bt2dSad => outside,
            CostKind.BtSsd or CostKind.Bt2dSsd => outside * outside,
            _ => loss[Math.Abs(u - v)],
        };
    }

    private double OfVectors(double[] u, double[] v)
    {
        bool centered = cost.Kind is CostKind.Zssd or CostKind.Ncc or CostKind.Aff;
        double meanU = centered ? u.Average() : 0, meanV = centered ? v.Average() : 0, uu = 0, vv = 0, uv = 0;
        for (int i = 0; i < u.Length; i++)
        {
            (double a, double b) = (u[i] - meanU, v[i] - meanV);
            (uu, vv, uv) = (uu + (a * a), vv + (b * b), uv + (a * b));
        }

        double cosine = uu * vv > 0 ? uv / Math.Sqrt(uu * vv) : 0, unexplained = Math.Min(1, 1 - (cosine * Math.Abs(cosine)));
        return cost.Kind switch
        {
            CostKind.Zssd => uu + vv - (2 * uv),
            CostKind.SsdNorm => 2 - (2 * cosine),
            CostKind.Ncc => 1 - cosine,
            CostKind.Aff => Math.Max(uu, vv) / u.Length * unexplained,
            _ => Math.Max(uu, vv) * unexplained,
        };
    }
}
