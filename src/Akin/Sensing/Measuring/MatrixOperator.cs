using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>A user's own operator, through the orthonormal rows Q that span it. Its measurements are never quantised.</summary>
internal sealed unsafe class MatrixOperator : IRowOperator
{
    private const int BandHeight = 16;

    private readonly RowBasis basis;
    private readonly int height;
    private readonly int valueStride;

    // Minus Q', if one matrix serves all rows. A band of rows is then projected by two products of matrices.
    private readonly Scratch<float>? opposite;

    public MatrixOperator(RowBasis basis, int height)
    {
        (this.basis, this.height, valueStride) = (basis, height, RowBasis.StrideFor(basis.Count));
        opposite = basis.Matrices > 1 ? null : new Scratch<float>((long)basis.Width * valueStride).Clear();
        for (int i = 0; opposite is not null && i < basis.Count; i++)
        {
            float* row = basis.Row(0, i);
            for (int x = 0; x < basis.Width; x++)
            {
                opposite[((long)x * valueStride) + i] = -row[x];
            }
        }
    }

    public double Rate => (double)basis.Count / basis.Width;

    public float[] Measure(Plane<float> picture, float offset, Work work)
    {
        float[] values = new float[height * basis.Count];
        work.Bands(height, BandHeight, (top, bottom) =>
        {
            using var row = new Scratch<float>(basis.Stride);
            for (int y = top; y < bottom; y++)
            {
                Floats.Store(new Floats.Affine<float>(picture.Row(y), 1, -offset), row.Pointer, basis.Width);
                for (int i = 0; i < basis.Count; i++)
                {
                    values[(y * basis.Count) + i] = (float)Floats.Dot(basis.Row(y, i), row.Pointer, basis.Width);
                }
            }
        });
        return values;
    }

    public Scratch<float> Arrange(ReadOnlySpan<float> values, double gain)
    {
        Scratch<float> arranged = new Scratch<float>((long)height * valueStride).Clear();
        for (int i = 0; i < values.Length; i++)
        {
            arranged[((long)(i / basis.Count) * valueStride) + (i % basis.Count)] = (float)(values[i] * gain);
        }

        return arranged;
    }

    public void Project(Plane<float> source, float* arranged, Leeway leeway, Plane<float> target, Work work) =>
        work.Bands(height, BandHeight, (top, bottom) =>
        {
            int stride = basis.Stride;
            using Scratch<float> band = new Scratch<float>(BandHeight * stride).Clear();
            for (int y = top; y < bottom; y++)
            {
                source.RowSpan(y).CopyTo(band.Span[((y - top) * stride)..]);
            }

            float* values = arranged + ((long)top * valueStride);
            if (opposite is null)
            {
                ProjectEach(band.Pointer, values, top, bottom);
            }
            else
            {
                ProjectTogether(band.Pointer, values, bottom - top);
            }

            for (int y = top; y < bottom; y++)
            {
                band.Span.Slice((y - top) * stride, basis.Width).CopyTo(target.RowSpan(y));
            }
        });

    public void Dispose() => opposite?.Dispose();

    /// <summary>The rows of Q are orthogonal, so they can be met one after the other, and each is fetched from memory once.</summary>
    [MethodImpl(Jit.Kernel)]
    private void ProjectEach(float* row, float* values, int top, int bottom)
    {
        for (int y = top; y < bottom; y++, row += basis.Stride, values += valueStride)
        {
            for (int i = 0; i < basis.Count; i++)
            {
                float* along = basis.Row(y, i);
                Floats.Combine(row, values[i] - (float)Floats.Dot(along, row, basis.Width), along, 0, row, basis.Width);
            }
        }
    }

    /// <summary>X += (Y - X Q') Q.</summary>
    private void ProjectTogether(float* band, float* values, int rows)
    {
        using Scratch<float> missing = new Scratch<float>(BandHeight * valueStride).Clear();
        new Span<float>(values, rows * valueStride).CopyTo(missing.Span);
        Lanes.Run(new Product(band, basis.Stride, opposite!.Pointer, missing.Pointer, valueStride, basis.Width, basis.Count));
        Lanes.Run(new Product(missing.Pointer, valueStride, basis.Row(0, 0), band, basis.Stride, basis.Count, basis.Width));
    }

    /// <summary>C += A B for a band of rows, four rows by two vectors at a time. B and C share a stride.</summary>
    private readonly struct Product(float* a, nint strideOfA, float* b, float* c, nint stride, int depth, int columns) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<float>(), next = strideOfA, step = stride;
            for (nint x = 0; x < columns; x += 2 * n)
            {
                for (nint row = 0; row < BandHeight; row += 4)
                {
                    V s0 = default, t0 = default, s1 = default, t1 = default, s2 = default, t2 = default, s3 = default, t3 = default;
                    for (float* upper = a + (row * next), lower = upper + (2 * next), end = upper + depth, from = b + x;
                        upper < end;
                        upper++, lower++, from += step)
                    {
                        V left = L.Load(from), right = L.Load(from + n), factor = L.Create(*upper);
                        (s0, t0) = (L.MultiplyAdd<float>(factor, left, s0), L.MultiplyAdd<float>(factor, right, t0));
                        factor = L.Create(upper[next]);
                        (s1, t1) = (L.MultiplyAdd<float>(factor, left, s1), L.MultiplyAdd<float>(factor, right, t1));
                        factor = L.Create(*lower);
                        (s2, t2) = (L.MultiplyAdd<float>(factor, left, s2), L.MultiplyAdd<float>(factor, right, t2));
                        factor = L.Create(lower[next]);
                        (s3, t3) = (L.MultiplyAdd<float>(factor, left, s3), L.MultiplyAdd<float>(factor, right, t3));
                    }

                    float* sums = c + (row * step) + x;
                    Add<L, V>(s0, t0, sums);
                    Add<L, V>(s1, t1, sums + step);
                    Add<L, V>(s2, t2, sums + (2 * step));
                    Add<L, V>(s3, t3, sums + (3 * step));
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Add<L, V>(V left, V right, float* sums) where L : struct, ILanes<V> where V : unmanaged
        {
            L.Store(L.Add<float>(L.Load(sums), left), sums);
            L.Store(L.Add<float>(L.Load(sums + L.Count<float>()), right), sums + L.Count<float>());
        }
    }
}
