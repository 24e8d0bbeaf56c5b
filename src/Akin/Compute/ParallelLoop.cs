using System.Runtime.ExceptionServices;

namespace Akin.Compute;

/// <summary>
/// One parallel loop. Unlike <see cref="Parallel"/>, it never waits for a pool thread that has not started, which matters for
/// jobs of a millisecond, and it throws the body's own exception.
/// </summary>
internal sealed class ParallelLoop(int count, Action<int> body, CancellationToken cancellation) : IThreadPoolWorkItem
{
    private readonly object finished = new();
    private int claimed;
    private int done;
    private ExceptionDispatchInfo? failure;

    public void Run(int threads)
    {
        for (int i = 1; i < threads; i++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Execute();

        // The last item usually ends sooner than a sleeping thread would wake.
        for (int spin = 0; spin < 2000 && Volatile.Read(ref done) < count; spin++)
        {
            Thread.SpinWait(4);
        }

        lock (finished)
        {
            while (Volatile.Read(ref done) < count)
            {
                Monitor.Wait(finished);
            }
        }

        failure?.Throw();
    }

    public void Execute()
    {
        for (int index; (index = Interlocked.Increment(ref claimed) - 1) < count;)
        {
            try
            {
                if (Volatile.Read(ref failure) is null)
                {
                    cancellation.ThrowIfCancellationRequested();
                    body(index);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }

            if (Interlocked.Increment(ref done) == count)
            {
                lock (finished)
                {
                    Monitor.Pulse(finished);
                }
            }
        }
    }
}
