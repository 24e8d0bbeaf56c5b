using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The random projections of each row of one picture, and all that is needed to make the operator again.</summary>
public sealed class Measurements
{
    /// <summary>The longest side that can be sensed.</summary>
    internal const int MaxSide = 1 << 16;

    /// <summary>The most pixels that can be sensed: 2^25, which holds 7680 x 4320.</summary>
    internal const int MaxPixels = 1 << 25;

    internal Measurements(int width, int height, ulong seed, SampleType sampleType, float[] values, Quantizer? quantizer) =>
        (Width, Height, Seed, SampleType, Stored, Quantizer) = (width, height, seed, sampleType, values, quantizer);

    /// <summary>The number of columns of the picture.</summary>
    public int Width { get; }

    /// <summary>The number of rows of the picture.</summary>
    public int Height { get; }

    /// <summary>The number of measurements of each row.</summary>
    public int Count => Stored.Length / Height;

    /// <summary>Measurements for each pixel: above 0, and at most 1.</summary>
    public double Rate => (double)Count / Width;

    /// <summary>What the operator is made from.</summary>
    public ulong Seed { get; }

    /// <summary>The bits of each code, or null if the measurements are not quantised.</summary>
    public int? Bits => Quantizer?.Bits;

    /// <summary>The sample type of the picture, in whose units the measurements are.</summary>
    public SampleType SampleType { get; }

    /// <summary><see cref="Count"/> values for each row, from the top. With <see cref="Bits"/> they are whole codes.</summary>
    public ReadOnlySpan<float> Values => Stored;

    internal float[] Stored { get; }

    internal Quantizer? Quantizer { get; }

    internal string SizeText => $"{Width} x {Height}";

    /// <summary>A sentence if a size is past the limits, or null.</summary>
    internal static string? Oversize(long width, long height) => Math.Max(width, height) > MaxSide || width * height > MaxPixels
        ? $"A sensed picture has at most {MaxPixels} pixels and {MaxSide} on a side, not {width} x {height}. Crop or shrink it."
        : null;
}
