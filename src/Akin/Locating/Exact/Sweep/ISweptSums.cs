namespace Akin.Locating.Exact;

/// <summary>For each position of a cell, the window's sums of d and of d² over all channels. d is the scene less a centre.</summary>
internal unsafe interface ISweptSums : IDisposable
{
    /// <summary>Takes the sums of one row of positions, which have room for four vectors more.</summary>
    delegate void RowTaker(int y, double* plain, double* squares);

    /// <summary>The sum of d² over all the pixels.</summary>
    double TotalOfSquares { get; }

    /// <summary>The most that rounding moves a window's energy. It is 0 for whole numbers.</summary>
    double Error { get; }

    /// <summary>Hands out some rows of so many positions, in order. Many threads may call it at once.</summary>
    void Read(int top, int bottom, int count, RowTaker take);
}
