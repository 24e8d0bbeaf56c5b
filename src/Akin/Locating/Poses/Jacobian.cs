using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>
/// How a stencil's values change as it moves right, moves down, grows and turns: the Jacobian of the inverse compositional method.
/// Growth and turn are measured by how far they move the template's corners, so all four are in the template's pixels.
/// </summary>
internal sealed unsafe class Jacobian : IDisposable
{
    public const int Count = 4, Growth = 2, Turn = 3;

    private readonly Scratch<float> memory;
    private readonly int length;

    public Jacobian(PoseModel model, Stencil stencil)
    {
        PointList points = stencil.Points;
        length = stencil.Length;
        memory = new Scratch<float>((long)Count * length);
        using var spare = new Scratch<float>(length);
        for (int axis = 0; axis < 2; axis++)
        {
            double x = (1 - axis) * stencil.Pitch / 2, y = axis * stencil.Pitch / 2;
            model.Sample(points, new Placement(x, y, 1, 0), stencil.Blur, this[axis]);
            model.Sample(points, new Placement(-x, -y, 1, 0), stencil.Blur, spare.Pointer);
            Floats.Combine(this[axis], -1, spare.Pointer, 0, this[axis], length);
            Floats.Scale(this[axis], (float)(1 / stencil.Pitch), length);
        }

        for (int start = 0; start < length; start += points.Padded)
        {
            float* across = this[0] + start, down = this[1] + start;
            new Span<float>(across + points.Count, points.Padded - points.Count).Clear();
            new Span<float>(down + points.Count, points.Padded - points.Count).Clear();
            Mix(across, points.X, 1, down, points.Y, this[Growth] + start);
            Mix(across, points.Y, -1, down, points.X, this[Turn] + start);
        }

        Floats.Scale(this[Growth], (float)(1 / model.Radius), 2 * length);
        FindCurvature(stencil, spare);

        void Mix(float* a, float* b, float sign, float* c, float* d, float* target)
        {
            Floats.Multiply(a, b, target, points.Padded);
            Floats.Multiply(c, d, spare.Pointer, points.Padded);
            Floats.Combine(target, sign, spare.Pointer, 0, target, points.Padded);
        }
    }

    /// <summary>The product of each slope with the stencil's values.</summary>
    public double[] AlongValues { get; } = new double[Count];

    /// <summary>The 4 x 4 products of the slopes, less the parts that a change of brightness or contrast would explain.</summary>
    public double[] Curvature { get; } = new double[Count * Count];

    /// <summary>What a turn changes that no shift can undo, beside what a shift changes. It is near 0 for a round template.</summary>
    public double Angularity
    {
        get
        {
            double[] h = Curvature;
            double determinant = (h[0] * h[5]) - (h[1] * h[1]);
            double undone = ((h[5] * h[3] * h[3]) - (2 * h[1] * h[3] * h[7]) + (h[0] * h[7] * h[7])) / determinant;
            return determinant > 0 ? (h[15] - undone) / (h[0] + h[5]) : 1;
        }
    }

    public float* this[int parameter] => memory.Pointer + (parameter * length);

    public void Dispose() => memory.Dispose();

    private void FindCurvature(Stencil stencil, Scratch<float> ones)
    {
        int padded = stencil.Points.Padded;
        ones.Span.Fill(1);
        double[,] sums = new double[Count, stencil.Channels];
        for (int i = 0; i < Count; i++)
        {
            AlongValues[i] = Floats.Dot(this[i], stencil.Values, length);
            for (int c = 0; c < stencil.Channels; c++)
            {
                sums[i, c] = Floats.Dot(this[i] + (c * padded), ones.Pointer, padded);
            }

            for (int j = 0; j <= i; j++)
            {
                double product =
                    Floats.Dot(this[i], this[j], length) - (stencil.Energy > 0 ? AlongValues[i] * AlongValues[j] / stencil.Energy : 0);
                for (int c = 0; c < stencil.Channels; c++)
                {
                    product -= sums[i, c] * sums[j, c] / stencil.Points.Count;
                }

                Curvature[(i * Count) + j] = Curvature[(j * Count) + i] = product;
            }
        }
    }
}
