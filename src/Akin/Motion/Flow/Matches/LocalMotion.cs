using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>An affine motion, in the steps of a grid: the vector (Dx, Dy) at the pixel (X, Y), and how it grows from there.</summary>
internal readonly unsafe record struct LocalMotion(int X, int Y, float Dx, float Dy, float XX, float XY, float YX, float YY)
{
    /// <summary>The taps to each side in one ring of a fit.</summary>
    private const int Reach = 3, Rings = 3;

    /// <summary>How far a cell may be from the motion, in pixels. In the first ring, the slopes may also be off by some.</summary>
    private const float Tolerance = 1.8f, FirstSlack = 0.5f, LaterSlack = 0.01f;

    /// <summary>The squared pixels that are added to the spread of the cells, so that two or three of them make no slope.</summary>
    private const float Ridge = 40;

    /// <summary>The cells that follow it. 0 means that nothing is known.</summary>
    public int Support { get; init; }

    public Slopes Slopes => Slopes.Of(XX, XY, YX, YY);

    [MethodImpl(Jit.Inline)]
    public (float Dx, float Dy) At(float x, float y) => (Dx + (XX * (x - X)) + (XY * (y - Y)), Dy + (YX * (x - X)) + (YY * (y - Y)));

    /// <summary>How far, in city blocks, a match at a pixel is from this motion.</summary>
    [MethodImpl(Jit.Inline)]
    public float Miss(in GridMatch match, int x, int y)
    {
        (float dx, float dy) = At(x, y);
        return Math.Abs(dx - match.Dx) + Math.Abs(dy - match.Dy);
    }

    /// <summary>
    /// Grows a motion from one trusted cell. Each ring is 7 x 7 cells, twice as far apart as the last one's, of which those count that
    /// are trusted and follow the motion so far. So it stays on the cell's own surface, however many others are near.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static LocalMotion Grow(MatchGrid grid, Plane<float> trust, int column, int row, int steps)
    {
        GridMatch seed = grid.Row(row)[column];
        int size = 1 << grid.CellBits;
        const float Unit = Slopes.Unit;
        var motion = new LocalMotion(
            grid.PixelX(column), grid.PixelY(row), seed.Dx, seed.Dy,
            seed.Slopes.XX * Unit, seed.Slopes.XY * Unit, seed.Slopes.YX * Unit, seed.Slopes.YY * Unit);
        Moments sums = default;
        for (int ring = 0; ring < Rings; ring++)
        {
            // Cells of one pixel say little apart, so their taps lie as far apart as those of larger cells.
            int spacing = Math.Max(1, 4 >> grid.CellBits) << ring, pixels = spacing * size, before = sums.Count;
            int left = Math.Min(Reach, column / spacing), right = Math.Min(Reach, (grid.Width - 1 - column) / spacing);
            float slack = steps * (ring == 0 ? FirstSlack : LaterSlack) * pixels, tolerance = steps * Tolerance;
            for (int j = -Math.Min(Reach, row / spacing), last = Math.Min(Reach, (grid.Height - 1 - row) / spacing); j <= last; j++)
            {
                GridMatch* cells = grid.Row(row + (j * spacing)) + column;
                float* trusted = trust.Row(row + (j * spacing)) + column;
                float dx = motion.Dx + (motion.XY * j * pixels), dy = motion.Dy + (motion.YY * j * pixels);
                int count = 0, x = 0, xx = 0, u = 0, v = 0, xu = 0, xv = 0;
                for (int i = -left; i <= right; i++)
                {
                    GridMatch* cell = cells + (i * spacing);
                    float miss = Math.Abs(dx + (motion.XX * i * pixels) - cell->Dx) + Math.Abs(dy + (motion.YX * i * pixels) - cell->Dy);
                    float limit = tolerance + (slack * Math.Max(i * i, j * j) / Reach);
                    int counts = -((trusted[i * spacing] > 0 ? 1 : 0) & (miss <= limit ? 1 : 0));
                    int du = counts & (cell->Dx - seed.Dx), dv = counts & (cell->Dy - seed.Dy);
                    (count, x, xx) = (count - counts, x + (counts & i), xx + (counts & (i * i)));
                    (u, v, xu, xv) = (u + du, v + dv, xu + (i * du), xv + (i * dv));
                }

                sums.AddRow(pixels, j, count, x, xx, u, v, xu, xv);
            }

            motion = sums.Solve(motion.X, motion.Y, seed);
            if (sums.Count - before < 2 * Reach)
            {
                break;
            }
        }

        return motion;
    }

    /// <summary>The sums of a least-squares fit, with places in pixels from the seed, and vectors less the seed's.</summary>
    private struct Moments
    {
        private double x, y, xx, xy, yy, u, v, xu, xv, yu, yv;

        public int Count { get; private set; }

        /// <summary>Adds the sums of one row, in which places are counted in taps.</summary>
        [MethodImpl(Jit.Inline)]
        public void AddRow(double pixels, int tap, int count, int rowX, int rowXX, int rowU, int rowV, int rowXU, int rowXV)
        {
            double down = tap * pixels;
            Count += count;
            (x, y, u, v) = (x + (pixels * rowX), y + (down * count), u + rowU, v + rowV);
            (xx, xy, yy) = (xx + (pixels * pixels * rowXX), xy + (down * pixels * rowX), yy + (down * down * count));
            (xu, xv, yu, yv) = (xu + (pixels * rowXU), xv + (pixels * rowXV), yu + (down * rowU), yv + (down * rowV));
        }

        public readonly LocalMotion Solve(int atX, int atY, in GridMatch seed)
        {
            double share = 1.0 / Count, meanX = x * share, meanY = y * share;
            double a = xx - (x * meanX) + Ridge, b = xy - (x * meanY), c = yy - (y * meanY) + Ridge, scale = 1 / ((a * c) - (b * b));
            double p = xu - (u * meanX), q = yu - (u * meanY), r = xv - (v * meanX), s = yv - (v * meanY);
            double ux = scale * ((c * p) - (b * q)), uy = scale * ((a * q) - (b * p));
            double vx = scale * ((c * r) - (b * s)), vy = scale * ((a * s) - (b * r));
            double dx = seed.Dx + (u * share) - (ux * meanX) - (uy * meanY), dy = seed.Dy + (v * share) - (vx * meanX) - (vy * meanY);
            return new LocalMotion(atX, atY, (float)dx, (float)dy, (float)ux, (float)uy, (float)vx, (float)vy) { Support = Count };
        }
    }
}
