namespace Akin.Compute;

/// <summary>How a job runs: its threads, its cancellation, and the part of the progress bar that it owns.</summary>
internal readonly record struct Work(int Threads, CancellationToken Cancellation = default)
{
    private IProgress<double>? Progress { get; init; }

    private double ProgressStart { get; init; }

    private double ProgressLength { get; init; }

    /// <summary>The threads of work that takes no options, such as writing a file. The command lowers it to --threads.</summary>
    public static int Cores { get; set; } = Environment.ProcessorCount;

    public static Work AllCores => new(Cores);

    public static Work OneThread => new(1);

    /// <summary>The same cancellation on the calling thread alone, for work inside a parallel loop.</summary>
    public Work Serial => new(1, Cancellation);

    public static Work Of(JobOptions options, CancellationToken cancellation)
    {
        if (options.Threads < 1)
        {
            throw new ArgumentException($"Threads must be at least 1, not {options.Threads}.");
        }

        cancellation.ThrowIfCancellationRequested();
        return new Work(options.Threads ?? Environment.ProcessorCount, cancellation) { Progress = options.Progress, ProgressLength = 1 };
    }

    /// <summary>The work of one stage, whose own 0 to 1 covers the given part of this work's progress.</summary>
    public Work Stage(double from, double to) =>
        this with { ProgressStart = ProgressStart + (from * ProgressLength), ProgressLength = (to - from) * ProgressLength };

    /// <summary>Reports progress, and stops if the job was cancelled.</summary>
    public void Report(double done)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(ProgressStart + (done * ProgressLength));
    }

    /// <summary>
    /// Calls the body for 0 to count - 1, handing the indices out in order. When it returns or throws, no call is still running.
    /// </summary>
    public void For(int count, Action<int> body)
    {
        if (Math.Min(Threads, count) > 1)
        {
            new ParallelLoop(count, body, Cancellation).Run(Math.Min(Threads, count));
            return;
        }

        for (int i = 0; i < count; i++)
        {
            Cancellation.ThrowIfCancellationRequested();
            body(i);
        }
    }

    /// <summary>Calls the body with the top and the bottom (excluded) of bands of a fixed height, whatever the thread count.</summary>
    public void Bands(int height, int bandHeight, Action<int, int> body) =>
        For((int)(((long)height + bandHeight - 1) / bandHeight), i => body(i * bandHeight, (int)Math.Min(height, (i + 1L) * bandHeight)));

    /// <summary>Bands for light work on independent rows: about 64K pixels each, so that small pictures stay on one thread.</summary>
    public void Rows(int width, int height, Action<int, int> body) => Bands(height, Math.Max(1, 65536 / Math.Max(1, width)), body);
}
