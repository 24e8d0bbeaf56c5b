using Akin.Compute;
using Akin.Integrals;

namespace Akin.Tests.Integrals;

[Trait("Kind", "Kernel")]
public class WindowSumsTests
{
    [Fact]
    public void Rolled_and_slid_sums_equal_plain_sums() => Lanes.Run(new EveryLength());

    private sealed unsafe class EveryLength : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(3);
            for (int count = 1; count < 70; count++)
            {
                using Scratch<int> first = new(count), second = new(count);
                using Scratch<int> columns = new Scratch<int>(count).Clear(), sums = new(count + 1);
                for (int x = 0; x < count; x++)
                {
                    (first[x], second[x]) = (random.Next(1 << 20), random.Next(1 << 20));
                }

                int window = random.Next(1, count + 1);
                WindowSums.Roll<L, V, int>(columns.Pointer, first.Pointer, null, count);
                WindowSums.Roll<L, V, int>(columns.Pointer, second.Pointer, first.Pointer, count);
                WindowSums.Slide<L, V, int>(columns.Pointer, count, window, sums.Pointer);
                for (int x = 0; x + window <= count; x++)
                {
                    Assert.Equal(second.Span.Slice(x, window).ToArray().Sum(), sums[x]);
                }
            }
        }
    }
}
