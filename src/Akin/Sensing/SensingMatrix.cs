using Akin.Compute;

namespace Akin.Sensing;

/// <summary>
/// A sensor's own operator: a row's measurements are this matrix times the row. Its rows must be independent, but need not be
/// orthonormal. It is prepared once, and may then serve many pictures and threads.
/// </summary>
public sealed class SensingMatrix
{
    /// <summary>Preparing takes count x count x width steps.</summary>
    internal const int MaxWidth = 8192, MaxEntries = 1 << 27;

    /// <summary>Checks and prepares a matrix.</summary>
    /// <param name="entries">
    /// Count x width numbers, row after row, for all rows of a picture; or one such matrix for each of them. They are not copied, and are
    /// read again if measurements are written to a file.
    /// </param>
    /// <param name="count">The measurements of each row of a picture, from 1 to the width.</param>
    /// <param name="width">The columns of a picture, up to 8192.</param>
    /// <param name="cancellationToken">Stops the preparation.</param>
    /// <exception cref="ArgumentException">The shape is wrong or too large, an entry is not finite, or the rank is deficient.</exception>
    public SensingMatrix(ReadOnlyMemory<float> entries, int count, int width, CancellationToken cancellationToken = default)
    {
        if (FaultOf(entries.Length, count, width) is { } complaint)
        {
            throw new ArgumentException(complaint);
        }

        ReadOnlySpan<float> all = entries.Span;
        for (int i = 0; i < all.Length; i++)
        {
            if (!float.IsFinite(all[i]))
            {
                string matrix = all.Length > count * width ? $"{i / width / count}, " : "";
                throw new ArgumentException(
                    $"The matrix must hold finite floats, but matrix[{matrix}{i / width % count}, {i % width}] is not one.");
            }
        }

        (Entries, Basis) = (entries, new RowBasis(entries, count, width, new Work(Work.Cores, cancellationToken)));
    }

    /// <summary>The number of measurements of each row of a picture.</summary>
    public int Count => Basis.Count;

    /// <summary>The number of columns of a picture.</summary>
    public int Width => Basis.Width;

    internal ReadOnlyMemory<float> Entries { get; }

    internal RowBasis Basis { get; }

    /// <summary>A sentence if so many entries make no matrices of this shape, or are past the limits. Otherwise null.</summary>
    internal static string? FaultOf(long entries, int count, int width) =>
        count < 1 || count > width
            ? "A matrix has a row for each measurement and a column for each pixel, and no more rows than columns. "
                + $"This one is {count} x {width}."
        : entries == 0 || entries % ((long)count * width) != 0 ? $"{entries} entries do not make whole matrices of {count} x {width}."
        : width > MaxWidth || entries > MaxEntries || entries / width * RowBasis.StrideFor(width) > 2L * MaxEntries
            ? $"A matrix has at most {MaxWidth} columns and {MaxEntries} entries, not {width} and {entries}. Cut the picture into parts."
        : null;
}
