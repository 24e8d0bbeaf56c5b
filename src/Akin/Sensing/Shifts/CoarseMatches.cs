using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Sensing;

/// <summary>Plain block matching on a coarse grid. It gives a search its start, and says how much a right match still costs.</summary>
internal sealed unsafe class CoarseMatches
{
    private const int WindowSize = 8;

    /// <summary>Windows' costs that are closer than this, a sixty-fourth of a level for each pixel, differ only by rounding.</summary>
    private const float Tie = 1;

    private readonly Cells windows;
    private readonly int[] winners;

    private CoarseMatches(Cells windows, int[] winners, double noise) => (this.windows, this.winners, Noise) = (windows, winners, noise);

    /// <summary>The mean cost of a pixel at its window's best shift. It rises as the rate falls and as the quantiser coarsens.</summary>
    public double Noise { get; }

    public static CoarseMatches Of<TCost>(ShiftCosts<TCost> costs, int width, int height, ShiftGrid grid, Work work)
        where TCost : struct, IPixelCost
    {
        var windows = new Cells(width, height, WindowSize);
        int[] winners = new int[windows.Count];
        double[] totals = new double[windows.Rows];

        // Nearest first, so that ties, as in a flat picture, go to the least shift.
        int[] order = [.. Enumerable.Range(0, grid.Count).OrderBy(label => Math.Abs(grid[label].X) + Math.Abs(grid[label].Y))];
        work.For(windows.Rows, row => Lanes.Run(new BestShifts<TCost>(costs, windows, row, grid, order, winners, totals)));
        return new CoarseMatches(windows, winners, totals.Sum() / width / height);
    }

    public int[] LabelsFor(Cells cells) => cells.Inherit(windows, winners);

    /// <summary>
    /// Marks the labels within a pixel of a winner that two neighbouring windows confirm, which chance hardly ever does in a wide search.
    /// Null if there is none.
    /// </summary>
    public bool[]? PlausibleLabels(ShiftGrid grid)
    {
        bool[] confirmed = new bool[grid.Count], plausible = new bool[grid.Count];
        for (int i = 0, columns = windows.Columns; i < winners.Length; i++)
        {
            (int x, int y) = grid[winners[i]];
            int Agrees(int other) =>
                (uint)other < winners.Length && Math.Abs(grid[winners[other]].X - x) <= 1 && Math.Abs(grid[winners[other]].Y - y) <= 1
                    ? 1
                    : 0;
            confirmed[winners[i]] = confirmed[winners[i]] || Agrees(i - 1) + Agrees(i + 1) + Agrees(i - columns) + Agrees(i + columns) >= 2;
        }

        for (int label = 0; label < grid.Count; label++)
        {
            (int row, int column) = Math.DivRem(label, grid.Columns);
            for (int y = Math.Max(0, row - 1); confirmed[label] && y < Math.Min(grid.Rows, row + 2); y++)
            {
                plausible.AsSpan(y * grid.Columns)[Math.Max(0, column - 1)..Math.Min(grid.Columns, column + 2)].Fill(true);
            }
        }

        return plausible.Contains(true) ? plausible : null;
    }

    private readonly struct BestShifts<TCost>(
        ShiftCosts<TCost> costs, Cells windows, int row, ShiftGrid grid, int[] order, int[] winners, double[] totals) : IKernel
        where TCost : struct, IPixelCost
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int columns = windows.Columns;
            using Scratch<float> sums = new(windows.RowLength), least = new(columns);
            using Scratch<int> best = new Scratch<int>(columns).Clear();
            least.Span.Fill(float.MaxValue);
            V tie = L.Create(Tie);
            foreach (int label in order)
            {
                costs.Sum<L, V>(windows, row, grid[label], sums.Pointer);
                for (int x = 0; x < columns; x += L.Count<float>())
                {
                    V cost = L.Load(sums.Pointer + x), better = L.Less<float>(L.Add<float>(cost, tie), L.Load(least.Pointer + x));
                    L.Store(L.Select<float>(better, cost, L.Load(least.Pointer + x)), least.Pointer + x);
                    L.Store(L.Select<int>(better, L.Create(label), L.Load(best.Pointer + x)), best.Pointer + x);
                }
            }

            best.Span.CopyTo(winners.AsSpan(row * columns));
            foreach (float cost in least.Span)
            {
                totals[row] += cost;
            }
        }
    }
}
