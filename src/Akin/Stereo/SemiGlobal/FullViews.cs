using Akin.Fields;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>The left view's colours, and the horizontal gradients of both views.</summary>
internal sealed record FullViews(ColorGuide Guide, Plane<byte> LeftGradient, Plane<byte> RightGradient) : IDisposable
{
    public void Dispose()
    {
        Guide.Dispose();
        LeftGradient.Dispose();
        RightGradient.Dispose();
    }
}
