using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One vector for every pixel: (x, y) of the first picture matches (x + dx, y + dy) of the second. NaN is unknown.</summary>
public sealed class FlowField
{
    /// <summary>Joins two maps of components, without a copy.</summary>
    /// <exception cref="ArgumentException">The maps are not grey float pictures of one size.</exception>
    public FlowField(Picture dx, Picture dy)
    {
        ArgumentNullException.ThrowIfNull(dx);
        ArgumentNullException.ThrowIfNull(dy);
        if (!IsMap(dx) || !IsMap(dy))
        {
            throw new ArgumentException("The components of a flow must be grey pictures with float samples.");
        }

        dx.RequireSameSize("dx of the flow", dy, "dy");
        (Dx, Dy) = (dx, dy);
    }

    /// <summary>The number of columns.</summary>
    public int Width => Dx.Width;

    /// <summary>The number of rows.</summary>
    public int Height => Dx.Height;

    /// <summary>The pixels moved to the right, as a grey float picture.</summary>
    public Picture Dx { get; }

    /// <summary>The pixels moved down, as a grey float picture.</summary>
    public Picture Dy { get; }

    /// <summary>The size.</summary>
    public override string ToString() => $"a flow of {Dx.SizeText} vectors";

    internal static FlowField CopyOf(FlowPlanes flow, Work work)
    {
        // The time goes into the first touch of the new memory, which two threads can share.
        var maps = new Picture[2];
        work.For(2, i => maps[i] = (i == 0 ? flow.U : flow.V).ToPicture());
        return new FlowField(maps[0], maps[1]);
    }

    internal static bool IsMap(Picture picture) => picture is { Layout: PixelLayout.Gray, SampleType: SampleType.Float32 };
}
