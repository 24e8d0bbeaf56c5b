using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>What a method is given: two finite pictures of one size, and a range that fits them.</summary>
internal sealed record StereoJob(Picture Left, Picture Right, DisparityRange Range, StereoOptions Options, Work Work)
{
    public int Width => Left.Width;

    public int Height => Left.Height;
}

/// <summary>What a method returns. <see cref="StereoResult"/> says what each map holds, and when.</summary>
internal sealed record StereoMaps(Picture Disparity)
{
    public Picture? Reasons { get; init; }

    public Picture? Confidence { get; init; }

    public Picture? Right { get; init; }

    public Picture? Costs { get; init; }
}
