using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>How every pixel of one picture moved to reach another.</summary>
public sealed class FlowResult
{
    internal FlowResult(FlowField flow, Picture? confidence = null) => (Flow, Confidence) = (flow, confidence);

    /// <summary>One vector for every pixel of the first picture.</summary>
    public FlowField Flow { get; }

    /// <summary>
    /// With <see cref="FlowOptions.WithConfidence"/>, how far the pictures bear each vector out, as floats from 0 to 1. It is low where a
    /// pixel is hidden, leaves the frame, lies on a plain surface or has no match.
    /// </summary>
    public Picture? Confidence { get; }

    /// <summary>The size, and how far the pixels moved.</summary>
    public override string ToString()
    {
        (_, _, double mean, double longest) = Summarize();
        return FormattableString.Invariant(
            $"{Flow.Width} x {Flow.Height} vectors, {mean:0.00} px long on average and {longest:0.00} at most");
    }

    internal (double MeanDx, double MeanDy, double MeanLength, double MaxLength) Summarize()
    {
        double sumX = 0, sumY = 0, sumLength = 0, longest = 0, count = (double)Flow.Width * Flow.Height;
        for (int y = 0; y < Flow.Height; y++)
        {
            ReadOnlySpan<float> dx = Flow.Dx.Row<float>(y), dy = Flow.Dy.Row<float>(y);
            for (int x = 0; x < dx.Length; x++)
            {
                double length = MathF.Sqrt((dx[x] * dx[x]) + (dy[x] * dy[x]));
                (sumX, sumY, sumLength, longest) = (sumX + dx[x], sumY + dy[x], sumLength + length, double.MaxNative(longest, length));
            }
        }

        return (sumX / count, sumY / count, sumLength / count, longest);
    }
}
