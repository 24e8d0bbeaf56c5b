namespace Akin.Matching;

/// <summary>How far a part may stray. It fits if residual ≤ Limit² (contrast nearby + Floor) at some shift within reach.</summary>
/// <param name="Limit">Another drawing of one glyph seldom passes 0.45, and another glyph seldom stays under 0.5.</param>
/// <param name="Floor">A variance that stands for noise, and for detail too faint to matter.</param>
/// <param name="ReachX">In half pixels.</param>
/// <param name="ReachY">In half pixels.</param>
internal readonly record struct PartRule(float Limit, float Floor, int ReachX, int ReachY);
