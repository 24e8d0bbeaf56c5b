using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Poses;
using Akin.Locating.Shapes;

namespace Akin.Tests.Locating.Shapes;

[Trait("Kind", "Kernel")]
public unsafe class ShapeKernelTests
{
    [Theory]
    [InlineData(1, 30)]
    [InlineData(150, 10)]
    public void Agreement_is_the_sum_over_all_taps_unless_the_glance_fails(int width, int glance)
    {
        const int Stride = 320, Rows = 3, Worth = 200;
        const float Cut = 0.05f;
        var random = new Random(width);
        using var field = new Scratch<ushort>(Stride * (Rows + 5));
        using var scores = new Scratch<float>(Stride * Rows);
        for (int i = 0; i < field.Length; i++)
        {
            field[i] = (ushort)(random.Next(12, 53) | (random.Next(12, 53) << 8));
        }

        ShapePattern.Tap[] taps = [.. Enumerable.Range(0, 30).Select(
            _ => new ShapePattern.Tap(random.Next(30), random.Next(5), (sbyte)random.Next(-12, 13), (sbyte)random.Next(-12, 13), Worth))];
        var all = new Box(0, 0, width, Rows);
        Lanes.Run(new AgreementKernel(taps, glance, Cut, field.Pointer, Stride, new ScanBlock(all, all, scores.Pointer, Stride)));
        for (int i = 0; i < Rows * width; i++)
        {
            int at = (i / width * Stride) + (i % width);
            int[] products = [.. taps.Select(tap => Product(tap, field[at + (tap.Y * Stride) + tap.X]))];
            bool fails = glance < taps.Length && products[..glance].Sum() < (int)(Cut * (glance * Worth));
            Assert.Equal(fails ? -1 : products.Average() / Worth, scores[at], 1e-5);
        }

        static int Product(ShapePattern.Tap tap, ushort pixel) =>
            (tap.Cos * ((pixel & 255) - DirectionField.Bias)) + (tap.Sin * ((pixel >> 8) - DirectionField.Bias));
    }

    [Theory]
    [InlineData(0, 150)]
    [InlineData(30, -150)]
    [InlineData(112, 30)]
    public void An_edge_has_its_doubled_direction_at_any_contrast_and_a_plain_area_has_none(double angle, double rise)
    {
        (double sin, double cos) = double.SinCosPi(angle / 180);
        double Distance(int x, int y) => (cos * (x - 270)) + (sin * (y - 48));
        Picture picture =
            TestPictures.Paint(300, 70, (x, y, c) => 128 + (c == 1 ? rise * Math.Tanh(Distance(x, y)) / 2 : 0), PixelLayout.Rgb);
        using var planes = SamplePlanes.Load(picture, new CommonFormat(SampleType.UInt8, 3));
        using ScaleSpace space = planes.ToScaleSpace();
        using Plane<ushort> field = DirectionField.Of(space, 0, 1, Work.AllCores);
        foreach ((int x, int y) in from y in Enumerable.Range(4, 62) from x in Enumerable.Range(4, 292) select (x, y))
        {
            if (Math.Abs(Distance(x, y)) <= 0.5)
            {
                Assert.InRange(DirectionField.Agreement(field[x, y], (float)cos, (float)sin), 0.85, 1.05);
                Assert.InRange(DirectionField.Agreement(field[x, y], (float)-sin, (float)cos), -1.05, -0.85);
            }
            else if (Math.Abs(Distance(x, y)) > 8)
            {
                Assert.Equal(DirectionField.None, field[x, y]);
            }
        }
    }

    [Theory]
    [InlineData(SampleType.UInt8, 1)]
    [InlineData(SampleType.Float32, 1)]
    [InlineData(SampleType.UInt8, 4)]
    public void Slopes_are_the_derivatives_of_the_values_inside_and_at_the_edges(SampleType type, double spread)
    {
        const int Count = 160;
        const double Blur = 0.4, Step = 0.02;
        using var planes = SamplePlanes.Load(TestPictures.Noise(1, 60, 50, type: type), new CommonFormat(type, 1));
        using ScaleSpace space = planes.ToScaleSpace();
        using Scratch<float> places = new(2 * Count), slopes = new(2 * Count), values = new(2 * Count);
        var random = new Random(1);
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = (float)(spread * ((20 * random.NextDouble()) - 10));
        }

        var (points, pose) = (new PointList(places.Pointer, places.Pointer + Count, Count), new Placement(30.2, 24.7, 1.1, 25, 0.9));
        space.SampleSlopes(points, pose, Blur, slopes.Pointer);
        for (int axis = 0; axis < 2; axis++)
        {
            for (int side = 0; side < 2; side++)
            {
                (double x, double y) = pose.Map((1 - axis) * (side - 0.5) * Step, axis * (side - 0.5) * Step);
                space.Sample(points, pose with { X = x, Y = y }, Blur, values.Pointer + (side * Count));
            }

            for (int i = 0; i < Count; i++)
            {
                Assert.Equal((values[Count + i] - values[i]) / Step, slopes[(axis * Count) + i], 1e-3 * type.FullScale());
            }
        }
    }

    [Fact]
    public void The_product_of_two_short_floats_is_exact()
    {
        var random = new Random(1);
        float[] before = [.. Enumerable.Range(0, 64).Select(_ => (random.NextSingle() - 0.5f) * 1000)];
        using var floats = new Scratch<float>(before.Length);
        before.CopyTo(floats.Span);
        ShortFloats.Round(floats.Pointer, before.Length);
        for (int i = 1; i < before.Length; i++)
        {
            Assert.Equal(before[i], floats[i], Math.Abs(before[i]) / 4096);
            Assert.Equal((double)floats[i - 1] * floats[i], (float)(floats[i - 1] * floats[i]));
        }
    }
}
