using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>All that decides the bytes of a map. Shares belong together only if theirs are equal.</summary>
/// <param name="Width">The columns of the whole map.</param>
/// <param name="Height">The rows of the whole map.</param>
/// <param name="Count">The number of shares.</param>
/// <param name="Range">The disparities that were searched.</param>
/// <param name="Raw">Whether the map is raw, and so has no reasons.</param>
/// <param name="KeepHoles">Whether the holes are NaN.</param>
/// <param name="Pixels">A checksum of each picture.</param>
/// <param name="Version">A checksum of the library's version.</param>
internal readonly record struct SharedJob(
    int Width, int Height, int Count, DisparityRange Range, bool Raw, bool KeepHoles, ulong Pixels, uint Version)
{
    public const int MaxCount = 1_000_000;

    /// <summary>Whether the left picture has colour, which chooses among KITTI's cameras.</summary>
    public bool IsColor { get; init; }

    /// <summary>The rows of the share with this number, from 1: whole strips, or none if there are more shares than strips.</summary>
    public (int Top, int Bottom) RowsOf(int number) => (StartOf(number - 1), StartOf(number));

    private int StartOf(long index)
    {
        const int Strip = SemiGlobalProblem.Cell;
        return (int)Math.Min(Height, index * ((Height + Strip - 1) / Strip) / Count * Strip);
    }
}
