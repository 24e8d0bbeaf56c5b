using Akin.Imaging;

namespace Akin.Locating.Results;

/// <summary>What a search found, in the region's coordinates: its matches, or else the closest miss and where that differs.</summary>
internal readonly record struct Findings(IReadOnlyList<PoseMatch> Matches, PoseMatch? Closest, Box[]? Differences = null);
