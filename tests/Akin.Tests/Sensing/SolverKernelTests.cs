using Akin.Compute;
using Akin.Imaging;
using Akin.Sensing;
using Akin.Transforms;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Sensing;

[Trait("Kind", "Kernel")]
public class SolverKernelTests
{
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(17, 9, 1)]
    [InlineData(5, 51, 0)]
    [InlineData(32, 3, 1)]
    public void Patch_shrinkage_equals_the_plain_average_of_patches(int width, int height, int phase)
    {
        using var planes = new FloatPlanes(width, height);
        Plane<float> source = planes.Noise(width), target = planes.Noise(0);
        source.ExtendEdges();
        PatchShrinkage<Dct8>.Apply(source, new PatchThreshold(60), phase, target, 0.25f, add: false, Work.AllCores);
        Plane<float> averaged = planes.Paint((_, _) => 1);
        averaged.ExtendEdges();
        PatchShrinkage<Dct4>.Apply(source, new PatchThreshold(60, averaged), phase, target, 0.75f, add: true, Work.AllCores);
        double[,] large = ShrinkPatches(source, 8, 60, phase), small = ShrinkPatches(source, 4, 60 / Math.Sqrt(2), phase);
        ForEach(width, height, (x, y) => Assert.Equal((0.25 * large[x, y]) + (0.75 * small[x, y]), target[x, y], 2e-3));
    }

    [Theory]
    [InlineData(37, 21, 0)]
    [InlineData(37, 70, 5)]
    [InlineData(3, 2, 5)]
    public void The_warp_equals_plain_interpolation_and_its_transpose_is_its_adjoint(int width, int height, int radiusY)
    {
        var random = new Random(width);
        using var planes = new FloatPlanes(width, height);
        using var field = new ShiftField(new Cells(width, height, 1), ShiftGrid.Around(20, radiusY));
        ForEach(width, height, (x, y) =>
            (field.X[x, y], field.Y[x, y]) =
                (y % 2 == 0 ? 1.3f : (40 * random.NextSingle()) - 20, radiusY * ((2 * random.NextSingle()) - 1)));
        Plane<float> source = planes.Noise(1), warped = planes.New(), back = planes.New();
        field.Warp(source, warped, Work.AllCores);
        ForEach(width, height, (x, y) =>
        {
            double u = Math.Clamp(x + (double)field.X[x, y], 0, width - 1);
            double v = Math.Clamp(y + (double)field.Y[x, y], 0, height - 1), sum = 0;
            ForEach(6, 6, (i, j) =>
                sum += Keys(u - ((int)u + i - 2)) * Keys(v - ((int)v + j - 2)) * source[(int)u + i - 2, (int)v + j - 2]);
            Assert.Equal(sum, warped[x, y], 2e-3);
        });

        bool Inside(double at, int length) => at >= 2 && at <= length - 3;
        Plane<float> values = planes.Paint((x, y) =>
            Inside(x + field.X[x, y], width) && Inside(y + field.Y[x, y], height) ? random.NextDouble() : 0);
        field.AddTransposedWarp(values, back, Work.AllCores);
        Assert.Equal(FloatPlanes.Dot(warped, values, Work.OneThread), FloatPlanes.Dot(source, back, Work.OneThread), 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(64)]
    public void The_energy_of_a_search_is_the_plain_sum_over_pixels(int block)
    {
        const int Width = 71, Height = 13;
        using var planes = new FloatPlanes(Width, Height);
        Plane<float> first = planes.Noise(1), second = planes.Noise(2);
        second.ExtendEdges();
        (var cells, var grid, var random) = (new Cells(Width, Height, block), ShiftGrid.Around(40, 2), new Random(block));
        int[] labels = [.. Enumerable.Range(0, cells.Count).Select(_ => random.Next(grid.Count))];
        (int X, int Y) Shift(int x, int y) =>
            grid[labels[(Math.Min(y, Height - 1) / block * cells.Columns) + (Math.Min(x, Width - 1) / block)]];
        int Jump((int X, int Y) a, (int X, int Y) b) => Math.Min(ShiftSearch.Limit, Math.Abs(a.X - b.X) + Math.Abs(a.Y - b.Y));
        double data = 0, roughness = 0;
        ForEach(Width, Height, (x, y) =>
        {
            data += Math.Pow(
                first[x, y] - second[Math.Clamp(x + Shift(x, y).X, 0, Width - 1), Math.Clamp(y + Shift(x, y).Y, 0, Height - 1)], 2);
            roughness += 500 * (Jump(Shift(x, y), Shift(x + 1, y)) + Jump(Shift(x, y), Shift(x, y + 1)));
        });

        var search = new ShiftSearch(cells, grid, 500);
        var costs = new ShiftCosts<SquaredDifference>(new SquaredDifference(first, second), first.Stride);
        Assert.Equal(roughness, search.Roughness(labels));
        Assert.Equal(1, search.Minimize(costs, labels, cycles: 0, Work.AllCores).Energy / (data + roughness), 1e-5);
    }

    [Fact]
    public void Total_variation_shrinks_a_step_by_the_known_amount()
    {
        // Each side of a step, n pixels wide, moves toward the other by strength / n.
        using var planes = new FloatPlanes(18, 3);
        using var prior = new TotalVariationPrior(18, 3);
        Plane<float> step = planes.Paint((x, _) => x < 6 ? 0 : 100), result = planes.New();
        for (int i = 0; i < 500; i++)
        {
            prior.Shrink(step, 12, result, Work.OneThread);
        }

        ForEach(18, 3, (x, y) => Assert.Equal(x < 6 ? 2 : 99, result[x, y], 0.01));
    }

    [Fact]
    public void The_coupling_projects_onto_its_ball_and_leaves_occluded_pixels_alone()
    {
        const int Width = 40, Height = 6;
        using var planes = new FloatPlanes(Width, Height);
        ShiftField Field(Func<int, float> shift)
        {
            var field = new ShiftField(new Cells(Width, Height, 1), ShiftGrid.Around(5, 0));
            ForEach(Width, Height, (x, y) => field.X[x, y] = shift(x));
            return field;
        }

        // The right half is nearer, and hides columns 16 to 19 from the second picture.
        using var correspondence = new Correspondence(Field(x => x < 20 ? 0 : -4), Field(x => x < 16 ? 0 : 4), Work.OneThread);
        var coupling = new Coupling(planes, Work.OneThread);
        Plane<float>[] pair = [planes.Noise(1), planes.Noise(2)], projected = planes.New(2);
        double mismatch = coupling.Mismatch(correspondence, pair);
        for (int i = 0; i < 20; i++)
        {
            coupling.Project(correspondence, mismatch / 5, pair, projected);
        }

        Assert.Equal(mismatch / 5, coupling.Mismatch(correspondence, projected), 1e-3);
        ForEach(Width, Height, (x, y) =>
        {
            double move = x is < 2 or (>= 16 and < 20) ? 0 : 0.4 * (pair[1][x < 20 ? x : x - 4, y] - pair[0][x, y]);
            Assert.Equal(pair[0][x, y] + move, projected[0][x, y], 1e-2);
        });
    }

    [Fact]
    public void Both_splittings_find_the_least_of_a_sum_of_squares()
    {
        using var planes = new FloatPlanes(5, 2);
        Proximity Toward(float goal) => (sources, targets) =>
            FloatPlanes.Combine(targets[0], 0.5f, sources[0], 0.5f, planes.Paint((_, _) => goal), Work.OneThread);
        Plane<float> ofTwo = planes.Noise(1), ofThree = planes.Noise(2);
        var two = new DouglasRachford([ofTwo], planes, Work.OneThread);
        var three = new ParallelProximal([ofThree], 3, planes, Work.OneThread);
        for (int i = 0; i < 40; i++)
        {
            two.Step(Toward(1), Toward(4));
            three.Step(Toward(1), Toward(4), Toward(10));
        }

        ForEach(5, 2, (x, y) => Assert.Equal((2.5, 5), (Math.Round(ofTwo[x, y], 3), Math.Round(ofThree[x, y], 3))));
    }

    private static double Keys(double distance) => Math.Abs(distance) switch
    {
        < 1 and var s => (4 / 3.0 * s * s * s) - (7 / 3.0 * s * s) + 1,
        < 2 and var s => (-7 / 12.0 * s * s * s) + (3 * s * s) - (59 / 12.0 * s) + 2.5,
        var s => (s * s * s / 12) - (2 / 3.0 * s * s) + (1.75 * s) - 1.5,
    };

    private static double[,] ShrinkPatches(Plane<float> source, int n, double threshold, int phase)
    {
        double[,] sums = new double[source.Width, source.Height];
        double[,] weights = new double[source.Width, source.Height], basis = new double[n, n];
        ForEach(n, n, (k, i) => basis[k, i] = Math.Sqrt((k == 0 ? 1.0 : 2.0) / n) * Math.Cos(Math.PI * k * (i + 0.5) / n));
        for (int top = phase - n; top < source.Height; top += 2)
        {
            for (int left = 1 - n; left < source.Width; left++)
            {
                double[,] patch = new double[n, n];
                double kept = 0;
                ForEach(n, n, (k, l) =>
                {
                    double c = 0;
                    ForEach(n, n, (i, j) => c += basis[k, i] * basis[l, j] * source[left + i, top + j]);
                    double gain = k + l == 0 ? 1 : Math.Pow(c, 4) / (Math.Pow(c, 4) + Math.Pow(threshold, 4));
                    kept += gain;
                    ForEach(n, n, (i, j) => patch[i, j] += gain * c * basis[k, i] * basis[l, j]);
                });
                ForEach(n, n, (i, j) =>
                {
                    if ((uint)(left + i) < source.Width && (uint)(top + j) < source.Height)
                    {
                        sums[left + i, top + j] += patch[i, j] / kept;
                        weights[left + i, top + j] += 1 / kept;
                    }
                });
            }
        }

        ForEach(source.Width, source.Height, (x, y) => sums[x, y] /= weights[x, y]);
        return sums;
    }
}
