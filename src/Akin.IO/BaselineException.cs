using Akin.Comparing;

namespace Akin.IO;

/// <summary>A picture does not match its baseline, or has none. Every test framework reports it as a failure.</summary>
public sealed class BaselineException : Exception
{
    internal BaselineException(string message, CompareResult? result, string? actualPath, string? diffPath)
        : base(message) => (Result, ActualPath, DiffPath) = (result, actualPath, diffPath);

    /// <summary>The comparison, or null if the baseline is missing.</summary>
    public CompareResult? Result { get; }

    /// <summary>Where the actual picture was written, or null if it could not be.</summary>
    public string? ActualPath { get; }

    /// <summary>Where the diff was written, or null if there is none.</summary>
    public string? DiffPath { get; }
}
