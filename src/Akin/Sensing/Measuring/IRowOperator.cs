using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The matrix Phi of equation 3, with orthogonal rows, as the decoder needs it.</summary>
internal unsafe interface IRowOperator : IDisposable
{
    /// <summary>The independent real numbers that are measured, for each pixel.</summary>
    double Rate { get; }

    /// <summary>The measurements of the picture less an offset, row after row.</summary>
    float[] Measure(Plane<float> picture, float offset, Work work);

    /// <summary>Measurements times a gain, in the layout that <see cref="Project"/> reads.</summary>
    Scratch<float> Arrange(ReadOnlySpan<float> values, double gain);

    /// <summary>The nearest picture whose measurements lie as close to the arranged ones as asked. The target may be the source.</summary>
    void Project(Plane<float> source, float* arranged, Leeway leeway, Plane<float> target, Work work);
}

/// <summary>How far a quantised measurement may stay from its value. The default allows nothing.</summary>
/// <param name="Offset">What was taken from the picture before it was measured.</param>
/// <param name="Kept">The share of its distance that a measurement keeps.</param>
/// <param name="HalfStep">The most that it keeps.</param>
/// <param name="Outer">Values beyond this, on either side, have open intervals.</param>
internal readonly record struct Leeway(float Offset, float Kept, float HalfStep, float Outer);
