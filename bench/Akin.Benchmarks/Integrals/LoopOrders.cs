using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Benchmarks.Integrals;

/// <summary>The three scalar loops of Facciolo et al., Appendix A, from bytes to 32 bits and without bounds checks.</summary>
internal static unsafe class LoopOrders
{
    /// <summary>Algorithm 5.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void TwoLoops(byte* source, int* table, nint width, nint height)
    {
        for (nint x = 0; x < width; x++)
        {
            table[x] = source[x];
        }

        for (nint i = width; i < width * height; i++)
        {
            table[i] = source[i] + table[i - width];
        }

        for (int* row = table; row < table + (width * height); row += width)
        {
            for (nint x = 1; x < width; x++)
            {
                row[x] += row[x - 1];
            }
        }
    }

    /// <summary>Algorithm 6.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void VectorAccumulator(byte* source, int* table, nint width, nint height)
    {
        fixed (int* columns = new int[width])
        {
            for (nint y = 0; y < height; y++, source += width, table += width)
            {
                table[0] = columns[0] += source[0];
                for (nint x = 1; x < width; x++)
                {
                    table[x] = table[x - 1] + (columns[x] += source[x]);
                }
            }
        }
    }

    /// <summary>Algorithm 7.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void ScalarAccumulator(byte* source, int* table, nint width, nint height)
    {
        table[0] = source[0];
        for (nint x = 1; x < width; x++)
        {
            table[x] = table[x - 1] + source[x];
        }

        for (nint y = 1; y < height; y++)
        {
            int* above = table;
            source += width;
            table += width;
            int sum = 0;
            for (nint x = 0; x < width; x++)
            {
                table[x] = above[x] + (sum += source[x]);
            }
        }
    }
}
