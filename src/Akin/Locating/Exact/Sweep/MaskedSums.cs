using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The sums under any mask and at any depth. They come from summed-area tables in double precision, read at the mask's corners:
/// four for a rectangle, and as many as its outline has for any other shape.
/// </summary>
internal sealed unsafe class MaskedSums : ISweptSums
{
    private readonly (int X, int Y, int Sign)[] corners;
    private readonly Plane<double> squares;
    private readonly Plane<double>? plain;

    public MaskedSums(SamplePlanes scene, Box pixels, double[] centers, (int X, int Y, int Sign)[] corners, bool withPlain)
    {
        this.corners = corners;

        // Column -1 and row -1, which are zero, lie in the border.
        squares = new Plane<double>(pixels.Width, pixels.Height, border: 1);
        plain = withPlain ? new Plane<double>(pixels.Width, pixels.Height, border: 1) : null;
        if (scene.Bytes is null)
        {
            Lanes.Run(new Tables<float>(this, scene, pixels, centers));
        }
        else
        {
            Lanes.Run(new Tables<byte>(this, scene, pixels, centers));
        }

        TotalOfSquares = squares[pixels.Width - 1, pixels.Height - 1];
        bool isExact = scene.Format.SampleType != SampleType.Float32 && centers.All(double.IsInteger)
            && TotalOfSquares * corners.Length < 1L << 53;

        // An entry is at most width + height additions deep. The plain sums err by no more, in the spread that they enter.
        Error = isExact ? 0 : 2.3e-16 * (pixels.Width + pixels.Height + corners.Length) * corners.Length * TotalOfSquares
            * (withPlain ? 1 + (2 * Math.Sqrt(pixels.Area)) : 1);
    }

    public double TotalOfSquares { get; }

    public double Error { get; }

    /// <summary>The plain sums are garbage if there is no table for them.</summary>
    public void Read(int top, int bottom, int count, ISweptSums.RowTaker take)
    {
        using Scratch<double> plainSums = new(count), squareSums = new(count);
        for (int y = top; y < bottom; y++)
        {
            Lanes.Run(new Reading(squares, corners, y, count, squareSums.Pointer));
            if (plain is not null)
            {
                Lanes.Run(new Reading(plain, corners, y, count, plainSums.Pointer));
            }

            take(y, plainSums.Pointer, squareSums.Pointer);
        }
    }

    public void Dispose()
    {
        squares.Dispose();
        plain?.Dispose();
    }

    private readonly struct Tables<T>(MaskedSums owner, SamplePlanes scene, Box pixels, double[] centers) : IKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Plane<double> squares = owner.squares, plain = owner.plain ?? squares;
            bool withPlain = owner.plain is not null;
            nint width = pixels.Width, stride = squares.Stride, n = L.Count<double>(), channels = scene.Channels;
            nint next = scene.Height * (scene.Bytes?.Stride ?? scene.Floats!.Stride);
            new Span<double>(squares.Row(-1) - 1, (int)stride - 7).Clear();
            new Span<double>(plain.Row(-1) - 1, (int)stride - 7).Clear();
            fixed (double* center = centers)
            {
                for (int y = 0; y < pixels.Height; y++)
                {
                    int line = pixels.Y + y;
                    T* row = (typeof(T) == typeof(byte) ? (T*)scene.ByteRow(0, line) : (T*)scene.FloatRow(0, line)) + pixels.X;
                    double* squareRow = squares.Row(y), plainRow = plain.Row(y);
                    squareRow[-1] = plainRow[-1] = 0;
                    V squareCarry = default, plainCarry = default;
                    for (nint x = 0; x < width; x += n)
                    {
                        V sum = default, sumOfSquares = default;
                        for (nint c = 0; c < channels; c++)
                        {
                            V samples = L.WidenLower<float>(Floats.Load<L, V, T>(row + (c * next) + x));
                            V d = L.Subtract<double>(samples, L.Create(center[c]));
                            (sum, sumOfSquares) = (L.Add<double>(sum, d), L.MultiplyAdd<double>(d, d, sumOfSquares));
                        }

                        Accumulate<L, V>(sumOfSquares, ref squareCarry, squareRow + x, stride);
                        if (withPlain)
                        {
                            Accumulate<L, V>(sum, ref plainCarry, plainRow + x, stride);
                        }
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Accumulate<L, V>(V values, ref V carry, double* entry, nint stride)
            where L : struct, ILanes<V> where V : unmanaged
        {
            L.Store(L.Add<double>(WindowSums.RunningSum<L, V, double>(values, ref carry), L.Load(entry - stride)), entry);
        }
    }

    private readonly struct Reading(Plane<double> table, (int X, int Y, int Sign)[] corners, int y, int count, double* sums) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint n = L.Count<double>(), stride = table.Stride;
            double* row = table.Origin + (y * stride);
            for (nint x = 0; x < count; x += 4 * n)
            {
                V a = default, b = default, c = default, d = default;
                foreach ((int X, int Y, int Sign) corner in corners)
                {
                    double* entry = row + (corner.Y * stride) + corner.X + x;
                    V sign = L.Create<double>(corner.Sign);
                    a = L.MultiplyAdd<double>(L.Load(entry), sign, a);
                    b = L.MultiplyAdd<double>(L.Load(entry + n), sign, b);
                    c = L.MultiplyAdd<double>(L.Load(entry + (2 * n)), sign, c);
                    d = L.MultiplyAdd<double>(L.Load(entry + (3 * n)), sign, d);
                }

                L.Store(a, sums + x);
                L.Store(b, sums + x + n);
                L.Store(c, sums + x + (2 * n));
                L.Store(d, sums + x + (3 * n));
            }
        }
    }
}
