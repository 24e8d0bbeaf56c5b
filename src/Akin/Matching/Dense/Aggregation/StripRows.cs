using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The rows of one picture that a tile's windows reach, in <see cref="Strips"/>, and the facts of those windows.</summary>
internal sealed unsafe class StripRows<L, V, T> : IDisposable
    where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly Feature[][] channels;
    private readonly CostScale scale;
    private readonly WindowSize window;
    private readonly int left, firstRow, strip, centers, columns, rowCount, factRowCount;
    private readonly nint rowLength;
    private readonly Scratch<V> rows, columnMoments;
    private readonly Scratch<WindowFacts<V>> facts;
    private readonly Scratch<T> line;

    /// <summary>
    /// The offsets are the box around those in use. Windows whose centres lie outside the columns of the valid box get the penalty.
    /// </summary>
    public StripRows(PictureFeatures features, CostScale scale, WindowSize window, Box tile, int strip, Box offsets, Box valid)
    {
        (channels, this.scale, this.window, this.strip) = (features.Channels, scale, window, strip);
        (left, firstRow) = (tile.X + offsets.X - window.RadiusX, tile.Y + offsets.Y - window.RadiusY - 1);
        (centers, columns) = (strip + offsets.Width - 1, strip + offsets.Width + window.Width - 2);
        (rowCount, factRowCount) = (window.Height + offsets.Height, scale.HasMoments ? offsets.Height : 1);
        rowLength = columns * channels[0].Length;
        rows = new Scratch<V>((long)rowCount * channels.Length * rowLength);
        columnMoments = new Scratch<V>(scale.HasMoments ? 2 * columns : 0).Clear();
        facts = new Scratch<WindowFacts<V>>((long)factRowCount * centers);
        line = new Scratch<T>(((L.Count<T>() - 1) * strip) + columns);
        for (int x = 0; x < line.Length; x++)
        {
            line[x] = (uint)(tile.X + offsets.X + x - valid.X) < (uint)valid.Width ? T.Zero : T.MaxValue;
        }

        for (int row = 0; row < factRowCount; row++)
        {
            Strips.Spread<L, V, T>(
                line.Pointer, strip, &facts.Pointer[(nint)row * centers].OutsidePenalty, sizeof(WindowFacts<V>) / sizeof(V), centers);
        }

        NextRow = firstRow;
    }

    /// <summary>The vectors from one channel of a row to the next.</summary>
    public nint ChannelStride => rowLength;

    private int NextRow { get; set; }

    /// <summary>The features of a row, from the left edge of the leftmost window.</summary>
    [MethodImpl(Jit.Inline)]
    public V* Row(int y) => rows.Pointer + ((uint)(y - firstRow) % (uint)rowCount * (nint)channels.Length * rowLength);

    /// <summary>The facts of the windows centred on a row, from the leftmost.</summary>
    [MethodImpl(Jit.Inline)]
    public WindowFacts<V>* Facts(int y) => facts.Pointer + ((uint)(y - firstRow) % (uint)factRowCount * (nint)centers);

    /// <summary>Reads on, up to and including a row.</summary>
    [MethodImpl(Jit.Kernel)]
    public void ReadThrough(int last)
    {
        for (; NextRow <= last; NextRow++)
        {
            V* row = Row(NextRow);
            foreach (Feature[] channel in channels)
            {
                for (int k = 0; k < channel.Length; k++)
                {
                    channel[k].Read<L, V, T>(left, NextRow, scale.Range, line.Pointer, (int)line.Length);
                    Strips.Spread<L, V, T>(line.Pointer, strip, row + k, channel.Length, columns);
                }

                row += rowLength;
            }

            if (scale.HasMoments)
            {
                UpdateMoments(NextRow);
            }
        }
    }

    public void Dispose()
    {
        rows.Dispose();
        columnMoments.Dispose();
        facts.Dispose();
        line.Dispose();
    }

    private void UpdateMoments(int y)
    {
        RollMoments(Row(y), 1);
        if (y - firstRow >= window.Height - 1)
        {
            SlideMoments(Facts(y - window.RadiusY));
            RollMoments(Row(y - window.Height + 1), -1);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void RollMoments(V* row, double direction)
    {
        V sign = L.Create(direction), sampleRounder = L.Create(scale.SampleRounder), rounder = L.Create(scale.Rounder);
        for (int channel = 0; channel < channels.Length; channel++)
        {
            for (V* sums = columnMoments.Pointer, end = sums + (2 * columns); sums < end; sums += 2, row++)
            {
                V sample = L.Subtract<double>(L.Add<double>(*row, sampleRounder), sampleRounder);
                V square = L.Subtract<double>(L.Add<double>(L.Multiply<double>(*row, *row), rounder), rounder);
                sums[0] = L.Add<double>(sums[0], L.Multiply<double>(sample, sign));
                sums[1] = L.Add<double>(sums[1], L.Multiply<double>(square, sign));
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void SlideMoments(WindowFacts<V>* target)
    {
        V sum = default, squares = default, floor = L.Create(scale.EnergyFloor);
        V count = L.Create(scale.RemovesMean ? scale.Samples : 1), keepSum = L.Create(scale.RemovesMean ? -1L : 0);
        V* entering = columnMoments.Pointer, leaving = entering;
        for (int j = 1 - window.Width; j < centers; j++, entering += 2)
        {
            sum = L.Add<double>(sum, entering[0]);
            squares = L.Add<double>(squares, entering[1]);
            if (j >= 0)
            {
                // For a flat window of whole samples both products are one number, rounded alike, so the energy is exactly 0.
                V kept = L.And(sum, keepSum);
                V energy = L.Subtract<double>(L.Multiply<double>(count, squares), L.Multiply<double>(kept, kept));
                V any = L.Less<double>(floor, energy);
                target[j].Sum = kept;
                target[j].Energy = L.And(any, energy);
                target[j].InverseNorm = L.And(any, L.Divide<double>(L.Create(1.0), L.Sqrt<double>(energy)));
                sum = L.Subtract<double>(sum, leaving[0]);
                squares = L.Subtract<double>(squares, leaving[1]);
                leaving += 2;
            }
        }
    }
}
