namespace Akin.Integrals;

/// <summary>How a <see cref="BoxFilter"/> or a <see cref="SplineTable"/> runs.</summary>
public sealed record FilterOptions : JobOptions;
