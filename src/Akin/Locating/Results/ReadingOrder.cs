namespace Akin.Locating;

internal static class ReadingOrder
{
    /// <summary>
    /// Row by row. The controls of one toolbar differ by a pixel or two in height, so a row takes all whose centres its first spans.
    /// </summary>
    public static T[] Of<T>(IEnumerable<T> items, Func<T, Location> place)
    {
        (int row, double bottom) = (0, double.NegativeInfinity);
        (T Item, int Row)[] rows = [.. items.OrderBy(item => place(item).CenterY).Select(item =>
        {
            Location at = place(item);
            (row, bottom) = at.CenterY < bottom ? (row, bottom) : (row + 1, at.CenterY + (at.Height / 2));
            return (item, row);
        })];
        return [.. rows.OrderBy(each => (each.Row, place(each.Item).CenterX)).Select(each => each.Item)];
    }
}
