using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>Turns rows into columns, so that a transform down columns can serve rows. Elements have 32 or 64 bits.</summary>
internal static unsafe class Transposition
{
    /// <summary>
    /// target[x, y] = source[y, x] for a source of the given columns and rows, both rounded up to whole vectors.
    /// Strides count elements. With one vector as the target's stride, that many rows become the lanes of one signal.
    /// </summary>
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride, int columns, int rows)
        where T : unmanaged => Lanes.Run(new Squares<T>(source, sourceStride, target, targetStride, columns, rows));

    private readonly struct Squares<T>(T* source, nint sourceStride, T* target, nint targetStride, int columns, int rows) : IKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // The loads already put each 16-byte block in its place, which leaves a small transposition within the blocks.
            nint from = sourceStride, to = targetStride, side = 16 / sizeof(T), step = 16 * from;
            nint width = Lanes.RoundUp(columns, L.Count<T>());
            for (nint y = 0; y < rows; y += L.Count<T>())
            {
                T* output = target + y;
                for (T* input = source + (y * from), end = input + width; input < end; input += side, output += side * to)
                {
                    V a = L.LoadBlocks((byte*)input, step), b = L.LoadBlocks((byte*)(input + from), step);
                    V lower = L.ZipLowerBlocks<T>(a, b), upper = L.ZipUpperBlocks<T>(a, b);
                    if (sizeof(T) == 8)
                    {
                        L.Store(lower, output);
                        L.Store(upper, output + to);
                        continue;
                    }

                    V c = L.LoadBlocks((byte*)(input + (2 * from)), step), d = L.LoadBlocks((byte*)(input + (3 * from)), step);
                    V nextLower = L.ZipLowerBlocks<T>(c, d), nextUpper = L.ZipUpperBlocks<T>(c, d);
                    L.Store(L.ZipLowerBlocks<long>(lower, nextLower), output);
                    L.Store(L.ZipUpperBlocks<long>(lower, nextLower), output + to);
                    L.Store(L.ZipLowerBlocks<long>(upper, nextUpper), output + (2 * to));
                    L.Store(L.ZipUpperBlocks<long>(upper, nextUpper), output + (3 * to));
                }
            }
        }
    }
}
