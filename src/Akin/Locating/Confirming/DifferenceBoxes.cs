using Akin.Imaging;

namespace Akin.Locating.Confirming;

/// <summary>Joins the parts that differ into a few boxes, of which no two touch.</summary>
internal sealed class DifferenceBoxes
{
    /// <summary>More boxes than this say no more than the one around them all.</summary>
    private const int Most = 24;

    private readonly List<Box> boxes = [];

    public IEnumerable<Box> InReadingOrder => boxes.OrderBy(box => (box.Y, box.X));

    public void AddRange(IEnumerable<Box> parts)
    {
        foreach (Box part in parts)
        {
            Add(part);
        }
    }

    public void Add(Box box)
    {
        bool joinsAll = boxes.Count == Most;
        for (int i = 0; i < boxes.Count; i++)
        {
            if (joinsAll || (boxes[i].X <= box.Right && box.X <= boxes[i].Right && boxes[i].Y <= box.Bottom && box.Y <= boxes[i].Bottom))
            {
                box = box.Union(boxes[i]);
                boxes.RemoveAt(i);
                i = -1;
            }
        }

        boxes.Add(box);
    }
}
