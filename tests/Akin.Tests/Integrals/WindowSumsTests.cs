using Akin.Compute;
using Akin.Integrals;

namespace Akin.Tests.Integrals;

[Trait("Kind", "Kernel")]
public class WindowSumsTests
{
    [Fact]
    public void Slid_sums_equal_plain_sums() => Lanes.Run(new EveryLength());

    private sealed unsafe class EveryLength : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(3);
            for (int count = 1; count < 70; count++)
            {
                using Scratch<int> columns = new(count), sums = new(count + 1);
                for (int x = 0; x < count; x++)
                {
                    columns[x] = random.Next(1 << 20);
                }

                int window = random.Next(1, count + 1);
                WindowSums.Slide<L, V, int>(columns.Pointer, count, window, sums.Pointer);
                for (int x = 0; x + window <= count; x++)
                {
                    Assert.Equal(columns.Span.Slice(x, window).ToArray().Sum(), sums[x]);
                }
            }
        }
    }
}
