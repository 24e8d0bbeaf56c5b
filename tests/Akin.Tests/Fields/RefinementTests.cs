using Akin.Compute;
using Akin.Fields;

namespace Akin.Tests.Fields;

[Trait("Kind", "Kernel")]
public unsafe class RefinementTests
{
    [Fact]
    public void The_tile_solver_ends_at_the_least_of_the_plain_energy() => Lanes.Run(new Tiles());

    [Theory]
    [InlineData(1, 1, 4)]
    [InlineData(193, 97, 4)]
    [InlineData(700, 333, 12)]
    public void The_cores_of_tiles_cover_a_field_once(int width, int height, int margin)
    {
        int[,] visits = new int[width, height];
        RelaxationTile.Cover(width, height, margin, Work.OneThread, (box, core) =>
        {
            Assert.True(box.Contains(core) && box.Width <= RelaxationTile.MaxWidth && box.Height <= RelaxationTile.MaxHeight);
            for (int i = 0; i < core.Area; i++)
            {
                visits[core.X + (i % core.Width), core.Y + (i / core.Width)]++;
            }
        });
        Assert.All(visits.Cast<int>(), count => Assert.Equal(1, count));
    }

    private sealed class Tiles : IKernel
    {
        private const int Width = 35, Height = 4, Fields = 15;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(3);
            using var tile = new RelaxationTile(Width, Height);
            using var row = new Scratch<float>(tile.PaddedWidth);
            double[,,] values = new double[Fields, Height + 1, Width + 1];
            for (int i = 0; i < Fields * Height; i++)
            {
                (int field, int y) = Math.DivRem(i, Height);
                row.Clear();
                for (int x = 0; x < (field == 4 ? Width - 1 : field == 5 && y == Height - 1 ? 0 : Width); x++)
                {
                    values[field, y, x] = row[x] = field is 4 or 5 ? random.NextSingle() / 4 : random.NextSingle() - 0.5f;
                }

                tile.Split<L, V>(row.Pointer, y, field * RelaxationTile.Field);
            }

            for (int iteration = 0; iteration < 2000; iteration++)
            {
                if (iteration % 10 == 0)
                {
                    RobustTerms.Reweigh<L, V>(tile);
                }

                tile.Relax<L, V>();
            }

            for (int i = 0; i < 2 * Height; i++)
            {
                tile.Join<L, V>(i / 2, i % 2 * RelaxationTile.Field, row.Pointer);
                for (int x = 0; x < Width; x++)
                {
                    values[i % 2, i / 2, x] = row[x];
                }
            }

            double least = Energy(values);
            for (int i = 0; i < 4 * Width * Height; i++)
            {
                ref double component = ref values[i % 2, i / 4 / Width, i / 4 % Width];
                double nudge = i % 4 < 2 ? 0.005 : -0.005;
                component += nudge;
                Assert.True(Energy(values) > least);
                component -= nudge;
            }
        }

        private static double Energy(double[,,] values)
        {
            double sum = 0;
            for (int i = 0; i < Width * Height; i++)
            {
                (int y, int x) = Math.DivRem(i, Width);
                double u = values[0, y, x], v = values[1, y, x];
                double Residual(int field) => (values[field, y, x] * u) + (values[field + 1, y, x] * v) - values[field + 2, y, x];
                static double Robust(double a, double b, double epsilon) => Math.Sqrt((a * a) + (b * b) + (epsilon * epsilon));
                sum += (0.2 * Robust(Residual(6), 0, 0.1)) + Robust(Residual(9), Residual(12), 0.1);
                sum += values[4, y, x] * Robust(values[0, y, x + 1] - u, values[1, y, x + 1] - v, 0.02);
                sum += values[5, y, x] * Robust(values[0, y + 1, x] - u, values[1, y + 1, x] - v, 0.02);
            }

            return sum;
        }
    }
}
