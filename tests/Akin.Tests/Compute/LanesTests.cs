using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;

namespace Akin.Tests.Compute;

[Trait("Kind", "Kernel")]
public class LanesTests
{
    [Fact]
    public void The_run_got_the_instruction_set_that_it_asked_for()
    {
        string expected = Environment.GetEnvironmentVariable("AKIN_EXPECT_DISABLED") switch
        {
            "EnableHWIntrinsic" => "no vector instructions",
            "EnableAVX2" => "128-bit vectors",
            null when Vector512.IsHardwareAccelerated => "AVX-512",
            _ => Avx2.IsSupported ? "AVX2" : "128-bit vectors",
        };
        Assert.Equal(expected, Lanes.InstructionSet);
    }

    [Fact]
    public void Operations_with_a_spelling_for_each_width_match_their_definitions() => Lanes.Run(new Definitions());

    private sealed unsafe class Definitions : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(1);
            using Scratch<byte> first = new(64), second = new(64);
            byte* p = first.Pointer, q = second.Pointer;
            for (int round = 0; round < 50; round++)
            {
                random.NextBytes(first.Span);
                random.NextBytes(second.Span);
                V a = L.Load(p), b = L.Load(q);
                int words = L.Count<short>(), ints = L.Count<int>();
                Holds(L.SumAbsoluteDifferences(a, b), i => (long)Enumerable.Range(8 * i, 8).Sum(j => Math.Abs(p[j] - q[j])));
                Holds(L.MultiplyAddPairs(a, b), i => Enumerable.Range(2 * i, 2).Sum(j => ((short*)p)[j] * ((short*)q)[j]));
                Holds(L.MultiplyAddBytePairs(a, b), i => short.CreateSaturating(Enumerable.Range(2 * i, 2).Sum(j => p[j] * (sbyte)q[j])));
                Holds(L.ByteDistances(a, b), i => (byte)Math.Abs(p[i] - q[i]));
                Holds(L.AverageBytes(a, b), i => (byte)((p[i] + q[i] + 1) / 2));
                Holds(L.ShuffleBlocks(a, L.And(b, L.Create<byte>(15))), i => p[(i & ~15) + (q[i] & 15)]);
                Holds(L.NarrowToBytes(a, b), i => byte.CreateSaturating(i < words ? ((short*)p)[i] : ((short*)q)[i - words]));
                Holds(L.NarrowToUInt16(a, b), i => ushort.CreateSaturating(i < ints ? ((int*)p)[i] : ((int*)q)[i - ints]));
                Holds(L.LoadBytesAs16(p), i => (ushort)p[i]);
                Holds(L.LoadBytesAs32(p), i => (int)p[i]);
                Holds(L.LoadUInt16As32((ushort*)p), i => (int)((ushort*)p)[i]);
                Holds(L.LoadBlocks(p, 12), i => p[(i / 16 * 12) + (i % 16)]);
                Holds(L.PrefixSum<int>(a), i => Enumerable.Range(0, i + 1).Aggregate(0, (sum, j) => sum + ((int*)p)[j]));
                Holds(L.PrefixSum<long>(a), i => Enumerable.Range(0, i + 1).Aggregate(0L, (sum, j) => sum + ((long*)p)[j]));
                Holds(L.RepeatLast<int>(a), _ => ((int*)p)[ints - 1]);
            }
        }

        private static void Holds<V, T>(V actual, Func<int, T> expected) where V : unmanaged where T : unmanaged =>
            Assert.Equal(
                Enumerable.Range(0, sizeof(V) / sizeof(T)).Select(expected), new Span<T>(&actual, sizeof(V) / sizeof(T)).ToArray());
    }
}
