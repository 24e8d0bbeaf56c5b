using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Labeling;

namespace Akin.Sensing;

/// <summary>
/// Minimises data costs + smoothness x min(|difference of shifts|, tau) over the 4-neighbours (equations 16 to 18) by alpha-expansion.
/// The pixels of a cell share one shift, and the energy is that of the pixels, so a smoothness means the same at every cell size.
/// </summary>
internal sealed unsafe record ShiftSearch(Cells Cells, ShiftGrid Grid, double Smoothness)
{
    /// <summary>The paper's tau, to which it gives no value.</summary>
    public const int Limit = 3;

    private const int CoarsestSize = 8;

    /// <summary>Cuts work in integers. This is what a smoothness of 1 along a whole side of a cell becomes.</summary>
    private const float Resolution = 64;

    /// <summary>
    /// For a grid, the share of the smoothness that holds between two neighbours, given by their indices. Null means all.
    /// </summary>
    public Func<Cells, Func<int, int, float>>? Bonds { get; init; }

    /// <summary>For each label, whether it is tried. Null tries all.</summary>
    public bool[]? Offered { get; init; }

    /// <summary>
    /// Returns a label for each cell, and their energy. Small cells start from the result for twice their size, which leaves little to cut.
    /// </summary>
    public (int[] Labels, double Energy) Minimize<TCost>(ShiftCosts<TCost> costs, CoarseMatches matches, Work work)
        where TCost : struct, IPixelCost
    {
        if (Cells.Size >= CoarsestSize)
        {
            return Minimize(costs, matches.LabelsFor(Cells), cycles: 2, work);
        }

        Cells coarse = Cells with { Size = 2 * Cells.Size };
        int[] start = Cells.Inherit(coarse, (this with { Cells = coarse }).Minimize(costs, matches, work.Stage(0, 0.3)).Labels);
        return Minimize(costs, start, cycles: 1, work.Stage(0.3, 1));
    }

    /// <summary>Lowers the energy of a start, offering each label at most the given number of times.</summary>
    public (int[] Labels, double Energy) Minimize<TCost>(ShiftCosts<TCost> costs, int[] start, int cycles, Work work)
        where TCost : struct, IPixelCost
    {
        float scale = Resolution / Cells.Size;
        void Data(int label, int row, Span<int> target)
        {
            fixed (int* output = target)
            {
                Lanes.Run(new WholeCosts<TCost>(costs, Cells, row, Grid[label], scale, output));
            }
        }

        (int[] right, int[] down) = Weights(scale);
        var problem = new LabelingProblem(Cells.Columns, Cells.Rows, Grid.Columns, Data)
        {
            LabelRows = Grid.Rows,
            Limit = Limit,
            Offered = Offered,
            RightWeights = right,
            DownWeights = down,
        };
        LabelingSolution solution = AlphaExpansion.Minimize(problem, work, start, cycles, tolerance: 0.001);
        return (solution.Labels, solution.Energy / (double)scale);
    }

    /// <summary>The smoothness times equation 17, without bonds.</summary>
    public double Roughness(int[] labels)
    {
        long Distance(int a, int b) => Math.Min(Limit, Math.Abs(Grid[a].X - Grid[b].X) + Math.Abs(Grid[a].Y - Grid[b].Y));
        long sum = 0;
        for (int row = 0, i = 0, columns = Cells.Columns; row < Cells.Rows; row++)
        {
            for (int column = 0; column < columns; column++, i++)
            {
                sum += column + 1 < columns && labels[i] != labels[i + 1]
                    ? Side(row, Cells.Height) * Distance(labels[i], labels[i + 1])
                    : 0;
                sum += i + columns < labels.Length && labels[i] != labels[i + columns]
                    ? Side(column, Cells.Width) * Distance(labels[i], labels[i + columns])
                    : 0;
            }
        }

        return Smoothness * sum;
    }

    private int Side(int index, int length) => Math.Min(Cells.Size, length - (index * Cells.Size));

    [MethodImpl(Jit.Kernel)]
    private (int[] Right, int[] Down) Weights(float scale)
    {
        int[] right = new int[Cells.Count], down = new int[Cells.Count];
        Func<int, int, float>? bond = Bonds?.Invoke(Cells);
        double unit = Smoothness * scale;
        for (int row = 0, i = 0, columns = Cells.Columns; i < right.Length; row++)
        {
            for (int column = 0; column < columns; column++, i++)
            {
                right[i] = column + 1 < columns ? (int)((unit * Side(row, Cells.Height) * (bond?.Invoke(i, i + 1) ?? 1)) + 0.5) : 0;
                down[i] = i + columns < down.Length
                    ? (int)((unit * Side(column, Cells.Width) * (bond?.Invoke(i, i + columns) ?? 1)) + 0.5)
                    : 0;
            }
        }

        return (right, down);
    }

    private readonly struct WholeCosts<TCost>(
        ShiftCosts<TCost> costs, Cells cells, int row, (int, int) shift, float scale, int* target) : IKernel
        where TCost : struct, IPixelCost
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Cells of one pixel need no more room than the target has.
            using Scratch<float>? memory = cells.Size > 1 ? new Scratch<float>(cells.RowLength) : null;
            float* sums = memory is null ? (float*)target : memory.Pointer;
            costs.Sum<L, V>(cells, row, shift, sums);
            V factor = L.Create(scale), most = L.Create((float)LabelingProblem.MaxDataCost);
            for (int x = 0, columns = cells.Columns; x < columns; x += L.Count<float>())
            {
                L.Store(L.TruncateToInt32(L.Min<float>(L.MultiplyAdd<float>(L.Load(sums + x), factor, L.Create(0.5f)), most)), target + x);
            }
        }
    }
}
