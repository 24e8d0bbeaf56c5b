using Akin.Compute;

namespace Akin.Tests.Compute;

public class WorkTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Bands_cover_every_row_once(int threads)
    {
        int[] visits = new int[1001];
        new Work(threads).Bands(visits.Length, 7, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                Interlocked.Increment(ref visits[y]);
            }
        });
        Assert.All(visits, count => Assert.Equal(1, count));
    }

    [Fact]
    public void A_failure_arrives_unwrapped_after_every_call_has_ended()
    {
        int running = 0;
        Assert.Throws<InvalidOperationException>(() => new Work(4).For(100, i =>
        {
            Interlocked.Increment(ref running);
            Thread.Sleep(1);
            Interlocked.Decrement(ref running);
            if (i == 5)
            {
                throw new InvalidOperationException();
            }
        }));
        Assert.Equal(0, running);
    }

    [Fact]
    public void Cancelling_stops_the_loop()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        Assert.Throws<OperationCanceledException>(() => new Work(2, source.Token).For(1000, _ =>
        {
            Interlocked.Increment(ref calls);
            source.Cancel();
        }));
        Assert.InRange(calls, 1, 2);
    }
}
