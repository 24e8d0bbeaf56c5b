namespace Akin.Matching;

/// <summary>What the loops need for one row and one run of offsets. The pointers into the second picture are the first offset's.</summary>
internal unsafe struct Pass<V>
    where V : unmanaged
{
    /// <summary><see cref="CostScale.Rounder"/>, and the count that <see cref="IWindowForm"/> takes.</summary>
    public V Rounder, Count;

    /// <summary>The column sums, those of the run's offsets side by side.</summary>
    public V* Columns;

    /// <summary>The columns before a strip's first window is full, and the windows of the strip.</summary>
    public nint Halo, Strip;

    /// <summary>The bytes from the row that enters the window to the one that leaves.</summary>
    public nint FirstLeaving, SecondLeaving;

    /// <summary>The first offset's place in the list, and the length of the run.</summary>
    public int Place, Offsets;

    public WindowFacts<V>* FirstFacts, SecondFacts;
    public FitWinner<V>* Forward;
    public Winner<V>* Reverse;
}

/// <summary>Up to three features of a vector of pixels, in registers.</summary>
internal readonly record struct PixelFeatures<V>(V First, V Second, V Third)
    where V : unmanaged;

/// <summary>How many offsets one loop tries, each a pixel to the left of the last.</summary>
internal interface IOffsetRun
{
    static abstract int Offsets { get; }
}

internal readonly struct One : IOffsetRun
{
    public static int Offsets => 1;
}

/// <summary>A row's winners and features overflow the first cache. Four offsets share one trip through them.</summary>
internal readonly struct Four : IOffsetRun
{
    public static int Offsets => 4;
}

/// <summary>What a loop keeps: the first picture's winners alone.</summary>
internal readonly struct OneWay;

/// <summary>The second picture's winners too.</summary>
internal readonly struct BothWays;

/// <summary>Also the costs on both sides of the first picture's winners, for offsets that step along a row.</summary>
internal readonly struct BothWaysWithFit;
