using Akin.Matching;

namespace Akin.Motion;

/// <summary>How every pixel of one picture moved to reach another.</summary>
public sealed class FlowResult
{
    internal FlowResult(FlowField flow) => Flow = flow;

    /// <summary>One vector for every pixel of the first picture.</summary>
    public FlowField Flow { get; }
}
