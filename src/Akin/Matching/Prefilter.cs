namespace Akin.Matching;

/// <summary>What is done to both pictures before dense matching, so that a plain cost survives a change of lighting.</summary>
public enum Prefilter
{
    /// <summary>The samples are matched as they are.</summary>
    None,

    /// <summary>Subtracts the local mean.</summary>
    Mean,

    /// <summary>The Laplacian of a Gaussian, which keeps fine detail only.</summary>
    Log,

    /// <summary>Subtracts a bilateral blur, which does not smear strong edges as the local mean does.</summary>
    Bilateral,

    /// <summary>Replaces each sample with the number of its neighbours that are darker.</summary>
    Rank,

    /// <summary><see cref="Rank"/> in which a neighbour of about the same level counts in part, so that noise moves it less.</summary>
    SoftRank,
}
