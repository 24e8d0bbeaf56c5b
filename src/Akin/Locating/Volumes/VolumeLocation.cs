using Akin.Imaging;

namespace Akin.Locating;

/// <summary>Where a template lies in a volume, and how well it fits.</summary>
public sealed record VolumeLocation
{
    internal VolumeLocation(Int3 corner, double score, double cost) => (X, Y, Z, Score, Cost) = (corner.X, corner.Y, corner.Z, score, cost);

    /// <summary>The left edge.</summary>
    public int X { get; }

    /// <summary>The top edge.</summary>
    public int Y { get; }

    /// <summary>The index of the first slice.</summary>
    public int Z { get; }

    /// <summary>From 0 to 1 (identical).</summary>
    public double Score { get; }

    /// <summary>The value of the cost itself. Lower is better.</summary>
    public double Cost { get; }
}
