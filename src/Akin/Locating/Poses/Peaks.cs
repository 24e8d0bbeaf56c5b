using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Poses;

/// <summary>A local best of a scan, in the full scene's coordinates. The order is total, and puts the best first.</summary>
internal readonly record struct Peak(float Similarity, double X, double Y, GridPose Pose) : IComparable<Peak>
{
    [MethodImpl(Jit.Inline)]
    public int CompareTo(Peak other) => Similarity != other.Similarity
        ? (Similarity > other.Similarity ? -1 : 1)
        : (Math.Abs(Pose.Angle), Y, X, Pose.Scale, Pose.Angle, Pose.Aspect)
            .CompareTo((Math.Abs(other.Pose.Angle), other.Y, other.X, other.Pose.Scale, other.Pose.Angle, other.Pose.Aspect));
}

/// <summary>
/// The best peaks of a scan, up to a capacity: those that reach a bar, or come near the best if that misses it.
/// The outcome does not depend on the order in which threads add them.
/// </summary>
internal sealed class Peaks(int capacity, float bar)
{
    private const float NearBest = 0.05f;

    private readonly List<Peak> peaks = [];
    private volatile float floor = -1.5f;

    /// <summary>A peak below this is of no use. It only rises.</summary>
    public float Floor => floor;

    [MethodImpl(Jit.Kernel)]
    public void Add(Peak peak)
    {
        lock (peaks)
        {
            peaks.Add(peak);
            floor = Math.Max(floor, Math.Min(bar, peak.Similarity - NearBest));
            if (peaks.Count >= 2 * capacity)
            {
                Trim();
            }
        }
    }

    /// <summary>The floor once every peak so far has had its say, which does not depend on their order. No thread may be adding.</summary>
    public float SettledFloor()
    {
        Trim();
        return floor;
    }

    public List<Peak> BestFirst()
    {
        Trim();
        peaks.Sort();
        return peaks;
    }

    // Bare floats sort many times faster than peaks. Only a crowd of equal ones needs the whole order.
    [MethodImpl(Jit.Kernel)]
    private void Trim()
    {
        if (peaks.Count >= capacity)
        {
            using var scores = new Scratch<float>(peaks.Count);
            for (int i = 0; i < peaks.Count; i++)
            {
                scores[i] = peaks[i].Similarity;
            }

            scores.Span.Sort();
            floor = Math.Max(floor, scores[peaks.Count - capacity]);
        }

        peaks.RemoveAll(peak => peak.Similarity < floor);
        if (peaks.Count > capacity)
        {
            peaks.Sort();
            peaks.RemoveRange(capacity, peaks.Count - capacity);
        }
    }
}
