using Akin.Compute;

namespace Akin.Integrals;

/// <summary>The layers of one channel for one shape of box. They sum the samples less an offset, and the squares of that.</summary>
internal sealed class ChannelTables<TBox> : IDisposable
    where TBox : struct
{
    private readonly TableLayer<TBox>[] values, squares;

    /// <summary>Builds a layer for each part of the two terms, as many at once as the work has threads.</summary>
    public ChannelTables((Term[] Values, Term[] Squares) parts, Func<Term, TableLayer<TBox>> build, Work work)
    {
        Term[] terms = [.. parts.Values, .. parts.Squares];
        var layers = new TableLayer<TBox>[terms.Length];
        work.For(terms.Length, i => layers[i] = build(terms[i]));
        (values, squares, Offset) = (layers[..parts.Values.Length], layers[parts.Values.Length..], terms[0].Offset);
    }

    public double Offset { get; }

    public WideSum Sum(TBox box) => Add(values, box);

    /// <summary>The sum and the sum of squares of a box's pixels about a centre, without losing what cancels.</summary>
    public (double Sum, double Squares) About(double center, TBox box, long count) => About(center, Sum(box), Squares(box), count);

    public WideSum Squares(TBox box) => Add(squares, box);

    /// <summary>It works about the float nearest to the mean, so that little cancels and a flat box gives exactly 0.</summary>
    public double Variance(TBox box, long count)
    {
        WideSum sum = Sum(box);
        (double first, double second) = About((float)(sum.Value / count), sum, Squares(box), count);
        return Math.Max(0, (second - (first * first / count)) / count);
    }

    public void Dispose()
    {
        Array.ForEach(values, layer => layer.Dispose());
        Array.ForEach(squares, layer => layer.Dispose());
    }

    private static (double Sum, double Squares) About(double center, WideSum sum, WideSum squares, long count)
    {
        WideSum shifted = sum + (new WideSum(-center) * count);
        return (shifted.Value, (squares + ((sum + shifted) * -center)).Value);
    }

    private static WideSum Add(TableLayer<TBox>[] layers, TBox box)
    {
        WideSum sum = layers[0].Sum(box);
        for (int i = 1; i < layers.Length; i++)
        {
            sum += layers[i].Sum(box);
        }

        return sum;
    }
}
