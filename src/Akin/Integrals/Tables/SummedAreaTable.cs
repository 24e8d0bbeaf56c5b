using System.Diagnostics.CodeAnalysis;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// The sum, mean and variance of any rectangle of a picture in constant time (Facciolo, Limare and Meinhardt, section 2).
/// Results are in the samples' own units. Sums of integer samples are exact at every size.
/// </summary>
/// <remarks>
/// A channel is a sample's place in the pixel: 0 is blue in a BGR picture. The table does not refer to the picture, and any number of
/// threads may query it, except during <see cref="Rebuild"/>. Every query throws <see cref="ArgumentException"/> for a box that is empty
/// or reaches outside the picture, and <see cref="InvalidOperationException"/> if it needs an option that was off.
/// </remarks>
public sealed class SummedAreaTable
{
    private readonly IntegralOptions options;
    private ChannelTables<Box>[] upright = [];
    private ChannelTables<TiltedBox>[] tilted = [];
    private bool holdsIntegers;

    private SummedAreaTable(IntegralOptions options) => this.options = options;

    /// <summary>The picture's columns.</summary>
    public int Width { get; private set; }

    /// <summary>The picture's rows.</summary>
    public int Height { get; private set; }

    /// <summary>The number of channels. Alpha counts; the unused sample of RGBX and BGRX does not.</summary>
    public int Channels => upright.Length;

    /// <summary>Builds the tables of a picture.</summary>
    /// <exception cref="ArgumentException">A sample is NaN or infinite.</exception>
    public static SummedAreaTable Build(Picture picture, IntegralOptions? options = null, CancellationToken cancellationToken = default)
    {
        var table = new SummedAreaTable(options ?? new IntegralOptions());
        table.Rebuild(picture, cancellationToken);
        return table;
    }

    /// <summary>
    /// Makes this the table of another picture, with the same options. It recycles its memory, which makes it quicker than
    /// <see cref="Build"/> for the frames of a video. It takes no lock, and a query that overlaps it may read memory that was
    /// given back: let all queries end first, or build a second table for the threads that cannot wait.
    /// A refused picture leaves the table unchanged. Cancelling may leave it empty until the next call.
    /// </summary>
    /// <exception cref="ArgumentException">A sample is NaN or infinite.</exception>
    public void Rebuild(Picture picture, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        Work work = Work.Of(options, cancellationToken);
        Channel[] channels = options.Gray ? [Channel.Luma] : Term.ChannelsOf(picture);
        int count = picture.HasAlpha ? channels.Length : Math.Min(channels.Length, 3);
        (Term[], Term[])[] parts = Array.ConvertAll(channels[..count], channel => PartsOf(picture, channel, work));

        // The old tables go first, so that the new ones get the same memory while it is still in cache.
        Array.ForEach(upright, old => old.Dispose());
        Array.ForEach(tilted, old => old.Dispose());
        (upright, tilted, Width, Height) = ([], [], 0, 0);

        // An upright layer shares its rows among the threads. A tilted one cannot, so the layers are shared instead.
        var straight = new ChannelTables<Box>[count];
        var turned = new ChannelTables<TiltedBox>[options.WithTilted ? count : 0];
        for (int i = 0; i < count; i++)
        {
            straight[i] = new ChannelTables<Box>(parts[i], term => TableLayers.Upright(picture, term, work), work.Serial);
            if (options.WithTilted)
            {
                turned[i] = new ChannelTables<TiltedBox>(parts[i], term => TableLayers.Tilted(picture, term, work), work);
            }

            work.Report((i + 1.0) / count);
        }

        (upright, tilted, Width, Height) = (straight, turned, picture.Width, picture.Height);
        holdsIntegers = picture.SampleType != SampleType.Float32;
    }

    /// <summary>The sum of the samples in a box.</summary>
    public double Sum(Box box, int channel = 0)
    {
        ChannelTables<Box> table = For(box, channel);
        return table.Sum(box).Value + (table.Offset * box.Area);
    }

    /// <summary>The sum of the samples in a turned box. It needs <see cref="IntegralOptions.WithTilted"/>.</summary>
    public double Sum(TiltedBox box, int channel = 0)
    {
        ChannelTables<TiltedBox> table = For(box, channel);
        return table.Sum(box).Value + (table.Offset * box.Area);
    }

    /// <summary>The sum of the samples, each weighed by the share of its pixel that the box covers.</summary>
    public double Sum(FractionalBox box, int channel = 0)
    {
        ChannelTables<Box> table = For(box, channel);
        return PiecewiseSum(table, box) + (table.Offset * box.Area);
    }

    /// <summary>The sum over the area.</summary>
    public double Mean(Box box, int channel = 0) => Sum(box, channel) / box.Area;

    /// <inheritdoc cref="Mean(Box, int)"/>
    public double Mean(TiltedBox box, int channel = 0) => Sum(box, channel) / box.Area;

    /// <inheritdoc cref="Mean(Box, int)"/>
    public double Mean(FractionalBox box, int channel = 0) => Sum(box, channel) / box.Area;

    /// <summary>The mean squared distance from the mean. It needs <see cref="IntegralOptions.WithSquares"/>.</summary>
    public double Variance(Box box, int channel = 0) => WithSquares(For(box, channel)).Variance(box, box.Area);

    /// <inheritdoc cref="Variance(Box, int)"/>
    public double Variance(TiltedBox box, int channel = 0) => WithSquares(For(box, channel)).Variance(box, box.Area);

    /// <inheritdoc cref="Variance(Box, int)"/>
    public double Variance(FractionalBox box, int channel = 0)
    {
        ChannelTables<Box> table = WithSquares(For(box, channel));
        double center = (float)(PiecewiseSum(table, box) / box.Area), sum = 0, squares = 0;
        foreach ((Box piece, double share) in box.Pieces(stackalloc (Box, double)[9]))
        {
            (double first, double second) = table.About(center, piece, piece.Area);
            (sum, squares) = (sum + (share * first), squares + (share * second));
        }

        return Math.Max(0, (squares - (sum * sum / box.Area)) / box.Area);
    }

    /// <summary>The sum of the squared samples in a box. It needs <see cref="IntegralOptions.WithSquares"/>.</summary>
    public double SumOfSquares(Box box, int channel = 0)
    {
        ChannelTables<Box> table = WithSquares(For(box, channel));
        return Math.Max(0, table.About(-table.Offset, box, box.Area).Squares);
    }

    /// <summary>The same for integer samples, exact also past 2^53, which two million 16-bit squares can reach.</summary>
    public long ExactSumOfSquares(Box box, int channel = 0)
    {
        WideSum sum = WithSquares(For(box, channel)).Squares(box);
        return holdsIntegers
            ? (long)sum.High + (long)sum.Low
            : throw new InvalidOperationException("The table holds float samples, whose squares are not whole. Use SumOfSquares.");
    }

    private static double PiecewiseSum(ChannelTables<Box> table, FractionalBox box)
    {
        double sum = 0;
        foreach ((Box piece, double share) in box.Pieces(stackalloc (Box, double)[9]))
        {
            sum += share * table.Sum(piece).Value;
        }

        return sum;
    }

    private (Term[] Values, Term[] Squares) PartsOf(Picture picture, Channel channel, Work work)
    {
        bool floats = picture.SampleType == SampleType.Float32, split = floats && options.Compensated;
        FloatRange range = floats ? FloatRange.Of(picture, channel, work) : default;
        Term[] Parts(Term term) => split ? range.Split(term, picture.Bounds.Area) : [term];

        // As a float, the offset leaves most differences exact.
        var plain = new Term(channel) { Offset = split ? 0 : (float)range.Mean };
        return (Parts(plain), options.WithSquares ? Parts(plain with { Squared = true }) : []);
    }

    private ChannelTables<Box> For(Box box, int channel) =>
        upright[Checked(box, (box.X | box.Y) >= 0 && !box.IsEmpty && box.Width <= Width - box.X && box.Height <= Height - box.Y, channel)];

    private ChannelTables<Box> For(FractionalBox box, int channel) => upright[Checked(box, box.LiesIn(Width, Height), channel)];

    private ChannelTables<TiltedBox> For(TiltedBox box, int channel) => options.WithTilted
        ? tilted[Checked(box, box.LiesIn(Width, Height), channel)]
        : throw new InvalidOperationException("The table cannot answer for turned boxes. Build it with the option WithTilted.");

    private T WithSquares<T>(T table) =>
        options.WithSquares
            ? table
            : throw new InvalidOperationException("The table holds no squares. Build it with the option WithSquares.");

    private int Checked<TBox>(TBox box, bool inside, int channel)
        where TBox : struct
    {
        if (!inside || (uint)channel >= (uint)Channels)
        {
            Refuse(box, inside, channel);
        }

        return channel;
    }

    [DoesNotReturn]
    private void Refuse(object box, bool inside, int channel) => throw new ArgumentException(inside
        ? $"The channel must be from 0 to {Channels - 1}, not {channel}."
        : $"The box {box} is empty or reaches outside the {Width} x {Height} picture.");
}
