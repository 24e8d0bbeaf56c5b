using System.Text;

namespace Akin.Benchmarks.Sensing;

internal enum Stroke
{
    Solid,
    Dashed,
    Dotted,
}

internal sealed record Series(string Name, string Color, (double Rate, double Value)[] Points, Stroke Stroke = Stroke.Solid);

internal sealed record Panel(string Title, params Series[] Series);

/// <summary>Plots of values by rate, two panels to a row over one legend, as an SVG file and as tables on the console.</summary>
internal static class Chart
{
    private const int PanelWidth = 430, PanelHeight = 270, Left = 46, Top = 32, PlotWidth = 364, PlotHeight = 194, LegendLine = 20;
    private const double LastRate = 0.75;

    public static void Write(string path, params Panel[] panels)
    {
        Series[] legend = [.. panels.SelectMany(panel => panel.Series).DistinctBy(series => series.Name)];
        int legendTop = ((panels.Length + 1) / 2 * PanelHeight) + 12, height = legendTop + ((legend.Length + 2) / 3 * LegendLine);
        var svg = new StringBuilder($"<svg xmlns='http://www.w3.org/2000/svg' width='{2 * PanelWidth}' height='{height}' ");
        svg.Append("font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n");
        for (int i = 0; i < panels.Length; i++)
        {
            svg.Append(Group(i % 2 * PanelWidth + Left, i / 2 * PanelHeight + Top, Draw(panels[i])));
            Print(panels[i]);
        }

        for (int i = 0; i < legend.Length; i++)
        {
            string sample = Line(legend[i], [(0, 0), (30, 0)]);
            svg.Append(Group(Left + (i % 3 * 270), legendTop + (i / 3 * LegendLine), sample + Text(38, 4, "start", legend[i].Name)));
        }

        File.WriteAllText(path, svg + "</svg>\n");
    }

    private static string Draw(Panel panel)
    {
        double[] values = [.. panel.Series.SelectMany(series => series.Points).Select(point => point.Value)];
        double[] steps = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20];
        double step = steps.First(step => values.Max() - values.Min() <= 6 * step);
        int low = (int)Math.Floor(values.Min() / step), high = (int)Math.Floor(values.Max() / step) + 1;
        double X(double rate) => rate / LastRate * PlotWidth;
        double Y(double value) => (high - (value / step)) / (high - low) * PlotHeight;

        string svg = $"<text y='-12' font-weight='bold'>{panel.Title}</text>\n" + Text(PlotWidth / 2, PlotHeight + 32, "middle", "rate");
        for (int tick = low; tick <= high; tick++)
        {
            svg += $"<path d='M0 {Y(tick * step):0.#}h{PlotWidth}' stroke='#ddd'/>" + Text(
                -6, Y(tick * step) + 4, "end", $"{tick * step:0.#}");
        }

        svg += string.Concat(Enumerable.Range(0, 8).Select(tenth => Text(X(tenth / 10.0), PlotHeight + 16, "middle", $"{tenth / 10.0}")));
        return svg + string.Concat(panel.Series.Select(series => Line(series, [.. series.Points.Select(p => (X(p.Rate), Y(p.Value)))])));
    }

    private static string Line(Series series, (double X, double Y)[] points)
    {
        string dashes = series.Stroke switch { Stroke.Dashed => "7 4", Stroke.Dotted => "2 3", _ => "none" };
        string path = string.Join(' ', points.Select(p => $"{p.X:0.#},{p.Y:0.#}"));
        return $"<polyline points='{path}' fill='none' stroke='{series.Color}' stroke-width='2' stroke-dasharray='{dashes}'/>\n";
    }

    private static string Text(double x, double y, string anchor, string words) =>
        $"<text x='{x:0.#}' y='{y:0.#}' text-anchor='{anchor}'>{words}</text>\n";

    private static string Group(int x, int y, string content) => $"<g transform='translate({x} {y})'>\n{content}</g>\n";

    private static void Print(Panel panel)
    {
        double[] rates = [.. panel.Series.SelectMany(series => series.Points).Select(point => point.Rate).Distinct().Order()];
        Console.WriteLine($"\n{panel.Title,-48}{string.Concat(rates.Select(rate => $"{rate,8}"))}");
        foreach (Series series in panel.Series)
        {
            string At(double rate) => string.Concat(series.Points.Where(p => p.Rate == rate).Select(p => $"{p.Value:0.00}")).PadLeft(8);
            Console.WriteLine($"  {series.Name,-46}{string.Concat(rates.Select(At))}");
        }
    }
}
