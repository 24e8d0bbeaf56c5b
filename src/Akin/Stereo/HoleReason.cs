namespace Akin.Stereo;

/// <summary>Why a pixel's disparity is not trusted. The values are the bytes of a map of reasons.</summary>
public enum HoleReason : byte
{
    /// <summary>The disparity is trusted.</summary>
    None = 0,

    /// <summary>Something nearer hides the pixel in the other view.</summary>
    Occluded = 1,

    /// <summary>The two views disagree about the match, or it agrees with too few of its neighbours.</summary>
    Ambiguous = 2,

    /// <summary>The picture is too flat here to match, or shows only noise.</summary>
    Textureless = 3,

    /// <summary>The match lies beyond the edge of the other view.</summary>
    Outside = 4,
}
