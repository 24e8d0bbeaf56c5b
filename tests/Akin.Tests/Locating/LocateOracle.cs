using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Tests.Locating;

/// <summary>Every cost from its definition, at every position, for pictures of one layout and depth.</summary>
internal static class LocateOracle
{
    public static double[,] Costs(Picture scene, Picture template, Picture mask, Cost cost)
    {
        using var model = new TemplateModel(template, mask, CommonFormat.Of(scene, template), cost);
        (int X, int Y, int C)[] counted = [..
            from c in Enumerable.Range(0, template.Channels)
            from y in Enumerable.Range(0, template.Height)
            from x in Enumerable.Range(0, template.Width)
            where mask is null || mask.At(x, y) > 0
            select (x, y, c)];
        double[] u = [.. counted.Select(p => template.At(p.X, p.Y, p.C))], v = new double[u.Length];
        double[] samples = [.. Enumerable.Range(0, scene.Width * scene.Height * scene.Channels)
            .Select(i => scene.At(i / scene.Channels % scene.Width, i / scene.Channels / scene.Width, i % scene.Channels))];
        int[] offsets = [.. counted.Select(p => (((p.Y * scene.Width) + p.X) * scene.Channels) + p.C)];
        var costs = new double[scene.Width - template.Width + 1, scene.Height - template.Height + 1];
        for (int y = 0; y < costs.GetLength(1); y++)
        {
            for (int x = 0; x < costs.GetLength(0); x++)
            {
                for (int i = 0, corner = ((y * scene.Width) + x) * scene.Channels; i < v.Length; i++)
                {
                    v[i] = samples[corner + offsets[i]];
                }

                costs[x, y] = Of(model, u, v);
            }
        }

        return costs;
    }

    /// <summary>Local bests, best first, without those that overlap a better one.</summary>
    public static List<Position> Select(double[,] costs, int width, int height, double overlap, Func<double, bool> isGood, int wanted)
    {
        List<Position> all = [], results = [];
        for (int y = 0; y < costs.GetLength(1); y++)
        {
            for (int x = 0; x < costs.GetLength(0); x++)
            {
                var position = new Position(x, y, costs[x, y]);
                bool isBeaten = false;
                for (int i = 0; i < 9; i++)
                {
                    (int u, int v) = (x + (i % 3) - 1, y + (i / 3) - 1);
                    isBeaten |= u >= 0 && v >= 0 && u < costs.GetLength(0) && v < costs.GetLength(1)
                        && new Position(u, v, costs[u, v]).Beats(position);
                }

                if (!isBeaten && isGood(position.Cost))
                {
                    all.Add(position);
                }
            }
        }

        foreach (Position next in all.Order())
        {
            double Shared(Position other) =>
                Math.Max(0, width - Math.Abs(other.X - next.X)) * Math.Max(0, height - Math.Abs(other.Y - next.Y));
            if (results.Count < wanted && results.All(result => Shared(result) <= overlap * (width * height)))
            {
                results.Add(next);
            }
        }

        return results;
    }

    private static double Of(TemplateModel model, double[] u, double[] v)
    {
        double sum = 0;
        if (model.Loss is not null || model.Kind == CostKind.Auto)
        {
            for (int i = 0; i < u.Length; i++)
            {
                sum += model.Loss is null ? (u[i] - v[i]) * (u[i] - v[i]) : model.Loss[Math.Abs((float)(u[i] - v[i]))];
            }

            double scale = model.NoiseFloor;
            for (int n = u.Length / model.Channels, start = 0; model.Loss is null && start < u.Length; start += n)
            {
                double[] a = u[start..(start + n)], b = v[start..(start + n)];
                scale += Products(a, a, true) + Products(b, b, true) + (n * Math.Pow(a.Average() - b.Average(), 2));
            }

            return model.Loss is null ? sum / scale : sum;
        }

        if (model.Kind == CostKind.Zsad)
        {
            double apart = v.Average() - u.Average();
            return u.Zip(v, (a, b) => Math.Abs(b - a - apart)).Sum();
        }

        bool centered = model.Kind is CostKind.Zssd or CostKind.Ncc or CostKind.Aff;
        double uu = Products(u, u, centered), vv = Products(v, v, centered), uv = Products(u, v, centered);
        double cosine = uu * vv > 0 ? uv / Math.Sqrt(uu * vv) : 0;
        return model.Kind switch
        {
            CostKind.Zssd => uu + vv - (2 * uv),
            CostKind.Ncc => 1 - cosine,
            CostKind.SsdNorm => 2 - (2 * cosine),
            _ => Math.Max(uu, vv) / (centered ? u.Length : 1) * Math.Min(1, 1 - (cosine * Math.Abs(cosine))),
        };
    }

    private static double Products(double[] a, double[] b, bool centered)
    {
        double meanA = centered ? a.Average() : 0, meanB = centered ? b.Average() : 0, sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += (a[i] - meanA) * (b[i] - meanB);
        }

        return sum;
    }
}
