using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The cost of matching pixels of two pictures, given as offsets from their planes' origins.</summary>
internal interface IPixelCost
{
    V Between<L, V>(nint first, nint second) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>The paper's cost (equation 19). Both planes have their edges extended.</summary>
internal readonly unsafe struct SquaredDifference(Plane<float> firstPlane, Plane<float> secondPlane) : IPixelCost
{
    private readonly float* firstOrigin = firstPlane.Origin, secondOrigin = secondPlane.Origin;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V>(nint first, nint second) where L : struct, ILanes<V> where V : unmanaged
    {
        V difference = L.Subtract<float>(L.Load(firstOrigin + first), L.Load(secondOrigin + second));
        return L.Multiply<float>(difference, difference);
    }
}

/// <summary>The data term of a search: a pixel cost summed over each cell, for any shift. Positions stop at the picture's edges.</summary>
/// <param name="Cost">The cost of a pair of pixels.</param>
/// <param name="Stride">The stride of its planes.</param>
internal readonly unsafe record struct ShiftCosts<TCost>(TCost Cost, nint Stride)
    where TCost : struct, IPixelCost
{
    /// <summary>The most that a pixel can cost.</summary>
    public float Cap { get; init; } = float.MaxValue;

    /// <summary>The most that a pixel can cost whose match lies outside the picture.</summary>
    public float CapOutside { get; init; } = float.MaxValue;

    /// <summary>Fills in the costs of one row of cells. The memory holds <see cref="Cells.RowLength"/> values.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Sum<L, V>(Cells cells, int row, (int X, int Y) shift, float* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        TCost cost = Cost;
        int width = cells.Width, top = cells.Top(row), bottom = cells.Bottom(row);
        V cap = L.Create(Cap), capOutside = L.Create(CapOutside);
        for (int y = top; y < bottom; y++)
        {
            int matchRow = Math.Clamp(y + shift.Y, 0, cells.Height - 1);
            nint first = y * Stride, second = matchRow * Stride;
            V columnsInside = L.Create(matchRow == y + shift.Y ? width : 0);
            for (int x = 0; x < width; x += L.Count<float>())
            {
                V inside = L.Less<uint>(L.Add<int>(L.Indices<int>(), L.Create(x + shift.X)), columnsInside);
                V value = cost.Between<L, V>(first + x, second + Math.Min(Math.Max(x + shift.X, 1 - L.Count<float>()), width - 1));
                value = L.Min<float>(value, L.Select<float>(inside, cap, capOutside));
                L.Store(y == top ? value : L.Add<float>(value, L.Load(sums + x)), sums + x);
            }
        }

        cells.SumAcross<L, V>(sums);
    }
}
