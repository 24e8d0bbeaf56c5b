using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Sensing;

/// <summary>
/// Matrices factored as Phi = L Q by modified Gram-Schmidt in doubles, with L lower triangular and the rows of Q orthonormal.
/// Phi x = y then says the same as Q x = inverse(L) y, and the solvers can take a transpose for a pseudo-inverse, as the paper does.
/// </summary>
internal sealed unsafe class RowBasis
{
    /// <summary>With less than this share of a row outside the earlier rows' span, a float's rounding would grow to 1%.</summary>
    private const double LeastNovelty = 1e-5;

    /// <summary>The finished rows that are taken out of all later ones in one pass, while they stay in cache.</summary>
    private const int Panel = 16;

    // Pinned for life, since a matrix outlives its jobs and nothing disposes it.
    private readonly float[] rows;
    private readonly float* origin;
    private readonly float[] triangles;

    /// <exception cref="ArgumentException">The rows of a matrix are not independent.</exception>
    public RowBasis(ReadOnlyMemory<float> entries, int count, int width, Work work)
    {
        (Count, Width, Matrices, Stride) = (count, width, entries.Length / count / width, StrideFor(width));
        rows = GC.AllocateArray<float>((Matrices * count * Stride) + Floats.Group, pinned: true);
        origin = (float*)(((nint)Unsafe.AsPointer(ref rows[0]) + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
        triangles = new float[Matrices * StartOf(count)];
        int[] dependent = new int[Matrices];
        work.For(Matrices, i =>
            dependent[i] = Factor(entries.Span.Slice(i * count * width, count * width), i, Matrices > 1 ? work.Serial : work));
        if (Array.FindIndex(dependent, row => row >= 0) is >= 0 and var matrix)
        {
            throw new ArgumentException(
                $"The matrix has deficient rank: matrix[{(Matrices > 1 ? $"{matrix}, " : "")}{dependent[matrix]}] is zero, or all but a "
                + "combination of the rows before it. Leave out that row and its column of the measurements.");
        }
    }

    public int Count { get; }

    public int Width { get; }

    /// <summary>1, or one for each row of the picture.</summary>
    public int Matrices { get; }

    /// <summary>The distance between rows of Q. Zeros fill it up.</summary>
    public int Stride { get; }

    /// <summary>Whole pairs of vectors, and an odd number of them, so that a column does not fall into a few cache sets.</summary>
    public static int StrideFor(int length) => Lanes.RoundUp(length, 2 * Floats.Group) | (2 * Floats.Group);

    /// <summary>Row i of the Q that serves row y of the picture.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Row(int y, int i) => origin + (((Matrices > 1 ? y * Count : 0) + i) * Stride);

    /// <summary>What Q measures of a picture of which Phi measured these values.</summary>
    [MethodImpl(Jit.Kernel)]
    public float[] Convert(ReadOnlySpan<float> values)
    {
        float[] converted = new float[values.Length];
        double[] solved = new double[Count];
        for (int y = 0; y < values.Length / Count; y++)
        {
            for (int i = 0; i < Count; i++)
            {
                ReadOnlySpan<float> row = triangles.AsSpan((Matrices > 1 ? y * StartOf(Count) : 0) + StartOf(i), i + 1);
                double rest = values[(y * Count) + i];
                for (int j = 0; j < i; j++)
                {
                    rest -= row[j] * solved[j];
                }

                converted[(y * Count) + i] = (float)(solved[i] = rest / row[i]);
            }
        }

        return converted;
    }

    /// <summary>Where row i of a triangle starts.</summary>
    private static int StartOf(int i) => i * (i + 1) / 2;

    /// <summary>Returns the first row that depends on those before it, or -1.</summary>
    [MethodImpl(Jit.Kernel)]
    private int Factor(ReadOnlySpan<float> entries, int matrix, Work work)
    {
        using Scratch<double> memory = new Scratch<double>((long)Count * Stride).Clear();
        double[] lengths = new double[Count];
        double* At(int i) => memory.Pointer + ((long)i * Stride);
        void Reduce(int i, int first, int end)
        {
            fixed (float* shares = &triangles[(matrix * StartOf(Count)) + StartOf(i)])
            {
                Lanes.Run(new Reduction(At(i), At(first), Stride, end - first, shares + first));
            }
        }

        for (int i = 0; i < Count; i++)
        {
            double* row = At(i);
            for (int x = 0; x < Width; x++)
            {
                row[x] = entries[(i * Width) + x];
            }

            lengths[i] = LengthOf(row);
        }

        for (int first = 0, end; first < Count; first = end)
        {
            end = Math.Min(Count, first + Panel);
            for (int i = first; i < end; i++)
            {
                Reduce(i, first, i);
                double length = LengthOf(At(i));
                if (!(length > LeastNovelty * lengths[i]))
                {
                    return i;
                }

                triangles[(matrix * StartOf(Count)) + StartOf(i) + i] = (float)length;
                Normalize(At(i), 1 / length, Row(matrix, i));
            }

            work.Bands(Count - end, 4 * Panel, (from, to) =>
            {
                for (int i = end + from; i < end + to; i++)
                {
                    Reduce(i, first, end);
                }
            });
        }

        return -1;
    }

    [MethodImpl(Jit.Kernel)]
    private double LengthOf(double* row)
    {
        double sum = 0;
        for (int x = 0; x < Width; x++)
        {
            sum += row[x] * row[x];
        }

        return Math.Sqrt(sum);
    }

    [MethodImpl(Jit.Kernel)]
    private void Normalize(double* row, double factor, float* copy)
    {
        for (int x = 0; x < Width; x++)
        {
            copy[x] = (float)(row[x] *= factor);
        }
    }

    /// <summary>Takes from a row its share of each finished row in turn, and notes the shares.</summary>
    private readonly struct Reduction(double* target, double* finished, nint stride, int count, float* shares) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<double>(), length = stride;
            double* row = target, along = finished;
            for (int j = 0; j < count; j++, along += length)
            {
                V a = default, b = default, c = default, d = default;
                for (nint x = 0; x < length; x += 4 * n)
                {
                    a = L.MultiplyAdd<double>(L.Load(row + x), L.Load(along + x), a);
                    b = L.MultiplyAdd<double>(L.Load(row + x + n), L.Load(along + x + n), b);
                    c = L.MultiplyAdd<double>(L.Load(row + x + (2 * n)), L.Load(along + x + (2 * n)), c);
                    d = L.MultiplyAdd<double>(L.Load(row + x + (3 * n)), L.Load(along + x + (3 * n)), d);
                }

                double share = L.Sum<double>(L.Add<double>(L.Add<double>(a, b), L.Add<double>(c, d)));
                shares[j] = (float)share;
                V factor = L.Create(-share);
                for (nint x = 0; x < length; x += 2 * n)
                {
                    L.Store(L.MultiplyAdd<double>(L.Load(along + x), factor, L.Load(row + x)), row + x);
                    L.Store(L.MultiplyAdd<double>(L.Load(along + x + n), factor, L.Load(row + x + n)), row + x + n);
                }
            }
        }
    }
}
