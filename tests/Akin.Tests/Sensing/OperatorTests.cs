using Akin.Compute;
using Akin.Imaging;
using Akin.Sensing;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Sensing;

[Trait("Kind", "Kernel")]
public unsafe class OperatorTests
{
    // Powers of two, mixed radices, a small and a large prime; heights around one and two vectors of rows.
    public static TheoryData<int, int, int> Sizes => new()
    {
        { 1, 1, 1 }, { 2, 3, 1 }, { 16, 16, 16 }, { 31, 17, 6 }, { 60, 33, 12 }, { 67, 5, 40 }, { 64, 49, 1 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_fast_operator_equals_its_matrix(int width, int height, int count)
    {
        Picture picture = TestPictures.Noise(width, width, height);
        double[] expected = Measure(ulong.MaxValue - 3, count, width, height, (x, y) => picture.At(x, y));
        Assert.Equal(
            expected,
            CompressedSensing.Sense(picture, (double)count / width, ulong.MaxValue - 3).Stored.Select(value => (double)value),
            (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Rows_are_orthonormal(int width, int height, int count)
    {
        using var planes = new FloatPlanes(width, height);
        using var sensing = new ScrambledFourier(width, height, count, 5, Work.OneThread);
        float[][] columns =
            [.. Enumerable.Range(0, width).Select(i => sensing.Measure(planes.Paint((x, _) => x == i ? 1 : 0), 0, Work.OneThread))];
        ForEach(count, count, (i, j) =>
        {
            foreach (int y in new[] { 0, height - 1 })
            {
                Assert.Equal(i == j ? 1 : 0, columns.Sum(column => column[(y * count) + i] * column[(y * count) + j]), 1e-5);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_way_back_is_the_adjoint(int width, int height, int count)
    {
        using var planes = new FloatPlanes(width, height);
        using var sensing = new ScrambledFourier(width, height, count, 7, Work.AllCores);
        Plane<float> picture = planes.Noise(1), values = planes.Noise(2), back = planes.New();
        sensing.Transform(back, 0, (top, bottom, band) =>
            ForEach(count, bottom - top, (i, row) =>
                band[sensing.PlaceOf(top + row) + sensing.DistanceTo(top + row, i)] = values[i, top + row]),
            back, Work.AllCores);
        double measured = sensing.Measure(picture, 0, Work.AllCores).Select((value, i) =>
            (double)value * values[i % count, i / count]).Sum();
        Assert.Equal(measured, FloatPlanes.Dot(picture, back, Work.AllCores), 1.0);
    }

    [Fact]
    public void Equal_seeds_give_one_operator_and_different_seeds_unrelated_ones()
    {
        Picture picture = TestPictures.Noise(1, 90, 40);
        float[] Sense(ulong seed, int threads) =>
            CompressedSensing.Sense(picture, 0.5, seed, new SenseOptions { Threads = threads }).Stored;
        float[] first = Sense(1, 1);
        Assert.Equal(first, Sense(1, 3));
        Assert.InRange(first.Zip(Sense(2, 1), (a, b) => a * b).Sum() / first.Sum(a => a * a), -0.1, 0.1);
    }

    [Theory]
    [InlineData(1, 0.62)]
    [InlineData(2, 0.37)]
    [InlineData(4, 0.12)]
    [InlineData(8, 0.011)]
    [InlineData(16, 0.0001)]
    public void Quantisation_is_as_good_as_a_uniform_quantiser_of_a_Gaussian_can_be(int bits, double relativeError)
    {
        Picture picture = TestPictures.Noise(2, 64, 40);
        Measurements coded = CompressedSensing.Sense(picture, 0.5, 3, new SenseOptions { Bits = bits });
        double[] exact = Measure(3, 32, 64, 40, (x, y) => picture.At(x, y) - coded.Quantizer.Offset);
        Assert.Equal(Mean(64, 40, (x, y) => picture.At(x, y)), coded.Quantizer.Offset, 1e-3);
        Assert.All(coded.Stored, code => Assert.InRange(code, 0, (1 << bits) - 1));
        double error = exact.Zip(coded.Stored, (value, code) => Math.Pow(value - coded.Quantizer.Decode(code), 2)).Sum();
        Assert.InRange(Math.Sqrt(error / exact.Sum(value => value * value)), 0, relativeError);
    }

    [Fact]
    public void Confining_moves_each_measurement_just_into_its_interval()
    {
        Measurements coded = CompressedSensing.Sense(TestPictures.Noise(4, 45, 19), 0.4, 9, new SenseOptions { Bits = 2 });
        using Observation observation = Observation.Of([coded], Work.OneThread)[0];
        using var planes = new FloatPlanes(45, 19);
        Plane<float> picture = planes.Noise(3);
        double[] Measured() => Measure(9, 18, 45, 19, (x, y) => (picture[x, y] / observation.Gain) - coded.Quantizer.Offset);
        double step = coded.Quantizer.Step;
        double[] expected = [.. Measured().Zip(coded.Stored, (value, code) =>
            Math.Clamp(value, code == 0 ? double.MinValue : (code - 2) * step, code == 3 ? double.MaxValue : (code - 1) * step))];
        observation.Confine(picture, Work.OneThread);
        Assert.Equal(expected, Measured(), (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Complex_measurements_equal_the_Fourier_sums_and_a_projection_meets_them(int width, int height, int count)
    {
        Picture picture = TestPictures.Noise(width, width, height);
        Measurements sensed = CompressedSensing.Sense(picture, (double)count / width, 3, new() { Operator = SensingOperator.Fourier });
        double[] Sums(Func<int, int, double> sample) => [.. Enumerable.Range(0, height).SelectMany(y =>
            RowMatrix(3, y, width, count, (_, cos) => cos).Zip(RowMatrix(3, y, width, count, (sin, _) => -sin))
                .SelectMany(rows => new[] { rows.First, rows.Second }).Select(row => row.Select((a, x) => a * sample(x, y)).Sum()))];
        Assert.Equal(Sums((x, y) => picture.At(x, y)), sensed.Stored.Select(value => (double)value), (a, b) => Math.Abs(a - b) < 2e-3);

        using Observation observation = Observation.Of([sensed], Work.OneThread)[0];
        using var planes = new FloatPlanes(width, height);
        Plane<float> projected = planes.Noise(1);
        observation.Project(projected, projected, Work.OneThread);
        Assert.Equal(
            Sums((x, y) => picture.At(x, y)), Sums((x, y) => projected[x, y] / observation.Gain), (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_projection_meets_a_matrix_whose_rows_are_not_orthogonal_by_the_shortest_way(int width, int height, int count)
    {
        Picture picture = TestPictures.Noise(width, width, height);
        foreach (int matrices in new[] { 1, height })
        {
            Measurements sensed = ByMatrix(picture, count, matrices, seed: 1, out Func<Func<int, int, double>, double[]> measure);
            using Observation observation = Observation.Of([sensed], Work.OneThread)[0];
            using var planes = new FloatPlanes(width, height);
            Plane<float> source = planes.Noise(1), target = planes.New();
            observation.Project(source, target, Work.AllCores);
            Assert.Equal(
                measure((x, y) => picture.At(x, y)), measure((x, y) => target[x, y] / observation.Gain), (a, b) => Math.Abs(a - b) < 0.1);

            // The picture meets the measurements too, so the step is at right angles to the way there.
            double Along(int x, int y) => (target[x, y] - source[x, y]) * ((picture.At(x, y) * observation.Gain) - target[x, y]);
            Assert.Equal(0, Mean(width, height, Along) / Mean(width, height, (x, y) => target[x, y] * target[x, y]), 5e-5);
        }
    }
}
