using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>
/// Draws pixels of a template with a chance that grows as their squared slope, which is what each tells about a shift. Flat ones keep
/// a small chance, since they tell the brightness.
/// </summary>
internal static unsafe class SlopedPoints
{
    private const int MostPixels = 1 << 17;

    /// <summary>Fills the list, or a part of it if few pixels have a slope. One is always drawn.</summary>
    [MethodImpl(Jit.Kernel)]
    public static PointList Choose(PoseModel model, double pitch, double inset, PointList room)
    {
        int level = (int)Math.Log2(pitch), size = 1 << level, edge = (int)Math.Ceiling((inset / size) - 0.5);
        int columns = Math.Max(1, (model.Width / size) - (2 * edge)), all = Math.Max(1, (model.Height / size) - (2 * edge));
        int rows = Math.Clamp(MostPixels / columns, 1, all);
        using Plane<float> pixels = new(columns + 2 + Floats.Group, 3), weights = new(columns, rows);
        int[] rowAt = new int[rows];
        var random = new SeededRandom(1);
        double total = 0;
        for (int j = 0; j < rows; j++)
        {
            int first = (int)((long)j * all / rows);
            rowAt[j] = edge + first + random.Below((int)((j + 1L) * all / rows) - first);
            for (int k = 0; k < 3; k++)
            {
                model.Project(level, new Box(edge - 1, rowAt[j] + k - 1, columns + 2, 1), pixels.Row(k));
            }

            Floats.Store(new SquaredSlope(pixels.Row(1) + 1, pixels.Stride), weights.Row(j), columns);
            for (int x = 0; x < columns && !model.Exact.Mask.IsFull; x++)
            {
                weights[x, j] = IsCovered(model, (edge + x) * size, rowAt[j] * size, size + 1) ? weights[x, j] : 0;
            }

            total += Floats.Sum(new Floats.Affine<float>(weights.Row(j), 1, 0), columns);
        }

        // A pixel is drawn each time that the running sum passes a whole number.
        float scale = (float)(0.8 * room.Count / (total + 1e-20)), least = 0.19f * room.Count / columns / rows, sum = 1;
        int count = 0;
        for (int j = 0; j < rows; j++)
        {
            float* row = weights.Row(j);
            for (int x = 0; x < columns; x++)
            {
                if ((sum += float.MinNative(1, (row[x] * scale) + least)) >= 1 && count < room.Count)
                {
                    room.X[count] = ((edge + x + 0.5f) * size) - (model.Width / 2f);
                    room.Y[count] = ((rowAt[j] + 0.5f) * size) - (model.Height / 2f);
                    (count, sum) = (count + 1, sum - 1);
                }
            }
        }

        return new PointList(room.X, room.Y, count);
    }

    private static bool IsCovered(PoseModel model, int x, int y, int reach) =>
        model.Exact.Mask[x - reach, y] && model.Exact.Mask[x + reach, y]
        && model.Exact.Mask[x, y - reach] && model.Exact.Mask[x, y + reach];

    private readonly struct SquaredSlope(float* row, nint stride) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged
        {
            V across = Gradients.Central<L, V, float>(row + i, 1), down = Gradients.Central<L, V, float>(row + i, stride);
            return L.AddProduct(across, across, L.Multiply<float>(down, down));
        }
    }
}
