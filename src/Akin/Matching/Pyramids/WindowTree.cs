using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One step of a template's pyramid: its blocks, and their norms.</summary>
internal sealed record TemplateLevel(PyramidBlock[] Blocks, float[] Norms)
{
    /// <summary>For the template that starts at a corner of some planes.</summary>
    [MethodImpl(Jit.Kernel)]
    public static TemplateLevel Of(PyramidBlock[] blocks, NormPlanes planes, Int3 corner = default)
    {
        float[] norms = new float[blocks.Length];
        for (int i = 0; i < norms.Length; i++)
        {
            norms[i] = planes[blocks[i] with { Corner = blocks[i].Corner + corner }];
        }

        return new TemplateLevel(blocks, norms);
    }
}

/// <summary>The windows of a slab of a scene as a tree. A branch is a run of neighbouring positions, one in each lane.</summary>
internal sealed unsafe class WindowTree : SearchTree, IDisposable
{
    /// <summary>Fixed, so that a search takes the same path at every width of vector.</summary>
    public const int RunLength = Lanes.MaxBytes / sizeof(float);

    private readonly NormPlanes scene;
    private readonly PyramidPlan plan;
    private readonly Loss loss;
    private readonly Int3 corner, positions;
    private readonly int runsInRow;
    private readonly (Scratch<Node> Nodes, LevelSum Rounding)[] steps;

    /// <summary>The slacks are by order, and the corner is the slab's place in the scene.</summary>
    public WindowTree(
        NormPlanes scene, (Int3 Corner, Int3 Positions) slab, TemplateLevel[] levels, double[] slacks,
        PyramidPlan plan, Loss loss, Goal goal)
        : base(goal)
    {
        (this.scene, this.plan, this.loss, (corner, positions)) = (scene, plan, loss, slab);
        runsInRow = (positions.X + RunLength - 1) / RunLength;
        steps = Array.ConvertAll(levels, [MethodImpl(Jit.Kernel)] (level) =>
        {
            var nodes = new Scratch<Node>(level.Blocks.Length);
            for (int i = 0; i < level.Blocks.Length; i++)
            {
                double slack = slacks[level.Blocks[i].Order];
                nodes[i] = new Node(scene.OffsetOf(level.Blocks[i]), (float)(level.Norms[i] - slack), (float)(level.Norms[i] + slack));
            }

            return (nodes, new LevelSum(loss, nodes.Length));
        });
    }

    /// <summary>Where the slab's first window lies in the planes.</summary>
    public Int3 First { get; init; }

    public override int Branches => runsInRow * positions.Y * positions.Z;

    public override int Steps => steps.Length;

    protected override long TermsPerLeaf => RunLength * steps[^1].Nodes.Length;

    [MethodImpl(Jit.Kernel)]
    public override double Bound(int branch, int step)
    {
        (int line, int run) = Math.DivRem(branch, runsInRow);
        (int z, int y) = positions.Z > 1 ? Math.DivRem(line, positions.Y) : (0, line);
        var start = new Int3(run * RunLength, y, z);
        (Scratch<Node> nodes, LevelSum rounding) = steps[step];
        int count = Math.Min(RunLength, positions.X - start.X);
        float* sums = stackalloc float[RunLength], window = scene.Origin + scene.OffsetOf(new PyramidBlock(0, 0, start + First));
        float least;
        LossLanes.Run(loss, new Sums(window, nodes.Pointer, nodes.Length, count, sums, &least));
        plan.Count(count * nodes.Length);
        double bound = rounding.Lower(least);
        bool offers = step == steps.Length - 1 && bound <= Goal.Limit;
        if (offers || Goal.CouldLead(step, bound))
        {
            start += corner;
            int best = new Span<float>(sums, count).IndexOf(least);
            Goal.NoteBound(start with { X = start.X + best }, step, bound);

            // The least goes first, because it lowers the limit most.
            for (int i = 0; offers && i < count; i++)
            {
                int lane = i == 0 ? best : i == best ? 0 : i;
                if (rounding.Lower(sums[lane]) <= Goal.Limit)
                {
                    Goal.Offer(start with { X = start.X + lane }, rounding.Lower(sums[lane]), rounding.Upper(sums[lane]));
                }
            }
        }

        return bound;
    }

    public void Dispose() => Array.ForEach(steps, step => step.Nodes.Dispose());

    private readonly record struct Node(nint Offset, float Low, float High);

    /// <summary>The sums of a run, and the least of those that are in use. Two vectors of positions share each node.</summary>
    private readonly struct Sums(float* window, Node* nodes, long count, int used, float* sums, float* least) : ILossKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes
        {
            Node* end = nodes + count;
            int n = L.Count<float>();
            V lowest = L.Create(float.PositiveInfinity);
            for (int lane = 0; lane < used; lane += 2 * n)
            {
                float* origin = window + lane;
                V total = default, nextTotal = default;
                for (Node* node = nodes; node < end;)
                {
                    V sum = default, next = default;
                    for (Node* stop = node + Math.Min(LevelSum.Batch, end - node); node < stop; node++)
                    {
                        float* norms = origin + node->Offset;
                        V low = L.Create(node->Low), high = L.Create(node->High);
                        sum = L.Add<float>(sum, LevelSum.Term<L, V, TLoss>(loss, L.Load(norms), low, high));
                        if (L.Count<float>() < RunLength)
                        {
                            next = L.Add<float>(next, LevelSum.Term<L, V, TLoss>(loss, L.Load(norms + L.Count<float>()), low, high));
                        }
                    }

                    (total, nextTotal) = (L.Add<float>(total, sum), L.Add<float>(nextTotal, next));
                }

                Keep<L, V>(total, lane, ref lowest);
                Keep<L, V>(nextTotal, lane + n, ref lowest);
            }

            // Floats that are not negative sort as their bits do.
            *(int*)least = L.LeastInt32(lowest);
        }

        [MethodImpl(Jit.Inline)]
        private void Keep<L, V>(V total, int lane, ref V lowest) where L : struct, ILanes<V> where V : unmanaged
        {
            if (lane < used)
            {
                L.Store(total, sums + lane);
                lowest = L.Min<int>(lowest, L.Select<float>(Floats.Before<L, V>(lane, used), total, lowest));
            }
        }
    }
}
