using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A part of the first picture, and which offsets it tries, as rising places in the job's list.</summary>
internal sealed record Tile(Box Pixels, int[] Places)
{
    /// <summary>The box around its offsets.</summary>
    public Box Reach { get; private init; }

    /// <summary>1 or -1 if its offsets are neighbours in the list and step along the row, as disparities do, and else 0.</summary>
    public int Step { get; private init; }

    public static Tile Of(Box pixels, int[] places, PixelOffset[] list)
    {
        PixelOffset[] offsets = Array.ConvertAll(places, place => list[place]);
        return new Tile(pixels, places)
        {
            Reach = PixelOffset.BoxAround(offsets),
            Step = places[^1] - places[0] == places.Length - 1 ? PixelOffset.StepAlongRow(offsets) : 0,
        };
    }
}

/// <summary>One run of Algorithm 3.</summary>
internal sealed record AggregationJob(PictureFeatures First, PictureFeatures Second, Box Bounds, WindowSize Window, PixelOffset[] Offsets)
{
    /// <summary>A lane of 16 bits holds an offset's place in the list, and this stands for none.</summary>
    public const int NoPlace = ushort.MaxValue;

    public required Tile[] Tiles { get; init; }

    public required MatchWriter Forward { get; init; }

    public MatchWriter? Reverse { get; init; }

    /// <summary>Keeps the costs beside the least, for a fit. It needs a reverse match, and offsets that step along a row.</summary>
    public bool Fits { get; init; }
}
