using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// The two pictures laid over each other, as far as they overlap. Where a pixel does not count, the actual picture reads as the
/// expected one, so no later step needs to know about masks.
/// </summary>
internal sealed unsafe class PixelPair
{
    private readonly Plane<byte>? counted;

    public PixelPair(Picture expected, Picture actual, Plane<byte>? counted = null)
        : this(expected, actual, counted, expected.Bounds.Intersect(actual.Bounds), 0, 0)
    {
    }

    private PixelPair(Picture expected, Picture actual, Plane<byte>? counted, Box place, int dx, int dy)
    {
        (WholeExpected, WholeActual, this.counted, Place) = (expected, actual, counted, place);
        Expected = expected.Crop(place with { X = place.X - dx, Y = place.Y - dy });
        Actual = actual.Crop(place);
    }

    public Picture WholeExpected { get; }

    public Picture WholeActual { get; }

    /// <summary>The overlap, in the coordinates of the whole actual picture.</summary>
    public Box Place { get; }

    public Picture Expected { get; }

    public Picture Actual { get; }

    public int Width => Place.Width;

    public int Height => Place.Height;

    public Box Bounds => Actual.Bounds;

    /// <summary>A box of the actual picture, laid over the expected picture moved by dx and dy, or null if they do not overlap.</summary>
    public PixelPair? Moved(Box box, int dx, int dy) =>
        box.Intersect(WholeExpected.Bounds with { X = dx, Y = dy }) is { IsEmpty: false } place
            ? new(WholeExpected, WholeActual, counted, place, dx, dy)
            : null;

    public bool Counts(int x, int y) => counted is null || counted[Place.X + x, Place.Y + y] != 0;

    /// <summary>Whether a row has the same format and the same bytes in both pictures.</summary>
    public bool RowsAreIdentical(int y) =>
        Expected.Layout == Actual.Layout && Expected.SampleType == Actual.SampleType
            && Expected.RowBytes(y).SequenceEqual(Actual.RowBytes(y));

    /// <summary>Reads <see cref="SeenPixels"/> from both pictures. The run may reach past the edges, but not lie wholly outside.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Read(int x, int y, int count, uint* expected, uint* actual)
    {
        SeenPixels.Read(Expected, x, y, count, expected);
        SeenPixels.Read(Actual, x, y, count, actual);
        if (counted is null)
        {
            return;
        }

        ReadOnlySpan<byte> counts = counted.RowSpan(Place.Y + SeenPixels.Mirror(y, Height)).Slice(Place.X, Width);
        if (counts.Contains((byte)0))
        {
            for (int i = 0; i < count; i++)
            {
                actual[i] = counts[SeenPixels.Mirror(x + i, counts.Length)] == 0 ? expected[i] : actual[i];
            }
        }
    }
}
