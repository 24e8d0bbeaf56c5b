using Akin.Locating;

namespace Akin.IO;

/// <summary>A picture did not appear, stop or vanish in time. Every test framework reports it as a failure.</summary>
public sealed class PictureTimeoutException : TimeoutException
{
    internal PictureTimeoutException(string message, LocateDiagnosis diagnosis, string? shotPath, string? drawingPath)
        : base(message) => (Diagnosis, ShotPath, DrawingPath) = (diagnosis, shotPath, drawingPath);

    /// <summary>What the last capture showed, in its own pixels.</summary>
    public LocateDiagnosis Diagnosis { get; }

    /// <summary>Where the last capture was written, or null if it was not.</summary>
    public string? ShotPath { get; }

    /// <summary>Where it was written with the closest miss or the match drawn, or null.</summary>
    public string? DrawingPath { get; }
}
