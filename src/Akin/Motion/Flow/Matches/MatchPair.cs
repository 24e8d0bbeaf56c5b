using Akin.Compute;

namespace Akin.Motion;

/// <summary>The matches of the first picture in the second (side 0), and those of the second in the first (side 1).</summary>
internal sealed record MatchPair(MatchGrid Forward, MatchGrid Backward) : IDisposable
{
    private const int BandHeight = 16;

    public MatchPair(int pictureWidth, int pictureHeight, int cellBits)
        : this(new MatchGrid(pictureWidth, pictureHeight, cellBits), new MatchGrid(pictureWidth, pictureHeight, cellBits))
    {
    }

    public MatchGrid this[int side] => side == 0 ? Forward : Backward;

    /// <summary>
    /// Calls the body with a side and the top and bottom of a band: first the even bands, then the odd ones. So a band may read the rows
    /// next to it, and sees the same there on any number of threads.
    /// </summary>
    public void ForBands(Work work, Action<int, int, int> body, int sides = 2)
    {
        int height = Forward.Height, bands = (height + BandHeight - 1) / BandHeight;
        for (int parity = 0; parity < 2; parity++)
        {
            work.For(sides * ((bands + 1 - parity) / 2), i =>
            {
                int top = ((2 * (i / sides)) + parity) * BandHeight;
                body(i % sides, top, Math.Min(height, top + BandHeight));
            });
        }
    }

    public void Dispose()
    {
        Forward.Dispose();
        Backward.Dispose();
    }
}
