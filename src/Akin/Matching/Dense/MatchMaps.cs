using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The float pictures that receive the matches of one direction. Only Dx is needed.</summary>
internal sealed record MatchMaps(Picture Dx)
{
    public Picture? Dy { get; init; }

    /// <summary>NaN where no offset stays inside the other picture.</summary>
    public Picture? Costs { get; init; }

    /// <summary>Multiplies the offsets: a disparity is minus dx.</summary>
    public int Sign { get; init; } = 1;

    /// <summary>Written where no offset stays inside the other picture, or a fit finds the cost level or cut off by the edge.</summary>
    public float Missing { get; init; } = float.NaN;

    /// <summary>A new map of a picture's size, not cleared.</summary>
    public static Picture NewMap(Picture like) => Picture.AllocateMap(like.Width, like.Height);
}
