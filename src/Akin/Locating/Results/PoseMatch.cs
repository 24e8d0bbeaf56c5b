using Akin.Imaging;

namespace Akin.Locating.Results;

/// <summary>A pose with its cost and score. A plain one comes from the exact search at scale 1 and angle 0.</summary>
internal readonly record struct PoseMatch(Placement At, double Score, double Cost, bool IsPlain = false)
{
    /// <summary>Whether it is a copy of the template, which no other pose can beat.</summary>
    public bool IsPerfect => Score >= 1 - 1e-9;
}
