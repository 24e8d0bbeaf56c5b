using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>The current labels, and the expansion move that improves them. Sites on the source side take the new label.</summary>
/// <remarks>
/// An edge (p, q) costs A if both keep their labels, B if only q takes the new one, C if only p does, and 0 if both do. For any share s
/// from 0 to B + C - A, that is: A, plus s - B if p takes it, plus B - A - s if q does, plus an arc of s from q to p and one of
/// B + C - A - s from p to q. Pushing flow along the edge only changes s. So each move starts with the shares at which the same
/// label's last move ended, and has little flow left to find. They are kept as the balance variables of Komodakis, Tziritas and
/// Paragios (2007): s - B = balance(new label) - balance(p's label). A balance is only a hint: any value gives the same cut.
/// </remarks>
internal sealed unsafe class ExpansionMoves : IDisposable
{
    private const long KeptFlowBytesLimit = 1L << 30;
    private const int Arrays = 8;

    private readonly LabelingProblem problem;
    private readonly GridGraph graph;
    private readonly Scratch<int> memory;
    private readonly nint pitch;

    // For each label and site, the balances of its right and down edge: 16 bits each, without their lowest bits, wrapping.
    private readonly Scratch<int>? keptBalances;
    private readonly bool[] hasBalances;
    private readonly int droppedBits;
    private long energy;

    public ExpansionMoves(LabelingProblem problem, int[]? start, bool keepFlows, Work work)
    {
        Debug.Assert(start is null || (start.Length == problem.Width * problem.Height && start.All(l => (uint)l < problem.LabelCount)));
        this.problem = problem;
        graph = new GridGraph(problem.Width, problem.Height);
        pitch = ((nint)graph.Stride * (problem.Height + 1)) | 0x50;
        memory = new Scratch<int>(Arrays * pitch).Clear();
        hasBalances = new bool[problem.LabelCount];
        long kept = KeptFlowBytes(problem.Width, problem.Height, problem.LabelCount);
        keptBalances = keepFlows && kept > 0 ? new Scratch<int>(kept / sizeof(int)) : null;

        int[] heaviest = new int[problem.Height];
        work.Bands(problem.Height, graph.BandHeight, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                heaviest[y] = Begin(y, start ?? []);
            }
        });
        droppedBits = Math.Max(0, BitOperations.Log2((uint)(heaviest.Max() * problem.Reach)) - 12);
    }

    public long Energy => energy;

    private int* Columns => Array(0);

    private int* Rows => Array(1);

    private int* HeldCosts => Array(2);

    private int* OfferedCosts => Array(3);

    public static long BytesFor(int width, int height, long labelCount) =>
        GridGraph.BytesFor(width, height) + ((Arrays + 1L) * sizeof(int) * GridGraph.StrideOf(width) * (height + 1))
        + KeptFlowBytes(width, height, labelCount);

    /// <summary>Makes the best move toward a label, and returns whether it lowered the energy. On a tie a site keeps its label.</summary>
    public bool Expand(int label, Work work)
    {
        long before = energy;
        graph.Solve((top, bottom) => Lanes.Run(new GraphBuilder(this, label, top, bottom)), work);
        work.Bands(problem.Height, graph.BandHeight, (top, bottom) => Lanes.Run(new CutReader(this, label, top, bottom)));
        hasBalances[label] = keptBalances is not null;
        return energy < before;
    }

    public int[] Labels()
    {
        int[] labels = new int[problem.Width * problem.Height];
        for (int y = 0, i = 0; y < problem.Height; y++)
        {
            for (int at = y * graph.Stride, end = at + problem.Width; at < end; at++)
            {
                labels[i++] = (Rows[at] * problem.LabelColumns) + Columns[at];
            }
        }

        return labels;
    }

    public void Dispose()
    {
        graph.Dispose();
        memory.Dispose();
        keptBalances?.Dispose();
    }

    private static long KeptFlowBytes(int width, int height, long labelCount) =>
        (double)sizeof(int) * GridGraph.StrideOf(width) * height * labelCount is var bytes && bytes <= KeptFlowBytesLimit ? (long)bytes : 0;

    [MethodImpl(Jit.Inline)]
    private static V Distance<L, V>(V column, V row, V otherColumn, V otherRow, V limit) where L : struct, ILanes<V> where V : unmanaged =>
        L.Min<int>(L.Add<int>(L.Abs<int>(L.Subtract<int>(column, otherColumn)), L.Abs<int>(L.Subtract<int>(row, otherRow))), limit);

    [MethodImpl(Jit.Inline)]
    private int* Array(int index) => memory.Pointer + (index * pitch);

    /// <summary>For the edges to the right (axis 0) or down (axis 1).</summary>
    private int* Weights(int axis) => Array(4 + axis);

    /// <summary>The balance of each edge at the label that its first site holds.</summary>
    private int* HeldBalances(int axis) => Array(6 + axis);

    private int* BalancesOf(int label) => keptBalances is null ? null : keptBalances.Pointer + ((nint)label * graph.Stride * graph.Height);

    /// <summary>Sets up one row, adds its energy, and returns its greatest weight.</summary>
    [MethodImpl(Jit.Kernel)]
    private int Begin(int y, ReadOnlySpan<int> start)
    {
        int width = problem.Width, labelColumns = problem.LabelColumns, heaviest = 0;
        nint row = (nint)y * graph.Stride;
        using var scratch = new Scratch<int>(width);
        new Span<int>(HeldCosts + row, width).Fill(-1);
        long sum = 0;
        for (int x = 0; x < width; x++)
        {
            int site = (y * width) + x, label = start.IsEmpty ? 0 : start[site];
            if (HeldCosts[row + x] < 0)
            {
                problem.Data(label, y, scratch.Span);
                for (int other = x; other < width; other++)
                {
                    if (start.IsEmpty || start[site + other - x] == label)
                    {
                        HeldCosts[row + other] = Math.Clamp(scratch[other], 0, LabelingProblem.MaxDataCost);
                    }
                }
            }

            (Rows[row + x], Columns[row + x]) = Math.DivRem(label, labelColumns);
            sum += HeldCosts[row + x];
            for (int axis = 0; axis < 2; axis++)
            {
                int weight = Weights(axis)[row + x] = axis == 0 ? problem.RightWeight(x, y) : problem.DownWeight(x, y);
                heaviest = Math.Max(heaviest, weight);
                if (weight > 0 && !start.IsEmpty && start[site + (axis == 0 ? 1 : width)] is var next && next != label)
                {
                    int apart = Math.Abs((next % labelColumns) - Columns[row + x]) + Math.Abs((next / labelColumns) - Rows[row + x]);
                    int cost = weight * Math.Min(apart, problem.Reach);
                    HeldBalances(axis)[row + x] = cost / 2;
                    sum += cost;
                }
            }
        }

        Interlocked.Add(ref energy, sum);
        return heaviest;
    }

    private readonly struct GraphBuilder(ExpansionMoves moves, int label, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            GridGraph graph = moves.graph;
            int width = graph.Width, stride = graph.Stride;

            // What the edges before a site add to its cost of taking the label. Those from the left are stored one site further on.
            using var scratch = new Scratch<int>(4 * (stride + 16)).Clear();
            int* fromAbove = scratch.Pointer, fromLeft = fromAbove + stride + 16, own = fromLeft + stride + 16, spare = own + stride + 16;
            if (top > 0)
            {
                Edges<L, V>(1, top - 1, spare, spare, spare, fromAbove);
            }

            for (int y = top; y < bottom; y++)
            {
                nint row = (nint)y * stride;
                int* offered = moves.OfferedCosts + row, held = moves.HeldCosts + row, terminals = graph.Terminals + row;
                moves.problem.Data(label, y, new Span<int>(spare, width));
                new Span<int>(spare + width, stride - width).Clear();
                Edges<L, V>(0, y, graph.Arcs(GridGraph.Right) + row, graph.Arcs(GridGraph.Left) + row + 1, own, fromLeft + 1);
                for (nint x = 0; x < stride; x += L.Count<int>())
                {
                    V cost = L.Min<int>(L.Max<int>(L.Load(spare + x), default), L.Create(LabelingProblem.MaxDataCost));
                    V edges = L.Add<int>(L.Add<int>(L.Load(own + x), L.Load(fromLeft + x)), L.Load(fromAbove + x));
                    L.Store(cost, offered + x);
                    L.Store(L.Subtract<int>(L.Subtract<int>(L.Load(held + x), cost), edges), terminals + x);
                }

                Edges<L, V>(1, y, graph.Arcs(GridGraph.Down) + row, graph.Arcs(GridGraph.Up) + row + stride, own, fromAbove);
                for (nint x = 0; x < stride; x += L.Count<int>())
                {
                    L.Store(L.Subtract<int>(L.Load(terminals + x), L.Load(own + x)), terminals + x);
                }
            }
        }

        /// <summary>Splits one row of edges into two arcs each, and what each end pays for taking the label.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Edges<L, V>(int axis, int y, int* forward, int* backward, int* firstPays, int* secondPays)
            where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = moves.graph.Stride, row = y * stride, next = axis == 0 ? 1 : stride;
            int* columns = moves.Columns + row, rows = moves.Rows + row, weights = moves.Weights(axis) + row;
            int* held = moves.HeldBalances(axis) + row, kept = moves.hasBalances[label] ? moves.BalancesOf(label) + row : null;
            V newColumn = L.Create(label % moves.problem.LabelColumns), newRow = L.Create(label / moves.problem.LabelColumns);
            V limit = L.Create(moves.problem.Reach);
            int dropped = moves.droppedBits, toTop = axis == 0 ? 16 : 0;
            for (nint x = 0; x < stride; x += L.Count<int>())
            {
                V weight = L.Load(weights + x), pColumn = L.Load(columns + x), pRow = L.Load(rows + x);
                V qColumn = L.Load(columns + x + next), qRow = L.Load(rows + x + next);
                V a = L.Multiply<int>(weight, Distance<L, V>(pColumn, pRow, qColumn, qRow, limit));
                V b = L.Multiply<int>(weight, Distance<L, V>(pColumn, pRow, newColumn, newRow, limit));
                V c = L.Multiply<int>(weight, Distance<L, V>(qColumn, qRow, newColumn, newRow, limit));

                // The difference is taken in the top 16 bits, where it wraps as the kept balance did.
                V balance = kept is null ? default : L.And(L.ShiftLeft<int>(L.Load(kept + x), toTop), L.Create(-1 << 16));
                V hint = L.ShiftRight<int>(L.Subtract<int>(balance, L.ShiftLeft<int>(L.Load(held + x), 16 - dropped)), 16 - dropped);
                V both = L.Subtract<int>(L.Add<int>(b, c), a), share = L.Min<int>(L.Max<int>(L.Add<int>(hint, b), default), both);
                L.Store(L.Subtract<int>(both, share), forward + x);
                L.Store(share, backward + x);
                L.Store(L.Subtract<int>(share, b), firstPays + x);
                L.Store(L.Subtract<int>(L.Subtract<int>(b, a), share), secondPays + x);
            }
        }
    }

    private readonly struct CutReader(ExpansionMoves moves, int label, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            GridGraph graph = moves.graph;
            int* columns = moves.Columns, rows = moves.Rows, kept = moves.BalancesOf(label), marks = graph.Marks;
            int* rightWeights = moves.Weights(0), downWeights = moves.Weights(1);
            int* heldRight = moves.HeldBalances(0), heldDown = moves.HeldBalances(1), held = moves.HeldCosts, offered = moves.OfferedCosts;
            int* rightShares = graph.Arcs(GridGraph.Left) + 1, downShares = graph.Arcs(GridGraph.Up) + graph.Stride;
            int* links = graph.Terminals;
            V newColumn = L.Create(label % moves.problem.LabelColumns), newRow = L.Create(label / moves.problem.LabelColumns);
            V limit = L.Create(moves.problem.Reach), gain = default;
            int dropped = moves.droppedBits;
            for (nint at = (nint)top * graph.Stride, end = (nint)bottom * graph.Stride; at < end; at += L.Count<int>())
            {
                V apart = Distance<L, V>(L.Load(columns + at), L.Load(rows + at), newColumn, newRow, limit);
                V right = Balance<L, V>(heldRight + at, rightShares + at, rightWeights + at, apart);
                V down = Balance<L, V>(heldDown + at, downShares + at, downWeights + at, apart);
                if (kept is not null)
                {
                    V low = L.And(L.ShiftRight<int>(right, dropped), L.Create(0xFFFF));
                    L.Store(L.Or(low, L.ShiftLeft<int>(L.ShiftRight<int>(down, dropped), 16)), kept + at);
                }

                V takes = L.Less<int>(default, L.And(L.Load(marks + at), L.Create(SearchTrees.Source)));
                if (L.MaskBits<int>(takes) != 0)
                {
                    Replace<L, V>(takes, newColumn, columns + at);
                    Replace<L, V>(takes, newRow, rows + at);
                    Replace<L, V>(takes, right, heldRight + at);
                    Replace<L, V>(takes, down, heldDown + at);
                    Replace<L, V>(takes, L.Load(offered + at), held + at);

                    // No arc out of the source side has capacity left, so the move gains what is left of the source's links.
                    V link = L.And(takes, L.Load(links + at));
                    gain = L.Add<long>(gain, L.Add<long>(L.WidenLower<int>(link), L.WidenUpper<int>(link)));
                }
            }

            Interlocked.Add(ref moves.energy, -L.Sum<long>(gain));
        }

        [MethodImpl(Jit.Inline)]
        private static V Balance<L, V>(int* held, int* shares, int* weights, V apart) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<int>(L.Load(held), L.Subtract<int>(L.Load(shares), L.Multiply<int>(L.Load(weights), apart)));

        [MethodImpl(Jit.Inline)]
        private static void Replace<L, V>(V mask, V value, int* target) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.Select<int>(mask, value, L.Load(target)), target);
    }
}
