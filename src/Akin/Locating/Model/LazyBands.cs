using Akin.Compute;

namespace Akin.Locating.Model;

/// <summary>The rows of a working plane, built only where a search comes to need them. Many threads may ask at once.</summary>
internal sealed class LazyBands(int height, Action<int, int> build)
{
    private const int BandHeight = 32;

    private readonly Lock?[] locks = new Lock?[(height + BandHeight - 1) / BandHeight];
    private readonly bool[] built = new bool[(height + BandHeight - 1) / BandHeight];

    /// <summary>Builds, on all threads, the rows that windows with these top rows cover.</summary>
    public void Ensure(IEnumerable<int> tops, int windowHeight, Work work)
    {
        bool[] needed = new bool[built.Length];
        foreach (int top in tops.Where(top => top < height))
        {
            needed.AsSpan((top / BandHeight)..(((Math.Min(height, top + windowHeight) - 1) / BandHeight) + 1)).Fill(true);
        }

        work.For(needed.Length, band =>
        {
            if (needed[band])
            {
                EnsureBand(band);
            }
        });
    }

    private void EnsureBand(int band)
    {
        if (Volatile.Read(ref built[band]))
        {
            return;
        }

        lock (LazyInitializer.EnsureInitialized(ref locks[band], () => new Lock()))
        {
            if (!built[band])
            {
                build(band * BandHeight, Math.Min(height, (band + 1) * BandHeight));
                Volatile.Write(ref built[band], true);
            }
        }
    }
}
