using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>How a stencil's values change with each parameter of a <see cref="PoseStep"/>.</summary>
internal sealed unsafe class Jacobian : IDisposable
{
    private const int Count = PoseStep.Count;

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
            PoseStep.CompleteSlopes(points, model.Radius, across, length, spare.Pointer);
        }

        FindCurvature(stencil, spare);
    }

    /// <summary>The product of each slope with the stencil's values.</summary>
    public double[] AlongValues { get; } = new double[Count];

    /// <summary>The products of the slopes, less the parts that a change of brightness or contrast would explain.</summary>
    public double[] Curvature { get; } = new double[Count * Count];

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
