namespace Akin;

/// <summary>The options that every job shares.</summary>
public abstract record JobOptions
{
    private protected JobOptions()
    {
    }

    /// <summary>The most threads to use, or null for all cores. The count never changes a result.</summary>
    public int? Threads { get; init; }

    /// <summary>Receives the share of the job that is done, from 0 to 1, on any of the job's threads.</summary>
    public IProgress<double>? Progress { get; init; }
}
