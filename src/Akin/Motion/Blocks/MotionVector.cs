using Akin.Imaging;

namespace Akin.Motion;

/// <summary>A block of the first frame, which matches the second frame at (X + Dx, Y + Dy), wholly inside it.</summary>
public readonly record struct MotionVector
{
    internal MotionVector(Box block, double dx, double dy, double cost) => (Block, Dx, Dy, Cost) = (block, dx, dy, cost);

    /// <summary>Where the block lies in the first frame.</summary>
    public Box Block { get; }

    /// <summary>The pixels moved to the right.</summary>
    public double Dx { get; }

    /// <summary>The pixels moved down.</summary>
    public double Dy { get; }

    /// <summary>The cost of the match, in the samples' own units. Lower is better.</summary>
    public double Cost { get; }

    /// <summary>The block, its vector and its cost.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"the block {Block.X},{Block.Y},{Block.Width},{Block.Height} moved by {Dx:0.####}, {Dy:0.####} at a cost of {Cost:0.####}");
}
