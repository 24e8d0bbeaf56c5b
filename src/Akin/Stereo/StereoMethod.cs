namespace Akin.Stereo;

/// <summary>How the disparities are chosen.</summary>
public enum StereoMethod
{
    /// <summary>Semi-global matching: fast, accurate and bounded in memory.</summary>
    SemiGlobal,

    /// <summary>The window of least cost: the fastest, and open to every cost.</summary>
    Block,

    /// <summary>Alpha-expansion over the whole picture: slow, with flat surfaces and sharp edges.</summary>
    GraphCut,

    /// <summary>The most accurate map, in up to about 20 times the time of <see cref="SemiGlobal"/>.</summary>
    Best,
}
