using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>Content that both pictures show, in different places.</summary>
public sealed class ContentMove
{
    internal ContentMove(Box box, int dx, int dy, Box? added, Box? removed) =>
        (Box, Dx, Dy, Added, Removed) = (box, dx, dy, added, removed);

    /// <summary>Where the actual picture shows the content.</summary>
    public Box Box { get; }

    /// <summary>How far it moved right.</summary>
    public int Dx { get; }

    /// <summary>How far it moved down.</summary>
    public int Dy { get; }

    /// <summary>The new band of the actual picture that pushed the content away, if there is one.</summary>
    public Box? Added { get; }

    /// <summary>The band of the expected picture whose loss let the content close up, if there is one.</summary>
    public Box? Removed { get; }

    /// <summary>The move as a sentence, such as "The band 0,60,800,20 is new, and the content below it moved down by 20 pixels."</summary>
    public override string ToString()
    {
        static string Step(int pixels, string forward, string back) =>
            $"{(pixels > 0 ? forward : back)} by {Math.Abs(pixels)} {(Math.Abs(pixels) == 1 ? "pixel" : "pixels")}";

        string across = Step(Dx, "right", "left"), along = Step(Dy, "down", "up");
        string moved = Dx == 0 ? along : Dy == 0 ? across : $"{across} and {along}", side = Dx == 0 ? "below" : "right of";
        return Added is { } added ? $"The band {added} is new, and the content {side} it moved {moved}."
            : Removed is { } removed ? $"The band {removed} is gone, and the content {side} it moved {moved}."
            : $"The content in {Box} moved {moved}.";
    }
}
