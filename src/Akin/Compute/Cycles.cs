namespace Akin.Compute;

/// <summary>
/// What the kernels that a search chooses between cost, in processor cycles on one thread. Only their ratios matter, and a wrong one
/// costs time, never a result. <c>bench/run experiment cycles</c> measures each kernel beside its estimate.
/// </summary>
internal static class Cycles
{
    /// <summary>About ten microseconds: enough to pay for a thread, and little enough to cancel promptly.</summary>
    public const double OfBatch = 40_000;

    /// <summary>From this price of one window on, a descent tries only the middle of its last tile.</summary>
    public const double OfDearWindow = 5000;

    /// <summary>Marking the windows that repeat their neighbours, for each pixel.</summary>
    public const double OfRepeatMark = 8;

    /// <summary>A vector of each loss that has a formula.</summary>
    public const double OfPower = 22, OfLorentzian = 11, OfGemanMcClure = 4, OfTukey = 3, OfSimpleLoss = 2;

    private static int FloatLanes => Lanes.Bytes / sizeof(float);

    /// <summary>The exact sums of one window.</summary>
    public static double OfWindowMoments(int width, int height, int channels, bool bytes) =>
        100 + (channels * (40 + (height * (1 + (bytes ? 6.0 * Vectors(width) : 9.0 * Vectors(width * sizeof(float)))))));

    /// <summary>The exact sum of capped differences of bytes over one window.</summary>
    public static double OfCappedWindow(int width, int rows) => 50 + (2.5 * rows * Vectors(width));

    /// <summary>The exact sum of a loss of bytes over one window, through a histogram.</summary>
    public static double OfHistogramWindow(double samples) => 600 + (2.5 * samples);

    /// <summary>The exact sum of a loss of wider samples over one window.</summary>
    public static double OfScalarWindow(double samples) => 12 * samples;

    /// <summary>A group of vectors of tiles against a template's blocks.</summary>
    public static double OfBlockGroup(int vectors, int columns, int rows, int channels) =>
        vectors * ((1.4 * columns * rows * (channels + 0.8)) + 100);

    /// <summary>One tile against a template's blocks.</summary>
    public static double OfBlockTile(int columns, int rows, int channels) =>
        70 + (rows * (channels + 0.5) * (1 + (2.0 * Vectors(4 * columns))));

    /// <summary>A run of tiles, given its sums. The blocks of a large template do not stay in the first-level cache.</summary>
    public static double OfBlockRun(double sums, long blocks) => ((blocks > 4096 ? 2 : 1) * sums) + 60;

    /// <summary>A run of tiles whose sums roll down from those above.</summary>
    public static double OfRollingBlockRun(int tiles, int columns, int rows, int channels) =>
        60 + (tiles * (100 + (2.5 * columns) + (channels * (15 + (0.4 * columns * rows)))) / FloatLanes);

    /// <summary>A run of tiles against their intervals, a tile in each lane.</summary>
    public static double OfIntervalRun(int tiles, int samples) => 200 + (3.0 * samples * tiles / Lanes.Bytes);

    /// <summary>One tile against its intervals, a row in the lanes.</summary>
    public static double OfIntervalTile(int width, int rows) => 60 + (4.0 * rows * Vectors(width));

    /// <summary>One position of a sweep of a loss, whose formula takes so many cycles for each vector of bytes or floats.</summary>
    public static double OfSweptLoss(double samples, double formula, bool bytes) =>
        2 + (samples * formula / (bytes ? Lanes.Bytes : FloatLanes));

    /// <summary>The sum of the block at every sample of a scene, and of the template's blocks.</summary>
    public static double OfBlockSums(long samples, int side, long ofTemplate) => (samples * (side + 8.0) / FloatLanes) + (10 * ofTemplate);

    /// <summary>The bounds from pairs of blocks for the living positions of a run.</summary>
    public static double OfPairRun(int alive, int length, int pairs) => 60 + (2.0 * pairs * Math.Min(alive, length / FloatLanes));

    /// <summary>A vector of a loss without a formula: from a table for bytes, and else one call for each lane.</summary>
    public static double OfCustomLoss(bool bytes) => (bytes ? 0.4 : 8) * Lanes.Bytes;

    /// <summary>One position of a correlation by direct sums.</summary>
    public static double OfDirectCorrelation(double samples, int channels) => ((1.2 * samples) + (8 * channels)) / FloatLanes;

    /// <summary>One position's window sums and quadratic cost.</summary>
    public static double OfSweptMoments(int channels, int maskCorners) => (50.0 + (30 * channels) + (4 * maskCorners)) / FloatLanes;

    /// <summary>One stage of a Fourier transform, for each point (a pair of vectors) while all lie in cache.</summary>
    public static double OfButterfly(int radix) => radix switch { 2 => 2.5, 3 => 2.8, 4 => 3, 5 => 3.6, 8 => 4, _ => radix };

    /// <summary>One transform of a tile of a correlation, given the stages of a point along both axes.</summary>
    public static double OfTileTransform(int width, int height, int channels, int sampleBytes, double stages)
    {
        // A point is also transposed and multiplied, and waits for tiles that outgrow the second-level cache,
        // and for rows that fall into the same cache sets. Each sample is copied, and each row and call has its price.
        double samples = (double)width * height, rowBytes = (double)width * sampleBytes;
        double misses = (3 * Math.Max(0, Math.Log2(samples * sampleBytes * channels / 262144)))
            + (rowBytes % 4096 == 0 ? 8 : rowBytes % 2048 == 0 ? 3 : 0);
        double point = stages + 8 + (Lanes.Bytes / 64.0 * misses);
        return (samples * ((point / (2 * Lanes.Bytes / sampleBytes)) + 0.6)) + (40.0 * height) + 1000;
    }

    private static int Vectors(int bytes) => (bytes + Lanes.Bytes - 1) / Lanes.Bytes;
}
