using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Comparing;

/// <summary>
/// How far text has drifted along its line, in whole pixels for each tile of parts. Systems round the widths of letters differently,
/// and that adds up. A drift is the path of least squared difference along a row of tiles (Viterbi), changing by at most a pixel from
/// one to the next. It must start from nothing somewhere: what is off by the same amount all along has moved.
/// </summary>
internal sealed unsafe class Drifts(PartMatcher matcher, Plane<float> sought, Plane<float> seen)
{
    public const int Most = 12;

    /// <summary>The border that the planes need.</summary>
    public const int Border = Most + SoftFocus.Border;

    private const int Choices = (2 * Most) + 1;

    // A line ends at more blank tiles than this. A tile is blank if no shift makes its pixels differ by about 4 levels.
    private const int WidestGap = 2, Blank = 16 * PartMatcher.TileWidth * PartMatcher.TileHeight;

    private readonly int[]?[] rows = new int[matcher.Rows][];

    /// <summary>The drifts worth trying in a tile. It may hold the foot of one line and the head of the next.</summary>
    public IEnumerable<int> Around(int tile)
    {
        (int row, int column) = Math.DivRem(tile, matcher.Columns);
        return ((int[])[row, row - 1, row + 1])
            .Where(each => each >= 0 && each < rows.Length)
            .Select(each => (rows[each] ??= Follow(each))[column])
            .Where(drift => drift != 0)
            .Distinct();
    }

    private int[] Follow(int row)
    {
        int[] drifts = new int[matcher.Columns];
        float[] costs = new float[drifts.Length * Choices];
        for (int column = 0, start = -1, end = 0; column <= drifts.Length; column++)
        {
            if (column < drifts.Length && Measure((row * drifts.Length) + column, costs.AsSpan(column * Choices, Choices)))
            {
                (start, end) = (start < 0 ? column : start, column + 1);
            }
            else if (start >= 0 && (column == drifts.Length || column - end >= WidestGap))
            {
                FollowLine(costs.AsSpan((start * Choices)..(end * Choices)), drifts.AsSpan(start..end));
                start = -1;
            }
        }

        return drifts;
    }

    /// <summary>Fills in a tile's cost at each drift, and says whether it shows anything that could drift.</summary>
    private bool Measure(int tile, Span<float> costs)
    {
        Box parts = matcher.PartsOf(tile);
        const int Middle = PartPattern.Side / 2;
        float* first = sought.Row(parts.Y + Middle) + parts.X + Middle, second = seen.Row(parts.Y + Middle) + parts.X + Middle;
        bool showsAnything = false;
        for (int i = 0; i < Choices; i++)
        {
            costs[i] = (float)Floats.Sum(new ColumnErrors(first, second + i - Most, sought.Stride, parts.Height), parts.Width);
            showsAnything |= Math.Abs(i - Most) <= 2 && costs[i] > Blank;
        }

        return showsAnything;
    }

    [MethodImpl(Jit.Kernel)]
    private static void FollowLine(Span<float> costs, Span<int> drifts)
    {
        // A step must gain a tenth of what an arbitrary drift costs.
        float step = 0;
        foreach (float cost in costs)
        {
            step += 0.1f * cost / costs.Length;
        }

        for (int i = Choices; i < costs.Length; i++)
        {
            Span<float> before = costs.Slice(((i / Choices) - 1) * Choices, Choices);
            int from = Predecessor(before, i % Choices, step);
            costs[i] += before[from] + (from == i % Choices ? 0 : step);
        }

        int choice = Most, least = Most;
        for (int i = 0; i < Choices; i++)
        {
            choice = costs[^Choices..][i] < costs[^Choices..][choice] ? i : choice;
        }

        for (int i = drifts.Length - 1; i >= 0; i--)
        {
            (drifts[i], least) = (choice - Most, Math.Min(least, Math.Abs(choice - Most)));
            choice = i == 0 ? choice : Predecessor(costs.Slice((i - 1) * Choices, Choices), choice, step);
        }

        if (least > 1)
        {
            drifts.Clear();
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int Predecessor(ReadOnlySpan<float> before, int choice, float step)
    {
        int left = Math.Max(choice - 1, 0), right = Math.Min(choice + 1, Choices - 1), aside = before[left] <= before[right] ? left : right;
        return before[aside] + step < before[choice] ? aside : choice;
    }

    private readonly struct ColumnErrors(float* a, float* b, nint stride, int height) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged
        {
            V sum = default;
            for (nint end = i + (height * stride); i < end; i += stride)
            {
                V error = L.Subtract<float>(L.Load(a + i), L.Load(b + i));
                sum = L.AddProduct(error, error, sum);
            }

            return sum;
        }
    }
}
